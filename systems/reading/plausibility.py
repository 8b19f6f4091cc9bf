"""Warnings for what is legal but unlikely, which is mostly a figure in the wrong unit."""

import re

from systems.currency import USD
from systems.fuels import Fuel
from systems.problems import Findings
from systems.reading.hourly import Hourly
from systems.reading.solar_clock import warn_of_solar_clocks
from systems.reading.tables import Tables
from systems.reading.toml import Document
from systems.resources import variable_kind
from systems.settings import Settings

DEAREST_USD_PER_MMBTU = 70
# Uranium and waste do cost less, so only gas is held to this.
CHEAPEST_GAS_USD_PER_MMBTU = 1
THERMS_FIX = "if it is per therm, multiply by 10"
KILOWATTS_FIX = "if it is in kW, divide by 1,000"


def percent_fix(value: float) -> str:
    return f"rates are fractions, so write {value / 100:g} if you meant {value:g}%"


def warn_of_tables(tables: Tables, settings: Settings, found: Findings) -> None:
    for row, unit in tables.units.rows.items():
        if unit.max_mw > 2000:
            found.warn(
                tables.units.file, row, "max_mw", f"{unit.max_mw:,g} MW is larger than any real unit", KILOWATTS_FIX
            )
        if (rate := unit.forced_outage_rate) >= 0.5:
            found.warn(
                tables.units.file,
                row,
                "forced_outage_rate",
                f"the unit is out {rate:.0%} of the time",
                percent_fix(rate),
            )
    for row, reserve in tables.reserves.rows.items():
        for column in ("load_fraction", "variable_fraction"):
            if (share := getattr(reserve, column)) > 1:
                found.warn(
                    tables.reserves.file, row, column, f"{share:g} calls for {share:.0%} as reserve", percent_fix(share)
                )
    for row, plant in tables.renewables.rows.items():
        if (kind := variable_kind(plant.kind)) and kind != plant.kind:
            message = (
                f"'{plant.kind}' is not '{kind}', so '{plant.name}' does not count as variable: it calls for no "
                "reserve, and is outside the inverter cap and forecast error"
            )
            found.warn(tables.renewables.file, row, "kind", message, f"write {kind}, or other if it should not count")
    _warn_of_fuels(tables, settings, found)


def warn_of_settings(settings: Settings, document: Document, found: Findings) -> None:
    if (gap := settings.dispatch.gap) > 0.02:
        found.warn(*document.place("dispatch.gap"), f"a gap of {gap:.0%} can swamp an avoided cost", percent_fix(gap))


def warn_of_hours(hourly: Hourly, settings: Settings, tables: Tables, found: Findings) -> None:
    if not all(table.whole for table in tables.resources):
        return
    peak_mw = settings.load.scale * hourly.load.values.max()
    ratings = (tables.units, "max_mw"), (tables.renewables, "capacity_mw"), (tables.storage, "power_mw")
    sizes = [(t.file, row, column, getattr(r, column)) for t, column in ratings for row, r in t.rows.items()]
    total_mw = sum(size[-1] for size in sizes)
    if (heat_rates := hourly.series.get("marginal_heat_rate_mmbtu_per_mwh")) and heat_rates.values.mean() > 100:
        message = f"the mean is {heat_rates.values.mean():,.0f}"
        found.warn(*heat_rates.place(int(heat_rates.values.argmax())), message, "if it is in Btu/kWh, divide by 1,000")
    is_to_be_built = tables.candidates.rows or any(row.builds for row in tables.changes.rows.values())
    if peak_mw > 3 * total_mw and tables.units.rows and not is_to_be_built:
        message = f"the peak of {peak_mw:,.0f} MW is far above the {total_mw:,.0f} MW installed"
        found.warn(*hourly.load.place(int(hourly.load.values.argmax())), message, KILOWATTS_FIX)
    fuels = tables.fuels.rows.values()
    for name, prices in hourly.fuel_prices.items() if _knows_prices(settings) else ():
        if (mean := prices.values.mean()) > DEAREST_USD_PER_MMBTU:
            message = f"'{name}' averages ${mean:,.0f} an MMBtu, which is dearer than any usual fuel"
            found.warn(prices.file, None, prices.column, message, "check its unit")
        elif 0 < mean < CHEAPEST_GAS_USD_PER_MMBTU and any(f.name == name and _is_gas(f) for f in fuels):
            message = f"'{name}' averages ${mean:.2f} an MMBtu, which is very cheap for gas"
            found.warn(prices.file, None, prices.column, message, THERMS_FIX)
    for file, row, column, size_mw in sizes:
        if size_mw > 20 * peak_mw > 0:
            found.warn(file, row, column, f"{size_mw:,g} MW is far above the peak load of {peak_mw:,g}", KILOWATTS_FIX)

    for row, plant in tables.renewables.rows.items():
        if plant.profile not in hourly.profiles:
            continue
        shape = hourly.profiles[plant.profile].values
        if shape.max() > 1.4:  # on Minnesota's rating, cold bright hours pass 1.2
            message = f"'{plant.profile}' reaches {shape.max():g} MW per MW of capacity"
            found.warn(
                tables.renewables.file, row, "profile", message, "divide by 100 if it is in %, or by capacity if in MW"
            )
    warn_of_solar_clocks(hourly, tables, found)


def _knows_prices(settings: Settings) -> bool:
    """The usual prices are in US dollars, and there is no exchange rate to bring them to another currency."""
    return settings.currency == USD.code


def _is_gas(fuel: Fuel) -> bool:
    """Gas from a landfill or a digester may be all but free."""
    is_named = re.search(r"gas(?!ol|.?oil)|(?<![a-z])[lc]?ng(?![a-z])", fuel.name, re.I)
    return bool(is_named) and not (fuel.renewable or re.search("bio|landfill|digest|waste", fuel.name, re.I))


def _warn_of_fuels(tables: Tables, settings: Settings, found: Findings) -> None:
    fuels = tables.fuels.rows
    pollutants = sorted({pollutant for fuel in fuels.values() for pollutant in fuel.kg_per_mmbtu})
    in_use = {fuel for unit in tables.units.rows.values() for fuel in unit.fuels}
    for row, fuel in fuels.items():
        if _knows_prices(settings) and fuel.price_usd_per_mmbtu > DEAREST_USD_PER_MMBTU:
            message = f"${fuel.price_usd_per_mmbtu:g} an MMBtu is dearer than any usual fuel"
            found.warn(tables.fuels.file, row, "price_usd_per_mmbtu", message, "if it is per barrel, divide by about 6")
        is_cheap = _knows_prices(settings) and 0 < fuel.price_usd_per_mmbtu < CHEAPEST_GAS_USD_PER_MMBTU
        if is_cheap and _is_gas(fuel) and not fuel.indexed_to:
            message = f"${fuel.price_usd_per_mmbtu:g} an MMBtu is very cheap for gas"
            found.warn(tables.fuels.file, row, "price_usd_per_mmbtu", message, THERMS_FIX)
        if 0 < fuel.kg_per_mmbtu.get("co2", 0) < 0.2:
            message = f"{fuel.kg_per_mmbtu['co2']:g} kg an MMBtu is far less CO2 than the 53 that gas gives"
            found.warn(tables.fuels.file, row, "co2_kg_per_mmbtu", message, "if it is in tonnes, multiply by 1,000")
        if fuel.kg_per_mmbtu.get("co2", 0) > 115:
            message = f"{fuel.kg_per_mmbtu['co2']:g} kg an MMBtu is more CO2 than coal gives"
            found.warn(tables.fuels.file, row, "co2_kg_per_mmbtu", message, "if it is in pounds, divide by 2.2046")
        for pollutant in pollutants:
            if pollutant not in fuel.kg_per_mmbtu and fuel.name in in_use:
                message = f"'{fuel.name}' has no factor, so {pollutant} is not counted or valued for any fuel"
                found.warn(
                    tables.fuels.file, row, f"{pollutant}_kg_per_mmbtu", message, "give one, or 0 if it emits none"
                )
