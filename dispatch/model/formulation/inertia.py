"""The inertia floor: a stated minimum, and a limit on the rate of change of frequency (RoCoF) after the largest loss.

RoCoF follows from the swing equation (Kundur 1994), with fast reserve taken off the loss.
"""

from collections.abc import Hashable

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.inputs.unit_clusters import ALONE, UnitCluster
from systems.settings import FrequencySettings
from systems.system import System
from systems.units import Unit


def add_to(m: Model, agg: AggregatedSystem) -> None:
    clusters, rules = agg.clusters, agg.system.frequency
    if not rules.has_inertia_floor:
        return
    fast = [reserve.name for reserve in agg.system.reserves if reserve.kind == "fast"]

    m.param.storage_inertia_mws = pyo.Var(m.hours)

    m.inertia_mws = pyo.Var(m.hours)

    @m.Constraint(m.hours)
    def inertia(m: Model, t: int) -> Term:
        """Inertia is that of the units that are on and of grid-forming storage, with the shortfall."""
        spinning_mws = sum(cluster.unit.inertia_mws * m.on[g, t] for g, cluster in clusters.items())
        return m.inertia_mws[t] == spinning_mws + m.param.storage_inertia_mws[t] + m.rule_shortfall["inertia", "", t]

    @m.Constraint(m.hours)
    def inertia_floor(m: Model, t: int) -> Term:
        """It is at least the stated minimum."""
        return m.inertia_mws[t] >= rules.min_inertia_mws

    def covered_mw(left_mws: Term, t: int) -> Term:
        return rules.mw_per_mws * left_mws + sum(m.held_mw[r, t] for r in fast)

    @m.Constraint(m.hours if rules.largest_loss_mw else [])
    def rocof_stated_loss(m: Model, t: int) -> Term:
        """With fast reserve, it holds the rate of change of frequency to its limit after the stated loss."""
        return covered_mw(m.inertia_mws[t], t) >= rules.largest_loss_mw

    @m.Constraint([g for g in clusters if _can_set_inertia_floor(clusters[g].unit, rules)], m.hours)
    def rocof_unit_loss(m: Model, g: str, t: int) -> Term:
        """And after the trip of any unit, which takes its output and its own inertia with it."""
        return covered_mw(m.inertia_mws[t] - clusters[g].unit.inertia_mws * m.on[g, t], t) >= m.output_mw[g, t]


def _can_set_inertia_floor(unit: Unit, rules: FrequencySettings) -> bool:
    """Whether its trip, which takes its own inertia with it, can be worse than the loss that is always covered."""
    worst_mw = unit.max_mw + rules.mw_per_mws * unit.inertia_mws
    return bool(rules.rocof_hz_per_s) and unit.kind != "demand_response" and worst_mw > rules.largest_loss_mw


def cluster_key(one: UnitCluster, system: System) -> Hashable:
    return ALONE if _can_set_inertia_floor(one.unit, system.frequency) else None


DECLARATION = Declaration(add_to, supply=None, reserve_offers=None, cluster_key=cluster_key, holds_reserve_alone=None)
