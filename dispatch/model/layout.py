"""The system as the algebra sees it: identical units counted together, curtailable plants pooled."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from systems.resources import Renewable, Unit
from systems.system import Flags, Floats, System


@dataclass(frozen=True)
class Segment:
    width_mw: float
    mmbtu_per_mwh: float


@dataclass(frozen=True)
class Twins:
    """One unit, or several that nothing in the dispatch can tell apart. `unit` is the first of them."""

    unit: Unit
    names: tuple[str, ...]
    fuel: str
    min_fuel_mmbtu_per_h: float
    segments: tuple[Segment, ...]
    blocked: Flags  # hours in which it, or a unit that it requires, is on outage
    needed: Flags  # hours in which it, or a unit that requires it, must run

    @property
    def count(self) -> int:
        return len(self.names)

    @property
    def span_mw(self) -> float:
        return self.unit.max_mw - self.unit.min_mw

    @property
    def min_up_h(self) -> int:
        return max(1, math.ceil(self.unit.min_up_h))

    @property
    def min_down_h(self) -> int:
        return max(1, math.ceil(self.unit.min_down_h))

    @property
    def ramp_mw_per_h(self) -> float | None:
        """The ramp limit, if it can ever bind."""
        ramp = self.unit.ramp_mw_per_h
        return ramp if ramp is not None and ramp < self.span_mw else None

    @property
    def dips(self) -> list[int]:
        """Segments that are cheaper than the one before, where the curve is not convex."""
        slopes = [segment.mmbtu_per_mwh for segment in self.segments]
        return [k for k in range(1, len(slopes)) if slopes[k] < slopes[k - 1] * (1 - 1e-9)]


@dataclass(frozen=True)
class Pool:
    """Curtailable plants on one bus that offer the same reserves. They share curtailment pro rata."""

    plants: tuple[Renewable, ...]
    reserves: tuple[str, ...]
    available_mw: Floats


@dataclass(frozen=True)
class Crew:
    """Units on one bus that offer the same reserves in one direction. They hold them together, pro rata to room."""

    direction: str
    reserves: tuple[str, ...]
    units: tuple[str, ...]


@dataclass(frozen=True)
class Layout:
    system: System
    twins: dict[str, Twins]
    pools: tuple[Pool, ...]  # in the order in which they are curtailed
    crews: tuple[Crew, ...]
    horizon_h: int


def lay_out(system: System, horizon_h: int) -> Layout:
    twins = _find_twins(system)
    return Layout(system, twins, _find_pools(system), _find_crews(system, twins), horizon_h)


def _find_twins(system: System) -> dict[str, Twins]:
    blocked = {unit.name: system.on_outage[unit.name].copy() for unit in system.units}
    links = [(unit.name, required) for unit in system.units for required in unit.requires]
    for _ in links:  # enough passes for the longest chain
        for name, required in links:
            blocked[name] |= blocked[required]
    needed = {unit.name: ~blocked[unit.name] & unit.must_run for unit in system.units}
    for _ in links:
        for name, required in links:
            needed[required] |= needed[name]

    linked = {name for link in links for name in link}
    insured = any(reserve.largest_unit for reserve in system.reserves)
    alike: dict[object, list[Twins]] = defaultdict(list)
    for unit in system.units:
        curve = system.curves[unit.name]
        segments = tuple(
            Segment(width := b.output_mw - a.output_mw, (b.fuel_mmbtu_per_h - a.fuel_mmbtu_per_h) / width)
            for a, b in pairwise(curve)
        )
        assert unit.fuel is not None
        one = Twins(
            unit, (unit.name,), unit.fuel, curve[0].fuel_mmbtu_per_h, segments, blocked[unit.name], needed[unit.name]
        )
        # A count is exact only where an equal share of the output is both allowed and cheapest.
        alone = insured or unit.name in linked or one.ramp_mw_per_h or one.dips or one.blocked.any()
        alike[unit.name if alone else _traits(one)].append(one)
    return {same[0].unit.name: _merge(same) for same in alike.values()}


def _traits(one: Twins) -> object:
    irrelevant = {"name", "group", "forced_outage_rate", "mttr_h", "initial_h", "initial_mw"}
    columns = tuple(one.unit.model_dump(exclude=irrelevant).values())
    return columns, one.unit.initial_h is None, one.min_fuel_mmbtu_per_h, one.segments


def _merge(same: list[Twins]) -> Twins:
    return replace(same[0], names=tuple(one.unit.name for one in same))


def _find_pools(system: System) -> tuple[Pool, ...]:
    products = {reserve.name for reserve in system.reserves}
    members: dict[tuple[int, tuple[str, ...], str], list[Renewable]] = defaultdict(list)
    for plant in system.renewables:
        if plant.curtailable:
            offers = tuple(name for name in plant.reserves if name in products)
            members[len(offers), offers, plant.bus].append(plant)
    return tuple(
        Pool(tuple(plants), offers, np.sum([system.available_mw[plant.name] for plant in plants], axis=0))
        for (_, offers, _), plants in sorted(members.items())
    )


def _find_crews(system: System, twins: dict[str, Twins]) -> tuple[Crew, ...]:
    members: dict[tuple[str, tuple[str, ...], str, str], list[str]] = defaultdict(list)
    for name, twin in twins.items():
        for direction in ("up", "down"):
            offers = [r for r in system.reserves if r.direction == direction and r.name in twin.unit.reserves]
            # The loss of the largest unit depends on each unit's own share.
            alone = name if any(reserve.largest_unit for reserve in offers) else ""
            if offers:
                members[direction, tuple(reserve.name for reserve in offers), twin.unit.bus, alone].append(name)
    return tuple(Crew(direction, offers, tuple(names)) for (direction, offers, _, _), names in members.items())
