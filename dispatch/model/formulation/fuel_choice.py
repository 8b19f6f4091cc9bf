"""Which fuels the units' heat comes from: a blend's fixed share, and for the rest one fuel or a choice."""

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem


def add_to(m: Model, agg: AggregatedSystem) -> None:
    units, fuel_choice_sets = (
        {g: cluster.unit for g, cluster in agg.clusters.items()},
        dict(enumerate(agg.fuel_choice_sets)),
    )
    burning = {fuel: [g for g, unit in units.items() if fuel in unit.fuels] for fuel in agg.system.fuels}

    m.chosen_mmbtu = pyo.Var(
        [(k, fuel) for k in fuel_choice_sets for fuel in fuel_choice_sets[k]], m.hours, domain=pyo.NonNegativeReals
    )

    def heat_mmbtu(g: str, t: int) -> Term:
        return m.running_fuel_mmbtu[g, t] + m.start_fuel_mmbtu[g, t]

    def fixed_share(g: str, fuel: str) -> float:
        unit = units[g]
        return unit.blend_share * (unit.blend_fuel == fuel) + (1 - unit.blend_share) * (unit.fuel_choices == (fuel,))

    @m.Expression(list(burning), m.hours)
    def burnt_mmbtu(m: Model, fuel: str, t: int) -> Term:
        fixed = sum(share * heat_mmbtu(g, t) for g in burning[fuel] if (share := fixed_share(g, fuel)))
        return fixed + sum(m.chosen_mmbtu[k, fuel, t] for k in fuel_choice_sets if fuel in fuel_choice_sets[k])

    @m.Constraint(list(fuel_choice_sets), m.hours)
    def fuel_choice(m: Model, k: int, t: int) -> Term:
        """The fuels chosen make up the heat that these units' blends leave."""
        left_mmbtu = sum(
            (1 - u.blend_share) * heat_mmbtu(g, t) for g, u in units.items() if u.fuel_choices == fuel_choice_sets[k]
        )
        return sum(m.chosen_mmbtu[k, fuel, t] for fuel in fuel_choice_sets[k]) == left_mmbtu


DECLARATION = Declaration(add_to, supply=None, reserve_offers=None, cluster_key=None, holds_reserve_alone=None)
