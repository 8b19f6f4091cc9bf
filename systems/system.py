"""A grid over a span of hours: all that dispatch and adequacy need to know."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import TypeVar

import numpy as np
import pandas as pd

from systems.arrays import Flags, Floats
from systems.fuels import Fuel
from systems.network import Bus, Network
from systems.problems import refusal
from systems.resource_groups import Budget, Group, Hybrid
from systems.resources import VARIABLE_KINDS, FlexibleLoad, Renewable, Reserve, Resource, Storage
from systems.settings import DispatchSettings, FrequencySettings
from systems.units import CurvePoint, Derate, Unit

T = TypeVar("T")


@dataclass(frozen=True)
class Forecast:
    """What is expected a day ahead."""

    load_mw: Floats
    available_mw: Mapping[str, Floats]


@dataclass(frozen=True)
class System:
    """Everything is sorted by name, so the order of a table's rows cannot reach a result."""

    times: pd.DatetimeIndex
    load_mw: Floats
    buses: tuple[Bus, ...]
    bus_load_mw: Mapping[str, Floats]  # all at one bus, unless the network or a reserve's zone needs more
    network: Network | None  # None is one bus
    fleet_mw_by_bus: Mapping[str, Floats]  # where marginal values are taken, also once the fleet is removed
    units: tuple[Unit, ...]
    renewables: tuple[Renewable, ...]
    storage: tuple[Storage, ...]
    reserves: tuple[Reserve, ...]
    fuels: Mapping[str, Fuel]
    curves: Mapping[str, tuple[CurvePoint, ...]]
    derates: Mapping[str, tuple[Derate, ...]]
    on_outage: Mapping[str, Flags]
    available_mw: Mapping[str, Floats]
    least: Mapping[str, Floats]  # for those with a min_profile: MW, or for storage MWh
    most: Mapping[str, Floats]  # for those with a max_profile, and every flexible load: MW
    reserve_series_mw: Mapping[str, Floats]
    fuel_usd_per_mmbtu: Mapping[str, Floats]
    fuel_price_shapes: Mapping[str, Floats]  # for a price that varies: each hour's over the mean, which `fuels` has
    rules: DispatchSettings
    reserve_exempt: tuple[str, ...] = ()  # plants whose output calls for no reserve
    flexible_loads: tuple[FlexibleLoad, ...] = ()
    hybrids: tuple[Hybrid, ...] = ()  # one whose plant or storage is removed keeps its connection for the other
    budgets: tuple[Budget, ...] = ()  # storage's cycle limits too
    groups: tuple[Group, ...] = ()  # each with its units named
    frequency: FrequencySettings = field(default_factory=FrequencySettings)
    flexible_mw: Mapping[str, Floats] = field(default_factory=dict)  # what each flexible load draws if left alone
    clipped_mw: Mapping[str, Floats] = field(default_factory=dict)  # by hybrid
    price_usd_per_mwh: Mapping[str, Floats] = field(default_factory=dict)  # for units with a price_profile
    forecast: Forecast | None = None  # None is one stage, with foresight
    forced_out: Mapping[str, Flags] = field(default_factory=dict)  # the part of `on_outage` that nobody planned
    buses_are_islands: bool = False  # nothing joins them: adequacy keeps them apart, though `network` is None

    def without(self, names: Collection[str]) -> "System":
        """A flexible load that is removed is still served, in its own hours."""
        gone = set(self.members(names))
        left = self.capacity_mw.keys() - gone
        budgets = (b.model_copy(update={"resources": _among(b.resources, left)}) for b in self.budgets)

        def kept(by_name: Mapping[str, T]) -> dict[str, T]:
            return {name: item for name, item in by_name.items() if name in left}

        return replace(
            self,
            curves=kept(self.curves),
            derates=kept(self.derates),
            on_outage=kept(self.on_outage),
            forced_out=kept(self.forced_out),
            available_mw=kept(self.available_mw),
            least=kept(self.least),
            most=kept(self.most),
            flexible_mw=kept(self.flexible_mw),
            price_usd_per_mwh=kept(self.price_usd_per_mwh),
            forecast=self.forecast and Forecast(self.forecast.load_mw, kept(self.forecast.available_mw)),
            units=tuple(unit for unit in self.units if unit.name in left),
            renewables=tuple(plant for plant in self.renewables if plant.name in left),
            storage=tuple(storage for storage in self.storage if storage.name in left),
            flexible_loads=tuple(load for load in self.flexible_loads if load.name in left),
            hybrids=tuple(hybrid for hybrid in self.hybrids if {hybrid.plant, hybrid.store} & left),
            clipped_mw={
                hybrid.name: self.clipped_mw[hybrid.name]
                for hybrid in self.hybrids
                if hybrid.name in self.clipped_mw and {hybrid.plant, hybrid.store} <= left
            },
            budgets=tuple(budget for budget in budgets if budget.resources),
            groups=tuple(group.model_copy(update={"units": _among(group.units, left)}) for group in self.groups),
        )

    def members(self, names: Collection[str]) -> tuple[str, ...]:
        """The resources that these names stand for. A hybrid's stands for its plant and its storage."""
        return members_of(names, self.hybrids)

    def rating_mw(self, names: Collection[str]) -> float:
        """Of these resources together. A whole hybrid counts with its connection."""
        ratings, members = self.capacity_mw, set(self.members(names))
        whole = [hybrid for hybrid in self.hybrids if {hybrid.plant, hybrid.store} <= members]
        alone = members.difference(*((hybrid.plant, hybrid.store) for hybrid in whole))
        return sum(hybrid.limit_mw for hybrid in whole) + sum(ratings[name] for name in sorted(alone))

    def split_at_connection_mw(self, plant: str) -> tuple[Floats, Floats]:
        """A plant's available output within any hybrid's connection, and past it, which only the storage can take."""
        available_mw = self.available_mw[plant]
        hybrid = next((hybrid for hybrid in self.hybrids if hybrid.plant == plant), None)
        within_mw = available_mw.clip(max=hybrid.limit_mw) if hybrid else available_mw
        return within_mw, available_mw - within_mw + (self.clipped_mw.get(hybrid.name, 0) if hybrid else 0)

    def is_in_force(self, group: Group, left_out: Collection[str] = ()) -> Flags:
        """The hours in which a group's rule is not waived. The plants `left_out` do not count towards the waiver."""
        if group.waived_above_share is None:
            return np.ones(self.load_mw.size, dtype=bool)
        plants = [plant.name for plant in self.renewables if plant.kind in VARIABLE_KINDS]
        variable_mw = sum(self.available_mw[name] for name in plants if name not in left_out)
        return np.asarray(variable_mw <= group.waived_above_share * self.load_mw)

    @property
    def resources(self) -> tuple[Resource, ...]:
        return *self.units, *self.renewables, *self.storage, *self.flexible_loads

    @property
    def capacity_mw(self) -> dict[str, float]:
        """Every resource's rating, in the order of `resources`."""
        return (
            {unit.name: unit.max_mw for unit in self.units}
            | {plant.name: plant.capacity_mw for plant in self.renewables}
            | {storage.name: storage.power_mw for storage in self.storage}
            | {load.name: load.capacity_mw for load in self.flexible_loads}
        )

    @property
    def zone_of(self) -> dict[str, str]:
        return {bus.name: bus.zone for bus in self.buses}

    @property
    def fuels_in_use(self) -> list[str]:
        return sorted({fuel for unit in self.units for fuel in unit.fuels})

    @property
    def fuels_bought(self) -> list[str]:
        """Those that are paid for, even if no unit is left to burn them."""
        return sorted({*self.fuels_in_use, *(fuel.name for fuel in self.contracts if fuel.take_or_pay_mmbtu_per_year)})

    @property
    def contracts(self) -> list[Fuel]:
        """The fuels with a yearly least or most."""
        return [fuel for fuel in self.fuels.values() if fuel.has_contract]

    def emission_factors(self) -> dict[str, dict[str, float]]:
        """kg/MMBtu by pollutant and fuel. A pollutant that some fuel in use leaves empty is unknown, not zero."""
        if any(unit.burns_unknown_fuel for unit in self.units):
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


def members_of(names: Collection[str], hybrids: Collection[Hybrid]) -> tuple[str, ...]:
    parts = {hybrid.name: (hybrid.plant, hybrid.store) for hybrid in hybrids}
    return tuple(sorted({member for name in names for member in parts.get(name, (name,))}))


def _among(names: tuple[str, ...], left: Collection[str]) -> tuple[str, ...]:
    return tuple(name for name in names if name in left)


def years_spanned(times: pd.DatetimeIndex, counts_leap_days: bool = True) -> float:
    """Length in years. Leap years and years of 52 weeks count as whole.

    A part of a year is its share of the calendar year, which is also its share of a yearly contract or budget.
    """
    years = len(times) / 8760
    if abs(years - round(years)) < 0.005 * round(years):
        return float(round(years))
    leap_h = int(np.count_nonzero(times.is_leap_year)) if counts_leap_days and len(times) else 0
    return (len(times) - leap_h) / 8760 + leap_h / 8784
