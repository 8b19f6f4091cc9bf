"""Reserve requirements, with the loss of the largest unit where a reserve covers it.

`m.held_mw` is the sum of the offers that the modules declare.
"""

from collections.abc import Hashable

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.inputs.unit_clusters import ALONE, UnitCluster
from systems.resources import Reserve
from systems.system import System


def add_to(m: Model, agg: AggregatedSystem) -> None:
    units = {g: cluster.unit for g, cluster in agg.clusters.items() if cluster.unit.kind != "demand_response"}
    covering_trips, zone_of = {r.name: r for r in agg.system.reserves if r.largest_unit}, agg.system.zone_of
    at_risk = [
        (r, g) for r in covering_trips for g in units if covering_trips[r].zone in ("", zone_of.get(units[g].bus))
    ]

    m.param.required_mw = pyo.Var(m.reserves, m.hours)

    m.shortfall_mw = pyo.Var(m.reserves, m.hours, domain=pyo.NonNegativeReals)
    m.largest_loss_mw = pyo.Var(list(covering_trips), m.hours, domain=pyo.NonNegativeReals)

    @m.Constraint(at_risk, m.hours)
    def largest_unit(m: Model, r: str, g: str, t: int) -> Term:
        """A unit that trips takes its output and its own share of the reserve with it."""
        own = (c for c, group in enumerate(agg.reserve_groups) if r in group.reserves and g in group.units)
        return m.largest_loss_mw[r, t] >= m.output_mw[g, t] + sum(m.unit_reserve_mw[r, c, t] for c in own)

    @m.Constraint(m.reserves, m.hours)
    def reserve_requirement(m: Model, r: str, t: int) -> Term:
        """What is held, plus the shortfall, covers the requirement."""
        largest_mw = m.largest_loss_mw[r, t] if r in covering_trips else 0
        return m.held_mw[r, t] + m.shortfall_mw[r, t] >= m.param.required_mw[r, t] + largest_mw


def cluster_key(one: UnitCluster, system: System) -> Hashable:
    """A trip takes one unit's output, not a cluster's."""
    return ALONE if any(reserve.largest_unit for reserve in system.reserves) else None


def holds_reserve_alone(cluster: UnitCluster, reserve: Reserve, system: System) -> bool:
    return reserve.largest_unit


DECLARATION = Declaration(
    add_to, supply=None, reserve_offers=None, cluster_key=cluster_key, holds_reserve_alone=holds_reserve_alone
)
