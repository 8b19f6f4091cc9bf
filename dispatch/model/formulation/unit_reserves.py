"""Spinning reserve from units that are on: headroom, footroom and response time.

Up reserve shares the range above minimum with output, as in Morales-España et al. (2013).
"""

from collections.abc import Iterator

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration, ReserveOffer
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem, ReserveGroup
from dispatch.model.inputs.unit_clusters import UnitCluster
from systems.resources import Reserve
from systems.system import System


def add_to(m: Model, agg: AggregatedSystem) -> None:
    clusters, groups = agg.clusters, agg.reserve_groups
    reserves = {reserve.name: reserve for reserve in agg.system.reserves}
    offers = [(r, c) for c, group in enumerate(groups) for r in group.reserves]
    up, down = ([c for c, group in enumerate(groups) if group.direction == way] for way in ("up", "down"))

    m.unit_reserve_mw = pyo.Var(offers, m.hours, domain=pyo.NonNegativeReals)

    def held_mw(c: int, t: int) -> Term:
        """A MW serves one product only, so a group's products add up."""
        return sum(m.unit_reserve_mw[r, c, t] for r in groups[c].reserves)

    def has_tighter_row(group: ReserveGroup) -> bool:
        return clusters[group.units[0]].has_start_stop_limit and all(reserves[r].within_ramp for r in group.reserves)

    @m.Constraint([c for c in up if not has_tighter_row(groups[c])], m.hours)
    def headroom(m: Model, c: int, t: int) -> Term:
        """Output plus up reserve fits inside the committed capacity."""
        room_mw = sum(clusters[g].unit.max_mw * m.on[g, t] - m.output_mw[g, t] for g in groups[c].units)
        return held_mw(c, t) <= room_mw

    @m.Constraint(down, m.hours)
    def footroom(m: Model, c: int, t: int) -> Term:
        """Down reserve is output above the minimum."""
        return held_mw(c, t) <= sum(m.above_min_mw[g, t] for g in groups[c].units)

    hourly = [
        (c, group.units[0])
        for c, group in enumerate(groups)
        if group.units[0] in (agg.system.most if group.direction == "up" else agg.system.least)
    ]

    @m.Constraint(hourly, m.hours)
    def hourly_room(m: Model, c: int, g: str, t: int) -> Term:
        """Reserve also fits inside a unit's hourly limits."""
        if groups[c].direction == "up":
            return m.output_mw[g, t] + held_mw(c, t) <= m.param.most_mw[g, t]
        return held_mw(c, t) <= m.above_least_mw[g, t]

    timed = [(r, c) for r, c in offers if _response_mw(clusters[groups[c].units[0]], reserves[r])]

    @m.Constraint(timed, m.hours)
    def response_time(m: Model, r: str, c: int, t: int) -> Term:
        """This reserve and the faster ones together are no more than a unit can ramp in its response time."""
        (g,), minutes = groups[c].units, reserves[r].response_minutes or 0
        as_fast = (other for other in groups[c].reserves if 0 < (reserves[other].response_minutes or 0) <= minutes)
        return (
            sum(m.unit_reserve_mw[other, c, t] for other in as_fast)
            <= _response_mw(clusters[g], reserves[r]) * m.on[g, t]
        )


def _response_mw(cluster: UnitCluster, reserve: Reserve) -> float | None:
    """How far one of these units can move in the reserve's response time, if that can bind."""
    ramp_mw = cluster.unit.ramp_mw(reserve.direction)
    if ramp_mw is None or reserve.response_minutes is None:
        return None
    return reach_mw if (reach_mw := ramp_mw * reserve.response_minutes / 60) < cluster.span_mw else None


def reserve_offers(m: Model, agg: AggregatedSystem) -> Iterator[ReserveOffer]:
    yield ReserveOffer(m.unit_reserve_mw, within_capacity=True)


def holds_reserve_alone(cluster: UnitCluster, reserve: Reserve, system: System) -> bool:
    hourly_limits = system.most if reserve.direction == "up" else system.least
    return cluster.unit.name in hourly_limits or bool(_response_mw(cluster, reserve))


DECLARATION = Declaration(
    add_to, supply=None, reserve_offers=reserve_offers, cluster_key=None, holds_reserve_alone=holds_reserve_alone
)
