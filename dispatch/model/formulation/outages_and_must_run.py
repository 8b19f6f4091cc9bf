"""Outages, must-run units, and units that require others to be on."""

from collections.abc import Hashable

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.inputs.unit_clusters import ALONE, UnitCluster
from systems.system import System


def add_to(m: Model, agg: AggregatedSystem) -> None:
    clusters = agg.clusters
    free = [g for g in clusters if not clusters[g].unit.must_run]
    can_be_forced_off = [g for g, t in m.forced_stop if t == 0]
    can_be_forced_on = [g for g, t in m.forced_start if t == 0]

    m.param.must_be_on_soon = pyo.Var(m.units, m.hours)

    @m.Constraint(free, m.hours)
    def outage(m: Model, g: str, t: int) -> Term:
        """A unit is off while it, or a unit that it requires, is on outage."""
        return m.on[g, t] <= clusters[g].count * (1 - m.param.unavailable[g, t])

    @m.Constraint([g for g in clusters if clusters[g].unit.must_run], m.hours)
    def must_run(m: Model, g: str, t: int) -> Term:
        """A must-run unit is on whenever no outage blocks it."""
        return m.on[g, t] == clusters[g].count * m.param.must_be_on[g, t]

    @m.Constraint([(g, other) for g in clusters for other in clusters[g].unit.requires], m.hours)
    def requires(m: Model, g: str, other: str, t: int) -> Term:
        """A unit is on only if the units that it requires are on."""
        return m.on[g, t] <= m.on[other, t]

    @m.Constraint(can_be_forced_off, m.hours)
    def outage_overrides_min_up(m: Model, g: str, t: int) -> Term:
        """Only an outage can force a stop."""
        return m.forced_stop[g, t] <= m.param.unavailable[g, t]

    @m.Constraint(can_be_forced_on, m.hours)
    def must_run_overrides_min_down(m: Model, g: str, t: int) -> Term:
        """Only a must-run unit that requires this one can force it to start."""
        return m.forced_start[g, t] <= m.param.must_be_on[g, t]

    @m.Constraint(can_be_forced_on, m.hours)
    def min_down_before_must_run(m: Model, g: str, t: int) -> Term:
        """Nor can it choose to stop if it would be forced back before its minimum down time."""
        return m.stop[g, t] <= 1 - m.param.must_be_on_soon[g, t]


def cluster_key(one: UnitCluster, system: System) -> Hashable:
    is_linked = one.unit.requires or any(one.unit.name in unit.requires for unit in system.units)
    return ALONE if is_linked or one.unavailable.any() else None


DECLARATION = Declaration(add_to, supply=None, reserve_offers=None, cluster_key=cluster_key, holds_reserve_alone=None)
