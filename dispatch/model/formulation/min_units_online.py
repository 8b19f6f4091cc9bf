"""The least number of a group's units that must be on, and the least that they must generate."""

from collections.abc import Hashable

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.inputs.unit_clusters import UnitCluster
from systems.system import System


def add_to(m: Model, agg: AggregatedSystem) -> None:
    groups = {group.name: group for group in agg.system.groups}
    members = {k: [g for g in agg.clusters if g in group.units] for k, group in groups.items()}

    m.param.group_in_force = pyo.Var(list(groups), m.hours)

    @m.Constraint(list(groups), m.hours)
    def units_on(m: Model, k: str, t: int) -> Term:
        """At least the stated number of a group's units are on."""
        on = sum(m.on[g, t] for g in members[k])
        return on + m.rule_shortfall["group", k, t] >= groups[k].min_on * m.param.group_in_force[k, t]

    @m.Constraint([k for k in groups if groups[k].min_mw], m.hours)
    def output_floor(m: Model, k: str, t: int) -> Term:
        """A group's units together generate at least the stated power."""
        output_mw = sum(m.output_mw[g, t] for g in members[k])
        return output_mw + m.rule_shortfall["group_output", k, t] >= groups[k].min_mw * m.param.group_in_force[k, t]


def cluster_key(one: UnitCluster, system: System) -> Hashable:
    return tuple(one.unit.name in group.units for group in system.groups)


DECLARATION = Declaration(add_to, supply=None, reserve_offers=None, cluster_key=cluster_key, holds_reserve_alone=None)
