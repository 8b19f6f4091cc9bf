"""The cap on the share of load that inverter-based resources supply."""

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem
from systems.resources import VARIABLE_KINDS


def add_to(m: Model, agg: AggregatedSystem) -> None:
    system, share = agg.system, agg.system.frequency.max_inverter_share
    if share is None:
        return
    variable = [
        p
        for p, group in enumerate(agg.curtailment_groups)
        if group.plants[0].kind in VARIABLE_KINDS and not group.hybrid
    ]
    hybrids = [hybrid.name for hybrid in system.hybrids]
    sites = hybrids + [s for s in m.storage if all(s != hybrid.store for hybrid in system.hybrids)]
    responding = [g for g, cluster in agg.clusters.items() if cluster.unit.kind == "demand_response"]

    m.param.inverter_taken_mw = pyo.Var(m.hours)

    m.sent_mw = pyo.Var(sites, m.hours, domain=pyo.NonNegativeReals)

    def net_mw(k: str, t: int) -> Term:
        return m.hybrid_mw[k, t] if k in hybrids else m.discharge_mw[k, t] - m.charge_mw[k, t]

    @m.Constraint(sites, m.hours)
    def inverter_output(m: Model, k: str, t: int) -> Term:
        """Storage or a hybrid counts as an inverter when it sends, and as load when it draws."""
        return m.sent_mw[k, t] >= net_mw(k, t)

    @m.Constraint(m.hours)
    def inverter_share(m: Model, t: int) -> Term:
        """Inverters supply at most the stated share of load."""
        plants_mw = m.param.inverter_taken_mw[t] + sum(
            m.param.available_mw[p, t] - m.curtailed_mw[p, t] for p in variable
        )
        eased_mw = sum(m.less_mw[f, t] - m.more_mw[f, t] for f in m.loads) + sum(m.output_mw[g, t] for g in responding)
        drawn_mw = sum(m.sent_mw[k, t] - net_mw(k, t) for k in sites)
        load_mw = sum(m.param.load_mw[b, t] for b in m.buses) - eased_mw + drawn_mw
        excess_mw = m.rule_shortfall["inverter_share", "", t]
        return plants_mw + sum(m.sent_mw[k, t] for k in sites) <= share * load_mw + excess_mw


DECLARATION = Declaration(add_to, supply=None, reserve_offers=None, cluster_key=None, holds_reserve_alone=None)
