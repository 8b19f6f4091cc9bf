"""The objective: production cost, slack penalties, and a trace that settles ties."""

import pyomo.environ as pyo

from dispatch.model.algebra.kinds import Model, Term
from dispatch.model.layout import Layout

# Enough for the solver to see, and too little to outweigh any real cost. It is in no reported figure.
TIE_BREAK_USD = 1e-5


def add_to(m: Model, layout: Layout) -> None:
    twins, system, rules = layout.twins, layout.system, layout.system.rules

    # Both are zero in the hours of a window that lie past the end of the data.
    m.given.fuel_usd_per_mmbtu = pyo.Var(list(system.fuels), m.hours)
    m.given.in_data = pyo.Var(m.hours)

    def fuel_usd(t: int) -> Term:
        return sum(
            m.given.fuel_usd_per_mmbtu[twin.fuel, t]
            * (m.running_fuel_mmbtu[g, t] + twin.unit.start_fuel_mmbtu * m.starts[g, t])
            for g, twin in twins.items()
        )

    def om_usd(t: int) -> Term:
        return sum(
            twin.unit.vom_usd_per_mwh * m.output_mw[g, t] + twin.unit.start_cost_usd * m.starts[g, t]
            for g, twin in twins.items()
        ) + sum(store.vom_usd_per_mwh * m.discharge_mw[store.name, t] for store in system.storage)

    def slack_usd(t: int) -> Term:
        return (
            rules.unserved_usd_per_mwh * m.unserved_mw[t]
            + rules.surplus_usd_per_mwh * m.surplus_mw[t]
            + rules.reserve_shortfall_usd_per_mwh * sum(m.shortfall_mw[r, t] for r in m.reserves)
        )

    def ties(t: int) -> Term:
        """At equal cost: curtail pools in their order, and run no store, unit or free fuel for nothing."""
        free_fuel = [g for g in twins if not system.fuel_usd_per_mmbtu[twins[g].fuel].all()]
        return (
            sum((p + 1) * m.curtailed_mw[p, t] for p in m.pools)
            + sum((len(m.pools) + 1) * m.discharge_mw[s, t] for s in m.stores)
            + sum(m.on[g, t] for g in twins)
            + sum(m.running_fuel_mmbtu[g, t] for g in free_fuel)
        )

    m.production_cost_usd = pyo.Expression(expr=sum(fuel_usd(t) + m.given.in_data[t] * om_usd(t) for t in m.hours))
    m.penalty_usd = pyo.Expression(expr=sum(m.given.in_data[t] * slack_usd(t) for t in m.hours))
    m.tie_break_usd = pyo.Expression(expr=sum(m.given.in_data[t] * TIE_BREAK_USD * ties(t) for t in m.hours))
    m.cost_usd = pyo.Objective(expr=m.production_cost_usd + m.penalty_usd + m.tie_break_usd)
