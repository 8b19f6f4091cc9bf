"""Supply meets load, with curtailment and two priced slacks."""

import pyomo.environ as pyo

from dispatch.model.algebra.kinds import Model, Term
from dispatch.model.layout import Layout


def add_to(m: Model, layout: Layout) -> None:
    m.given.load_mw = pyo.Var(m.hours)
    m.given.must_take_mw = pyo.Var(m.hours)
    m.given.available_mw = pyo.Var(m.pools, m.hours)

    m.curtailed_mw = pyo.Var(m.pools, m.hours, domain=pyo.NonNegativeReals)
    m.unserved_mw = pyo.Var(m.hours, domain=pyo.NonNegativeReals)
    m.surplus_mw = pyo.Var(m.hours, domain=pyo.NonNegativeReals)

    @m.Constraint(m.pools, m.hours)
    def renewable_output(m: Model, p: int, t: int) -> Term:
        """No more is curtailed than is available."""
        return m.curtailed_mw[p, t] <= m.given.available_mw[p, t]

    @m.Constraint(m.hours)
    def unserved_limit(m: Model, t: int) -> Term:
        """No more load is shed than there is."""
        return m.unserved_mw[t] <= m.given.load_mw[t]

    @m.Constraint(m.hours)
    def energy_balance(m: Model, t: int) -> Term:
        """Supply equals the load that is served plus the surplus that nothing can absorb."""
        supply = (
            sum(m.output_mw[g, t] for g in m.units)
            + sum(m.given.available_mw[p, t] - m.curtailed_mw[p, t] for p in m.pools)
            + sum(m.discharge_mw[s, t] - m.charge_mw[s, t] for s in m.stores)
            + m.given.must_take_mw[t]
        )
        return supply + m.unserved_mw[t] - m.surplus_mw[t] == m.given.load_mw[t]

    system = layout.system
    most_mw = sum(unit.max_mw for unit in system.units) + sum(
        system.available_mw[plant.name].max() for plant in system.renewables
    )

    @m.Constraint(m.stores, m.hours)
    def storage_surplus(m: Model, s: str, t: int) -> Term:
        """No store discharges into a surplus, which would let its losses burn the surplus off over several hours."""
        return m.surplus_mw[t] <= float(most_mw + 1) * m.charging[s, t]
