"""The fuels of a Switch model: a row of fuels.csv for each price at which one can be had."""

import math
from collections import defaultdict
from dataclasses import dataclass

from systems.importers.draft import Cells, Draft
from systems.importers.source import Record, by_name
from systems.importers.switch.builds import Project
from systems.importers.switch.model import CONTRACTS, HOURLY_PRICES, MARKETS, PRICES, Model, header
from systems.importers.switch.sample import Sample
from systems.importers.switch.timescales import Period

MARKET_FILES = "regional_fuel_markets.csv", "fuel_supply_curves.csv", "zone_to_regional_fuel_market.csv"
# For a source that does not say which zones a market serves.
EVERYWHERE = ""


@dataclass(frozen=True)
class Supply:
    """`market` tells apart supplies that are limited, since each has its own limit."""

    fuel: str
    usd_per_mmbtu: float
    mmbtu_per_year: float = math.inf
    market: str = ""


class Fuels:
    def __init__(self, draft: Draft, model: Model, period: Period, sample: Sample) -> None:
        self._draft, self._sample = draft, sample
        self._properties = by_name(model.rows("fuels.csv"), "fuel")
        self._choices = model.grouped("gen_multiple_fuels.csv")
        self._supplies: dict[str, dict[str, list[Supply]]] = defaultdict(lambda: defaultdict(list))
        self._names: dict[tuple[Supply, float], str] = {}
        # For each row of fuels.csv, its supply and each zone that buys it.
        self.bought: dict[str, set[tuple[Supply, str]]] = defaultdict(set)
        if model.uses(MARKETS):
            self._read_markets(model, period)
        else:
            for file in (*MARKET_FILES, "zone_fuel_cost_diff.csv"):
                model.switched_off(draft, file)
        if model.uses(PRICES, MARKETS):
            for row in period.own(model.rows("fuel_cost.csv"), 2):
                self._offer(row.name(header(row, 0)), Supply(row.name(header(row, 1)), row.amount("fuel_cost")))
        else:
            model.switched_off(draft, "fuel_cost.csv")
        if model.uses(HOURLY_PRICES) and sample.hours:
            self._read_hourly_prices(model)
        self._is_free = not model.uses(PRICES, MARKETS, HOURLY_PRICES)

    def burns(self, project: Project) -> bool:
        source = project.info.name("gen_energy_source")
        return source == "multiple" or source in self._properties or source in self._supplies

    def of(self, project: Project) -> list[str]:
        """The rows of fuels.csv that a project can burn, the cheapest first."""
        source = project.info.name("gen_energy_source")
        fuels = [row.name(header(row, 1)) for row in self._choices[project.name]] if source == "multiple" else [source]
        supplies = [supply for fuel in fuels for supply in self.in_zone(fuel, project.zone)]
        captured = project.info.amount("gen_ccs_capture_efficiency", 0)
        supplies.sort(key=lambda supply: supply.usd_per_mmbtu)
        for supply in supplies:
            self.bought[self._row(supply, captured)].add((supply, project.zone))
        return [self._row(supply, captured) for supply in supplies]

    def free(self, source: str) -> str:
        """For a unit that burns nothing, so that the case's total fuel and emissions stay known."""
        self._draft.assumptions.add("An energy source that is not a fuel is free and emits nothing", source)
        return self._row(Supply(source, 0), 0)

    def finish(self) -> None:
        burnt = {supply.fuel for supply, _ in self._names}
        unburnt = [row for fuel, row in self._properties.items() if fuel not in burnt]
        for row in (*unburnt, *(row for rows in self._choices.values() for row in rows)):
            row.settle()

    def _offer(self, zone: str, supply: Supply) -> None:
        self._supplies[supply.fuel][zone].append(supply)

    def in_zone(self, fuel: str, zone: str) -> list[Supply]:
        """Up to the cheapest that has no limit, since nothing dearer is ever bought."""
        if self._is_free:
            self._draft.assumptions.add("Fuel is free, since modules.txt has no module of fuel costs")
            return [Supply(fuel, 0)]
        zones = self._supplies.get(fuel, {})
        offers = [supply for name, own in zones.items() if not zone or name in (zone, EVERYWHERE) for supply in own]
        supplies = []
        for supply in sorted(offers, key=lambda supply: (supply.usd_per_mmbtu, -supply.mmbtu_per_year)):
            supplies.append(supply)
            if supply.mmbtu_per_year == math.inf:
                break
        return supplies

    def _read_markets(self, model: Model, period: Period) -> None:
        markets = by_name(model.rows(MARKET_FILES[0]), "regional_fuel_market")
        fuels = {name: row.name("fuel") for name, row in markets.items()}
        zones = defaultdict(list)
        for row in model.rows(MARKET_FILES[2]):
            zones[row.name(header(row, 1))].append(row.name(header(row, 0)))
        has_contracts = model.uses(*CONTRACTS)
        if not has_contracts:
            model.switched_off(self._draft, MARKET_FILES[1], "fixed_cost", "max_age")
        for row in period.own(model.rows(MARKET_FILES[1]), "period"):
            market, tier = row.text("regional_fuel_market"), row.text("tier")
            fuel = row.text("fuel") if market not in fuels else fuels[market]
            fuel = fuel or fuels[row.among("regional_fuel_market", fuels, MARKET_FILES[0])]
            row.settle("fuel", "max_age")
            usd, mmbtu = row.number("unit_cost"), row.limit("max_avail_at_cost")
            row.settle("max_avail_at_cost")
            if has_contracts and row.amount("fixed_cost", 0):
                self._draft.not_carried.add("Supply tiers with a fixed cost", f"{fuel} {tier}")
            elif mmbtu:
                if usd < 0:
                    self._draft.not_carried.add("A negative unit_cost, which is raised to 0", f"{fuel} {tier}")
                supply = Supply(fuel, max(usd, 0), mmbtu, f"{market} {tier}".strip() if mmbtu < math.inf else "")
                for zone in zones[market] if model.rows(MARKET_FILES[2]) else [EVERYWHERE]:
                    self._offer(zone, supply)
        for row in period.own(model.rows("zone_fuel_cost_diff.csv"), "period"):
            place = f"{row.name('fuel')} in {row.name('load_zone')}"
            if row.number("fuel_cost_adder", 0):
                self._draft.not_carried.add("fuel_cost_adder, which Switch 2.0.9 reads and does not charge", place)

    def _read_hourly_prices(self, model: Model) -> None:
        series: dict[tuple[str, str], list[Record]] = defaultdict(list)
        for row in model.rows("fuel_cost_per_timepoint.csv"):
            series[row.name(header(row, 0)), row.name(header(row, 1))].append(row)
        for (zone, fuel), rows in series.items():
            usd = self._sample.by_hour(rows, "fuel_cost_per_timepoint", position=2)
            self._offer(zone, Supply(fuel, round(float(usd.mean()), 9)))
            if (usd != usd[0]).any():
                self._draft.not_carried.add("Changes in fuel_cost_per_timepoint, whose mean is used", fuel)

    def _row(self, supply: Supply, captured: float) -> str:
        if (supply, captured) in self._names:
            return self._names[supply, captured]
        draft, label = self._draft, supply.fuel
        if len({s for zone in self._supplies.get(label, {}) for s in self.in_zone(label, zone)}) > 1:
            label += f" {supply.market}" if supply.market else f" at {supply.usd_per_mmbtu:g}"
            draft.assumptions.add("A fuel has a row for each tier of supply and each zone's price", supply.fuel)
        if captured:
            label += f" with {100 * captured:g}% capture"
        if supply.market and any(other == supply for other, _ in self._names):
            text = "One limit for plants with and without carbon capture. Each kind has the whole max_avail_at_cost"
            draft.not_carried.add(text, supply.market)
        name = self._names[supply, captured] = draft.unique("fuels", label)
        row: Cells = {"name": name, "price_usd_per_mmbtu": supply.usd_per_mmbtu}
        row["co2_kg_per_mmbtu"] = self._co2_kg_per_mmbtu(supply.fuel, captured)
        if supply.mmbtu_per_year < math.inf:
            row["max_mmbtu_per_year"] = round(supply.mmbtu_per_year * self._sample.yearly_share, 3)
            draft.assumptions.add("A tier's yearly limit is scaled from the hours of Switch's year to the calendar's")
        draft.add("fuels", row)
        return name

    def _co2_kg_per_mmbtu(self, fuel: str, captured: float) -> float | None:
        if (properties := self._properties.get(fuel)) is None:
            return None if fuel in self._supplies else 0
        if upstream_t := properties.number("upstream_co2_intensity", 0):
            self._draft.assumptions.add("CO2 includes upstream_co2_intensity, as Switch's totals do", fuel)
        if (kg := round(1000 * (properties.amount("co2_intensity") * (1 - captured) + upstream_t), 9)) < 0:
            self._draft.not_carried.add("Net removal of CO2, which is raised to no emissions", fuel)
        return max(kg, 0)
