"""The unit that a column's name implies, and what brings a stated unit to it."""

from functools import lru_cache

from systems.quantities import money
from systems.quantities.conversion import HeatContent, factor, fuel_quantity
from systems.quantities.parsing import StatedUnit, parse_unit

Wrong = tuple[str, str]  # a message and its fix

# Longest first, since a name takes the first that it ends in.
UNITS = {
    "_mmbtu_per_mwh2": "MMBtu/h per MW²",
    "_mmbtu_per_mwh": "MMBtu/MWh",
    "_usd_per_kw_year": "$/kW-year",
    "_mmbtu_per_year": "MMBtu/year",
    "_mmbtu_per_bbl": "MMBtu/bbl",
    "_mmbtu_per_t": "MMBtu/t",
    "_usd_per_year": "$/year",
    "_usd_per_kwh": "$/kWh",
    "_mw_per_year": "MW/year",
    "_usd_per_kw": "$/kW",
    "_usd_per_mmbtu": "$/MMBtu",
    "_years": "years",
    "_kg_per_mmbtu": "kg/MMBtu",
    "_usd_per_h": "$/h",
    "_minutes": "minutes",
    "_pu": "pu",
    "_mmbtu_per_h": "MMBtu/h",
    "_btu_per_kwh": "Btu/kWh",
    "_usd_per_mwh": "$/MWh",
    "_mw_per_h": "MW/h",
    "_mmbtu": "MMBtu",
    "_usd": "$",
    "_mwh": "MWh",
    "_deg": "degrees",
    "_mw": "MW",
    "_kw": "kW",
    "_mva": "MVA",
    "_h": "hours",
    "_s": "seconds",
}
# These come first. No header of the Excel template shows them.
_UNSHOWN = {
    "t_per_mwh": "t/MWh",
    "_usd_per_t": "$/t",
    "price_per_tj": "$/TJ",
    "_tj": "TJ",
    "_mws": "MWs",
    "cycles_per_day": "per day",
    "cycles_per_year": "per year",
    "temperature_coefficient": "fraction/°C",
    "years": "years",
    "price": "$",
}
_BARE = {"mw": "MW", "mwh": "MWh"}  # whole names
_IN_OWN_CURRENCY = ("price_per_tj",)  # its section has a label for it
HEAT_COLUMNS = {"mass": "heat_content_mmbtu_per_t", "volume": "heat_content_mmbtu_per_bbl"}
_HEAT_EXAMPLES = {"mass": "42.7 MJ/kg", "volume": "36 MJ/L"}


def unit_of(name: str) -> str | None:
    return next((unit for ending, unit in UNITS.items() if name.endswith(ending)), _BARE.get(name))


@lru_cache(maxsize=1024)
def stem_of(name: str) -> str:
    """The name without its unit."""
    if name in _BARE:
        return ""
    return next((name.removesuffix(end) for end in (*_UNSHOWN, *UNITS) if name.endswith(end) and end[0] == "_"), name)


@lru_cache(maxsize=1024)
def wanted_unit(name: str) -> StatedUnit:
    text = next((unit for ending, unit in _UNSHOWN.items() if name.endswith(ending)), None) or unit_of(name)
    unit = parse_unit(text or "fraction")
    assert unit
    return unit


def shown(unit: StatedUnit, currency: str | None) -> str:
    """One of gridworth's own, whose `$` stands for the case's currency."""
    return unit.name if currency is None or money.may_mean("$", currency) else unit.name.replace("$", currency)


def factor_to(name: str, stated: StatedUnit, currency: str | None, content: HeatContent | None) -> float | Wrong:
    """`content` is None where no fuel is known. A message reads on from one that quotes the stated unit."""
    wanted = wanted_unit(name)
    own = shown(wanted, currency)
    if stated.doubt:
        return f"but {stated.doubt}", f"give the values in {own}, or in another unit of the manual's page on units"
    if (by := factor(stated, wanted, content)) is not None:
        wrong = None if name in _IN_OWN_CURRENCY else money.foreign(stated.currency, currency)
        return (f"but {wrong[0]}", wrong[1]) if wrong else by
    if name == "price":
        return "but a path is in the unit of the key that takes it", "give it in that unit, and state none here"
    if (quantity := fuel_quantity(stated, wanted)) and content is not None:
        return "which needs the fuel's heat content", heat_content_fix(quantity)
    own = "fractions" if own == "fraction" else own
    return f"which is not in {own} and cannot be converted", f"give the values in {own}, and correct the unit"


def heat_content_fix(quantity: str) -> str:
    return (
        f"give the fuel a {HEAT_COLUMNS[quantity]} in the table of fuels, in any unit, as in {_HEAT_EXAMPLES[quantity]}"
    )
