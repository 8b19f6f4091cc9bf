"""The system as the algebra sees it: identical units counted together, curtailable plants pooled."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from dispatch.model.twins import Twins, find_twins
from systems.resources import DEFAULT_BUS, Renewable, Reserve, Resource
from systems.system import Floats, System


@dataclass(frozen=True)
class Pool:
    """Curtailable plants on one bus that offer the same reserves. They share curtailment pro rata."""

    plants: tuple[Renewable, ...]
    reserves: tuple[str, ...]
    bus: str
    available_mw: Floats  # above what must be taken


@dataclass(frozen=True)
class Crew:
    """Units that offer the same reserves in one direction. They hold them together, pro rata to room."""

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

    @property
    def buses(self) -> tuple[str, ...]:
        return self.system.network.buses if self.system.network else (DEFAULT_BUS,)

    @property
    def bus_load_mw(self) -> list[Floats]:
        system = self.system
        return [system.bus_load_mw[bus] for bus in self.buses] if system.network else [system.load_mw]


def bus_of(resource: Resource, system: System) -> str:
    return resource.bus if system.network else DEFAULT_BUS


def must_take_mw(plant: Renewable, system: System) -> Floats:
    available_mw = system.available_mw[plant.name]
    return system.least.get(plant.name, 0 * available_mw) if plant.curtailable else available_mw


def response_mw(twin: Twins, reserve: Reserve) -> float | None:
    """How far one of these units can move in the reserve's response time, if that can bind."""
    ramp_mw = twin.unit.ramp_mw(reserve.direction)
    if ramp_mw is None or reserve.response_minutes is None:
        return None
    return reach_mw if (reach_mw := ramp_mw * reserve.response_minutes / 60) < twin.span_mw else None


def lay_out(system: System, horizon_h: int) -> Layout:
    twins = find_twins(system)
    return Layout(system, twins, _find_pools(system), _find_crews(system, twins), horizon_h)


def _find_pools(system: System) -> tuple[Pool, ...]:
    products = {reserve.name for reserve in system.reserves}
    members: dict[tuple[int, tuple[str, ...], str], list[Renewable]] = defaultdict(list)
    for plant in system.renewables:
        if plant.curtailable:
            offers = tuple(name for name in plant.reserves if name in products)
            members[len(offers), offers, bus_of(plant, system)].append(plant)
    return tuple(
        Pool(
            tuple(plants),
            offers,
            bus,
            np.sum([system.available_mw[p.name] - must_take_mw(p, system) for p in plants], axis=0),
        )
        for (_, offers, bus), plants in sorted(members.items())
    )


def _find_crews(system: System, twins: dict[str, Twins]) -> tuple[Crew, ...]:
    members: dict[tuple[str, tuple[str, ...], str], list[str]] = defaultdict(list)
    for name, twin in twins.items():
        for direction, hourly_limits in (("up", system.most), ("down", system.least)):
            offers = [r for r in system.reserves if r.direction == direction and r.name in twin.unit.reserves]
            # These rules depend on each unit's own share.
            alone = name in hourly_limits or any(
                r.largest_unit or (r.within_ramp and twin.is_slow) or response_mw(twin, r) for r in offers
            )
            if offers:
                members[direction, tuple(reserve.name for reserve in offers), name if alone else ""].append(name)
    return tuple(Crew(direction, offers, tuple(names)) for (direction, offers, _), names in members.items())
