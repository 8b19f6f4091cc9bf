"""The system as the formulation sees it: in unit clusters, reserve groups and curtailment groups."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from dispatch.mid_term_schedule import MidTermSchedule
from dispatch.model.inputs.energy_limits import EnergyLimit, find_energy_limits
from dispatch.model.inputs.unit_clusters import ClusterKey, UnitCluster, find_clusters
from systems.arrays import Floats
from systems.resources import DEFAULT_BUS, VARIABLE_KINDS, Renewable, Reserve, Resource
from systems.system import System

# Whether a constraint needs this cluster's own share of a reserve that it offers, and not only its group's total.
HoldsReserveAlone = Callable[[UnitCluster, Reserve, System], bool]


@dataclass(frozen=True)
class CurtailmentGroup:
    """Curtailable plants that no rule tells apart. They share curtailment pro rata."""

    plants: tuple[Renewable, ...]
    reserves: tuple[str, ...]
    bus: str
    available_mw: Floats  # above what must be taken
    hybrid: str  # or empty


@dataclass(frozen=True)
class ReserveGroup:
    """Units that offer the same reserves in one direction. They hold them together, pro rata to room."""

    direction: str
    reserves: tuple[str, ...]
    units: tuple[str, ...]


@dataclass(frozen=True)
class AggregatedSystem:
    system: System
    clusters: dict[str, UnitCluster]
    curtailment_groups: tuple[CurtailmentGroup, ...]  # in the order in which they are curtailed
    reserve_groups: tuple[ReserveGroup, ...]
    energy_limits: tuple[EnergyLimit, ...]
    horizon_h: int
    span: range
    mid_term: MidTermSchedule | None = None

    @property
    def buses(self) -> tuple[str, ...]:
        return self.system.network.buses if self.system.network else (DEFAULT_BUS,)

    @property
    def fuel_choice_sets(self) -> list[tuple[str, ...]]:
        """Each list of fuels that some units choose among. Those units burn one mix in any hour."""
        return sorted({unit.fuel_choices for unit in self.system.units if len(unit.fuel_choices) > 1})

    def ramp_reserves(self, g: str) -> list[tuple[str, int]]:
        """The reserves that count with a unit's output in its ramp limits, each with the unit's reserve group."""
        within_ramp = {reserve.name for reserve in self.system.reserves if reserve.within_ramp}
        own = ((c, group) for c, group in enumerate(self.reserve_groups) if g in group.units)
        return [(r, c) for c, group in own for r in group.reserves if r in within_ramp]

    @property
    def bus_load_mw(self) -> list[Floats]:
        system = self.system
        return [system.bus_load_mw[bus] for bus in self.buses] if system.network else [system.load_mw]


def bus_of(resource: Resource, system: System) -> str:
    return resource.bus if system.network else DEFAULT_BUS


def must_take_mw(plant: Renewable, system: System) -> Floats:
    available_mw = system.available_mw[plant.name]
    return system.least.get(plant.name, 0 * available_mw) if plant.curtailable else available_mw


def non_spinning_mw(cluster: UnitCluster, reserve: Reserve) -> float:
    """What one of these units can offer while it is off."""
    unit, ramp_mw = cluster.unit, cluster.unit.ramp_mw("up")
    is_ready = unit.is_quick and not (unit.requires or unit.must_run or cluster.must_be_on.any())
    if reserve.kind != "non_spinning" or reserve.name not in unit.reserves or not is_ready:
        return 0
    reach_mw = unit.min_mw + ramp_mw * reserve.response_minutes / 60 if ramp_mw and reserve.response_minutes else None
    return min(mw for mw in (unit.max_mw, unit.startup_mw, reach_mw) if mw is not None)


def aggregate_by(
    system: System, span: range, keys: Sequence[ClusterKey], holds_alone: Sequence[HoldsReserveAlone]
) -> AggregatedSystem:
    horizon_h = min(system.rules.step_hours + system.rules.lookahead_hours, len(system.times) - span.start)
    clusters = find_clusters(system, keys)
    return AggregatedSystem(
        system,
        clusters,
        find_curtailment_groups(system),
        _find_reserve_groups(system, clusters, holds_alone),
        find_energy_limits(system),
        horizon_h,
        span,
    )


def find_curtailment_groups(system: System) -> tuple[CurtailmentGroup, ...]:
    products = {reserve.name for reserve in system.reserves}
    hybrid_of = {hybrid.plant: hybrid.name for hybrid in system.hybrids}
    has_inverter_cap = system.frequency.max_inverter_share is not None
    members: dict[tuple[float, str, int, tuple[str, ...], str, bool], list[Renewable]] = defaultdict(list)
    for plant in system.renewables:
        if plant.curtailable:
            offers = tuple(name for name in plant.reserves if name in products)
            order = -plant.curtail_rank, hybrid_of.get(plant.name, ""), len(offers), offers, bus_of(plant, system)
            members[*order, has_inverter_cap and plant.kind not in VARIABLE_KINDS].append(plant)
    return tuple(
        CurtailmentGroup(
            tuple(plants),
            offers,
            bus,
            np.sum([system.available_mw[p.name] - must_take_mw(p, system) for p in plants], axis=0),
            hybrid,
        )
        for (_, hybrid, _, offers, bus, _), plants in sorted(members.items())
    )


def _find_reserve_groups(
    system: System, clusters: dict[str, UnitCluster], holds_alone: Sequence[HoldsReserveAlone]
) -> tuple[ReserveGroup, ...]:
    members: dict[tuple[str, tuple[str, ...], str], list[str]] = defaultdict(list)
    for name, cluster in clusters.items():
        for direction in ("up", "down"):
            if offers := [r for r in system.reserves if r.direction == direction and r.name in cluster.unit.reserves]:
                alone = any(rule(cluster, reserve, system) for rule in holds_alone for reserve in offers)
                members[direction, tuple(reserve.name for reserve in offers), name if alone else ""].append(name)
    return tuple(ReserveGroup(direction, offers, tuple(names)) for (direction, offers, _), names in members.items())
