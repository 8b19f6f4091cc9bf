"""Limits on a unit's output that change from hour to hour, from its `min_profile` and `max_profile`."""

from collections.abc import Hashable

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.inputs.unit_clusters import ALONE, UnitCluster
from systems.system import System


def add_to(m: Model, agg: AggregatedSystem) -> None:
    floored, capped = ([g for g in agg.clusters if g in limits] for limits in (agg.system.least, agg.system.most))

    m.param.least_mw = pyo.Var(floored, m.hours)
    m.param.most_mw = pyo.Var(capped, m.hours)

    @m.Expression(floored, m.hours)
    def above_least_mw(m: Model, g: str, t: int) -> Term:
        return m.output_mw[g, t] - m.param.least_mw[g, t] + float(agg.system.least[g].max()) * (1 - m.on[g, t])

    @m.Constraint(floored, m.hours)
    def hourly_minimum(m: Model, g: str, t: int) -> Term:
        """A unit that is on makes at least that hour's minimum."""
        return m.above_least_mw[g, t] >= 0

    @m.Constraint(capped, m.hours)
    def hourly_maximum(m: Model, g: str, t: int) -> Term:
        """It makes no more than that hour's maximum."""
        return m.output_mw[g, t] <= m.param.most_mw[g, t]


def cluster_key(one: UnitCluster, system: System) -> Hashable:
    return ALONE if one.unit.name in system.least or one.unit.name in system.most else None


DECLARATION = Declaration(add_to, supply=None, reserve_offers=None, cluster_key=cluster_key, holds_reserve_alone=None)
