"""Down reserve from curtailable plants."""

from collections.abc import Iterator

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration, ReserveOffer
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem


def add_to(m: Model, agg: AggregatedSystem) -> None:
    groups, down = agg.curtailment_groups, [r.name for r in agg.system.reserves if r.direction == "down"]
    offers = [(r, p) for r in down for p, group in enumerate(groups) if r in group.reserves]

    m.renewable_reserve_mw = pyo.Var(offers, m.hours, domain=pyo.NonNegativeReals)

    @m.Constraint(list(dict.fromkeys(p for _, p in offers)), m.hours)
    def renewable_footroom(m: Model, p: int, t: int) -> Term:
        """A curtailable plant's down reserve is its output."""
        held_mw = sum(m.renewable_reserve_mw[r, p, t] for r, holder in offers if holder == p)
        return held_mw <= m.param.available_mw[p, t] - m.curtailed_mw[p, t]


def reserve_offers(m: Model, agg: AggregatedSystem) -> Iterator[ReserveOffer]:
    yield ReserveOffer(m.renewable_reserve_mw, within_capacity=True)


DECLARATION = Declaration(
    add_to, supply=None, reserve_offers=reserve_offers, cluster_key=None, holds_reserve_alone=None
)
