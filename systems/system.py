"""A grid over a span of hours: all that dispatch and adequacy need to know."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from systems.network import Bus, Network
from systems.problems import Problem, Remark, refusal
from systems.resources import CurvePoint, Derate, Fuel, Renewable, Reserve, Storage, Unit
from systems.settings import DispatchSettings, Settings

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class System:
    """Everything is sorted by name, so the order of a table's rows cannot reach a result."""

    times: pd.DatetimeIndex
    load_mw: Floats
    buses: tuple[Bus, ...]
    bus_load_mw: Mapping[str, Floats]  # all at one bus, unless the network or a reserve's zone needs more
    network: Network | None  # None is one bus
    fleet_mw_by_bus: Mapping[str, Floats]  # where margins are taken, also once the fleet is removed
    units: tuple[Unit, ...]
    renewables: tuple[Renewable, ...]
    storage: tuple[Storage, ...]
    reserves: tuple[Reserve, ...]
    fuels: Mapping[str, Fuel]
    curves: Mapping[str, tuple[CurvePoint, ...]]
    derates: Mapping[str, tuple[Derate, ...]]
    on_outage: Mapping[str, Flags]
    available_mw: Mapping[str, Floats]
    least: Mapping[str, Floats]  # for those with a min_profile: MW, or a store's MWh
    most: Mapping[str, Floats]  # for those with a max_profile: MW
    reserve_series_mw: Mapping[str, Floats]
    fuel_usd_per_mmbtu: Mapping[str, Floats]
    fuel_price_shapes: Mapping[str, Floats]  # for a price that varies: each hour's over the mean, which `fuels` has
    rules: DispatchSettings
    reserve_exempt: tuple[str, ...] = ()  # plants whose output calls for no reserve

    def without(self, names: Collection[str]) -> "System":
        return replace(
            self,
            units=tuple(unit for unit in self.units if unit.name not in names),
            renewables=tuple(plant for plant in self.renewables if plant.name not in names),
            storage=tuple(store for store in self.storage if store.name not in names),
        )

    @property
    def capacity_mw(self) -> dict[str, float]:
        """Every resource's rating: units, then renewables, then storage."""
        return (
            {unit.name: unit.max_mw for unit in self.units}
            | {plant.name: plant.capacity_mw for plant in self.renewables}
            | {store.name: store.power_mw for store in self.storage}
        )

    @property
    def zone_of(self) -> dict[str, str]:
        return {bus.name: bus.zone for bus in self.buses}

    @property
    def fuels_in_use(self) -> list[str]:
        return sorted({unit.fuel for unit in self.units if unit.fuel})

    def emission_factors(self) -> dict[str, dict[str, float]]:
        """kg/MMBtu by pollutant and fuel. A pollutant that some fuel in use leaves empty is unknown, not zero."""
        if any(unit.fuel is None for unit in self.units):  # what it burns is not known
            return {}
        in_use = self.fuels_in_use
        pollutants = sorted({pollutant for fuel in self.fuels.values() for pollutant in fuel.kg_per_mmbtu})
        return {
            pollutant: {name: self.fuels[name].kg_per_mmbtu[pollutant] for name in in_use}
            for pollutant in pollutants
            if all(pollutant in self.fuels[name].kg_per_mmbtu for name in in_use)
        }

    def span(self, start: date | None = None, days: int | None = None) -> range:
        """The hours of `days` local calendar days from `start`; by default all of them."""
        dates = self.times.date
        first = start or dates[0]
        covered = f"the case runs from {dates[0]} to {dates[-1]}"
        if not dates[0] <= first <= dates[-1]:
            raise refusal("--start", f"{first} has no data: {covered}", "give a date in that range")
        days_left = (dates[-1] - first).days + 1
        if days is not None and not 1 <= days <= days_left:
            raise refusal("--days", f"cannot run {days} days from {first}: {covered}", f"give 1 to {days_left}")
        hours = np.flatnonzero((dates >= first) & (dates < first + timedelta(days or days_left)))
        return range(int(hours[0]), int(hours[-1]) + 1)


def years_spanned(times: pd.DatetimeIndex) -> float:
    """Length in years. Leap years and years of 52 weeks count as whole."""
    years = len(times) / 8760
    return float(round(years)) if abs(years - round(years)) < 0.005 * round(years) else years


@dataclass(frozen=True)
class Case:
    """A checked case, with the bytes and overrides that it was read from."""

    settings: Settings
    system: System
    files: Mapping[str, bytes]
    has_units: bool  # a table of them, even an empty one
    overrides: tuple[str, ...]
    warnings: tuple[Problem, ...]
    repairs: tuple[Remark, ...]
    readings: tuple[Remark, ...]  # how each series file was understood
    series: Mapping[str, Floats]  # the columns of hourly.csv that only valuation reads
    valuation: Any  # what the valuation layer made of [valuation]

    @property
    def fleet(self) -> tuple[str, ...]:
        return tuple(sorted(set(self.settings.fleet.resources)))
