"""Ramp limits on output above minimum: the two-period inequalities of Damci-Kurt et al. (2016)."""

from collections.abc import Hashable

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.inputs.unit_clusters import ALONE, UnitCluster
from systems.resources import Reserve
from systems.system import System


def add_to(m: Model, agg: AggregatedSystem) -> None:
    clusters = {g: cluster for g, cluster in agg.clusters.items() if cluster.is_ramp_limited}
    held = {g: agg.ramp_reserves(g) for g in clusters}

    m.param.least_above_min_before_mw = pyo.Var(m.units)
    m.param.most_above_min_before_mw = pyo.Var(m.units)
    m.param.extra_rise_mw = pyo.Var(list(clusters), m.hours)
    m.param.extra_fall_mw = pyo.Var(list(clusters), m.hours)

    @m.Expression(list(clusters), m.hours)
    def ramp_reserve_mw(m: Model, g: str, t: int) -> Term:
        return sum(m.unit_reserve_mw[r, c, t] for r, c in held[g])

    @m.Constraint([g for g in clusters if clusters[g].ramp_up_mw], m.hours)
    def ramp_up(m: Model, g: str, t: int) -> Term:
        """Output above minimum rises by at most the ramp limit. At a start, the start-up limit takes its place."""
        ramp_mw, room_mw = clusters[g].ramp_up_mw or 0, clusters[g].start_room_mw
        before = m.above_min_mw[g, t - 1] if t else m.param.most_above_min_before_mw[g]
        limit = ramp_mw * (m.on[g, t] if t else 1) + (0 if room_mw is None else (room_mw - ramp_mw) * m.starts[g, t])
        return m.above_min_mw[g, t] + m.ramp_reserve_mw[g, t] - before <= limit + m.param.extra_rise_mw[g, t]

    @m.Constraint([g for g in clusters if clusters[g].ramp_down_mw], m.hours)
    def ramp_down(m: Model, g: str, t: int) -> Term:
        """It falls by at most the ramp limit, or at a stop the shut-down limit, except into an outage."""
        ramp_mw, room_mw = clusters[g].ramp_down_mw or 0, clusters[g].stop_room_mw
        before = m.above_min_mw[g, t - 1] if t else m.param.least_above_min_before_mw[g]
        limit = ramp_mw * (m.on[g, t - 1] if t else 1) + (0 if room_mw is None else (room_mw - ramp_mw) * m.stop[g, t])
        return before - m.above_min_mw[g, t] <= limit + m.param.extra_fall_mw[g, t]


def cluster_key(one: UnitCluster, system: System) -> Hashable:
    return ALONE if one.ramp_up_mw or one.ramp_down_mw else None


def holds_reserve_alone(cluster: UnitCluster, reserve: Reserve, system: System) -> bool:
    return reserve.within_ramp and cluster.is_ramp_limited


DECLARATION = Declaration(
    add_to, supply=None, reserve_offers=None, cluster_key=cluster_key, holds_reserve_alone=holds_reserve_alone
)
