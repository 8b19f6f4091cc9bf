"""Curtailment of renewable plants, down to the output that must be taken."""

from collections.abc import Iterator

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration, Supply
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem


def add_to(m: Model, agg: AggregatedSystem) -> None:
    m.param.available_mw = pyo.Var(m.curtailment_groups, m.hours)

    m.curtailed_mw = pyo.Var(m.curtailment_groups, m.hours, domain=pyo.NonNegativeReals)

    @m.Constraint(m.curtailment_groups, m.hours)
    def renewable_output(m: Model, p: int, t: int) -> Term:
        """No more is curtailed than is available above what must be taken."""
        return m.curtailed_mw[p, t] <= m.param.available_mw[p, t]


def supply(m: Model, agg: AggregatedSystem) -> Iterator[Supply]:
    def of(p: int, bus: str) -> Supply:
        def available_mw(t: int) -> Term:
            return m.param.available_mw[p, t]

        return Supply("generation", bus, lambda t: available_mw(t) - m.curtailed_mw[p, t], available_mw)

    return (of(p, group.bus) for p, group in enumerate(agg.curtailment_groups))


DECLARATION = Declaration(add_to, supply=supply, reserve_offers=None, cluster_key=None, holds_reserve_alone=None)
