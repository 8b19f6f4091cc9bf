"""Commitment: which units are on, start and stop, in the three-binary form of Garver (1962).

Only `on` need be integer, and it counts the units of a cluster. A start or a stop that an outage or a must-run unit
forces is a variable of its own, because minimum times do not hold it.
"""

from collections.abc import Hashable

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.inputs.unit_clusters import UnitCluster
from systems.system import System


def add_to(m: Model, agg: AggregatedSystem) -> None:
    clusters = agg.clusters
    free = [g for g in clusters if not clusters[g].unit.must_run]
    can_be_forced_off = [g for g in free if clusters[g].unavailable.any()]
    can_be_forced_on = [g for g in free if clusters[g].must_be_on.any()]

    m.param.unavailable = pyo.Var(m.units, m.hours)
    m.param.must_be_on = pyo.Var(m.units, m.hours)
    m.param.fewest_on_before = pyo.Var(m.units)
    m.param.most_on_before = pyo.Var(m.units)

    m.on = pyo.Var(m.units, m.hours, domain=pyo.NonNegativeIntegers)
    m.on_before = pyo.Var(m.units)
    m.start = pyo.Var(m.units, m.hours, domain=pyo.NonNegativeReals)
    m.stop = pyo.Var(m.units, m.hours, domain=pyo.NonNegativeReals)
    m.forced_start = pyo.Var(can_be_forced_on, m.hours, domain=pyo.NonNegativeReals)
    m.forced_stop = pyo.Var(can_be_forced_off, m.hours, domain=pyo.NonNegativeReals)

    @m.Expression(m.units, m.hours)
    def starts(m: Model, g: str, t: int) -> Term:
        return m.start[g, t] + (m.forced_start[g, t] if g in can_be_forced_on else 0)

    @m.Expression(m.units, m.hours)
    def stops(m: Model, g: str, t: int) -> Term:
        return m.stop[g, t] + (m.forced_stop[g, t] if g in can_be_forced_off else 0)

    @m.Constraint(m.units, ["fewest", "most"])
    def initial_state(m: Model, g: str, bound: str) -> Term:
        """The hour before the window is as history left it, or free where there is no history."""
        if bound == "fewest":
            return m.on_before[g] >= m.param.fewest_on_before[g]
        return m.on_before[g] <= m.param.most_on_before[g]

    @m.Constraint(m.units, m.hours)
    def transition(m: Model, g: str, t: int) -> Term:
        """The number on changes by starts less stops."""
        return m.on[g, t] - (m.on[g, t - 1] if t else m.on_before[g]) == m.starts[g, t] - m.stops[g, t]


def cluster_key(one: UnitCluster, system: System) -> Hashable:
    """A cluster's first hour is free for all its units, or for none."""
    return one.unit.initial_h is None


DECLARATION = Declaration(add_to, supply=None, reserve_offers=None, cluster_key=cluster_key, holds_reserve_alone=None)
