"""Power balance: at each bus supply meets load, with two priced slacks, unserved load and surplus.

`m.supply_mw` is the sum of what the modules declare. Load and must-take output are parameters.
"""

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem, bus_of


def add_to(m: Model, agg: AggregatedSystem) -> None:
    system = agg.system
    demand_response = [(g, c.unit) for g, c in agg.clusters.items() if c.unit.kind == "demand_response"]
    storage = [(s.name, b) for b in agg.buses for s in system.storage if bus_of(s, system) == b]

    m.param.load_mw = pyo.Var(m.buses, m.hours)
    m.param.must_take_mw = pyo.Var(m.buses, m.hours)

    m.unserved_mw = pyo.Var(m.buses, m.hours, domain=pyo.NonNegativeReals)
    m.surplus_mw = pyo.Var(m.buses, m.hours, domain=pyo.NonNegativeReals)

    def demand_mw(b: str, t: int) -> Term:
        return m.param.load_mw[b, t] - m.supply_mw["load", b, t]

    def generation_mw(b: str, t: int) -> Term:
        return m.supply_mw["generation", b, t] + m.param.must_take_mw[b, t]

    @m.Constraint(m.buses, m.hours)
    def unserved_limit(m: Model, b: str, t: int) -> Term:
        """No more load is shed, or met by demand response, than there is."""
        responding = [g for g, unit in demand_response if bus_of(unit, system) == b]
        return m.unserved_mw[b, t] + sum(m.output_mw[g, t] for g in responding) <= demand_mw(b, t)

    @m.Constraint(m.buses, m.hours)
    def energy_balance(m: Model, b: str, t: int) -> Term:
        """Supply less exports equals the load that is served plus the surplus that nothing can absorb."""
        supply = generation_mw(b, t) + m.supply_mw["storage", b, t]
        return supply - m.export_mw[b, t] + m.unserved_mw[b, t] - m.surplus_mw[b, t] == demand_mw(b, t)

    @m.Constraint(m.buses if system.network else [], m.hours)
    def surplus_limit(m: Model, b: str, t: int) -> Term:
        """Surplus is dumped where it is made, so that it cannot act as a load that eases a line."""
        return m.surplus_mw[b, t] <= generation_mw(b, t)

    expected_mw = system.forecast.available_mw if system.forecast else system.available_mw
    most_mw = sum(unit.max_mw for unit in system.units) + sum(
        max(system.available_mw[plant.name].max(), expected_mw[plant.name].max()) for plant in system.renewables
    )

    @m.Constraint(storage, m.hours)
    def storage_surplus(m: Model, s: str, b: str, t: int) -> Term:
        """Storage does not discharge into a surplus, which its losses could then burn off over several hours."""
        return m.surplus_mw[b, t] <= float(most_mw + 1) * m.charging[s, t]


DECLARATION = Declaration(add_to, supply=None, reserve_offers=None, cluster_key=None, holds_reserve_alone=None)
