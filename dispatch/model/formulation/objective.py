"""The objective: production cost, the slacks' penalties, and a tiny cost that breaks ties."""

from collections.abc import Hashable

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.inputs.unit_clusters import UnitCluster
from dispatch.soft_constraints import soft_constraints
from systems.system import System

# Enough for the solver to see, and too little to outweigh any real cost. It is in no reported figure.
TIE_BREAK_USD = 1e-5


def add_to(m: Model, agg: AggregatedSystem) -> None:
    clusters, system, rules = agg.clusters, agg.system, agg.system.rules

    # These are zero in the hours of a window that lie past the end of the data.
    m.param.fuel_usd_per_mmbtu = pyo.Var(list(system.fuels), m.hours)
    priced = [g for g in clusters if g in system.price_usd_per_mwh]
    m.param.price_usd_per_mwh = pyo.Var(priced, m.hours)

    limits = [name for name, t in m.overload_mw if t == 0]
    soft, paced = soft_constraints(system), [k for k, t in m.ahead if t == 0]
    energy_limits, prepaid = agg.energy_limits, [k for k, t in m.untaken_mmbtu if t == 0]
    in_use = system.fuels_in_use
    recovering = [s for s, t in m.recovered_mw if t == 0]

    def fuel_usd(t: int) -> Term:
        return sum(m.param.fuel_usd_per_mmbtu[fuel, t] * m.burnt_mmbtu[fuel, t] for fuel in in_use)

    def bought_usd(t: int) -> Term:
        return sum(m.param.price_usd_per_mwh[g, t] * m.output_mw[g, t] for g in priced)

    def om_usd(t: int) -> Term:
        units_usd = sum(
            m.running_om_usd[g, t] + m.start_cost_usd[g, t] + cluster.unit.shutdown_cost_usd * m.stops[g, t]
            for g, cluster in clusters.items()
        )
        storage_usd = sum(
            (s.vom_usd_per_mwh + s.degradation_usd_per_mwh) * m.discharge_mw[s.name, t] for s in system.storage
        )
        return units_usd + storage_usd + sum(f.vom_usd_per_mwh * m.less_mw[f.name, t] for f in system.flexible_loads)

    def slack_usd(t: int) -> Term:
        return (
            rules.unserved_usd_per_mwh * sum(m.unserved_mw[b, t] for b in m.buses)
            + rules.surplus_usd_per_mwh * sum(m.surplus_mw[b, t] for b in m.buses)
            + rules.reserve_shortfall_usd_per_mwh * sum(m.shortfall_mw[r, t] for r in m.reserves)
            + rules.overload_usd_per_mwh * sum(m.overload_mw[name, t] for name in limits)
            + sum(rule.usd * m.rule_shortfall[rule.kind, rule.name, t] for rule in soft)
            + sum(energy_limits[k].ahead_usd * m.ahead[k, t] for k in paced)
            # A real cost, but one that mounts up from window to window and so must not widen the MIP gap.
            + sum(system.fuels[energy_limits[k].name].price_usd_per_mmbtu * m.untaken_mmbtu[k, t] for k in prepaid)
        )

    free_fuels = [
        f for f in in_use if system.fuels[f].take_or_pay_mmbtu_per_year or not system.fuel_usd_per_mmbtu[f].all()
    ]
    later_choices = [
        (k, place, f) for k, choices in enumerate(agg.fuel_choice_sets) for place, f in enumerate(choices) if place
    ]

    def ties(t: int) -> Term:
        """At equal cost: curtail and burn in order, and use no resource or free fuel for nothing."""
        return (
            sum((p + 1) * m.curtailed_mw[p, t] for p in m.curtailment_groups)
            + sum((len(m.curtailment_groups) + 1) * m.discharge_mw[s, t] for s in m.storage)
            + sum(m.recovered_mw[s, t] for s in recovering)
            + sum((len(m.curtailment_groups) + 1) * m.less_mw[f, t] for f in m.loads)
            + sum(m.on[g, t] for g in clusters)
            + sum(m.burnt_mmbtu[fuel, t] for fuel in free_fuels)
            + sum(place * m.chosen_mmbtu[k, fuel, t] for k, place, fuel in later_choices)
        )

    m.production_cost_usd = pyo.Expression(
        expr=sum(fuel_usd(t) + bought_usd(t) + m.param.in_data[t] * om_usd(t) for t in m.hours)
    )
    m.penalty_usd = pyo.Expression(expr=sum(m.param.in_data[t] * slack_usd(t) for t in m.hours) + m.mid_term_usd)
    m.tie_break_usd = pyo.Expression(expr=sum(m.param.in_data[t] * TIE_BREAK_USD * ties(t) for t in m.hours))
    m.cost_usd = pyo.Objective(expr=m.production_cost_usd + m.penalty_usd + m.tie_break_usd)


def cluster_key(one: UnitCluster, system: System) -> Hashable:
    prices = system.price_usd_per_mwh.get(one.unit.name)
    return None if prices is None else prices.tobytes()


DECLARATION = Declaration(add_to, supply=None, reserve_offers=None, cluster_key=cluster_key, holds_reserve_alone=None)
