"""Non-spinning reserve, from quick-start units that are off."""

from collections.abc import Iterator

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration, ReserveOffer
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem, non_spinning_mw


def add_to(m: Model, agg: AggregatedSystem) -> None:
    clusters, system = agg.clusters, agg.system
    reach_mw = {(r.name, g): mw for r in system.reserves for g in clusters if (mw := non_spinning_mw(clusters[g], r))}
    ready = [g for g in clusters if any(g == name for _, name in reach_mw)]

    m.param.in_min_down = pyo.Var(ready, m.hours)

    m.non_spinning_mw = pyo.Var(list(reach_mw), m.hours, domain=pyo.NonNegativeReals)

    def on_call(g: str, t: int) -> Term:
        """How many units the offers take up."""
        return sum(m.non_spinning_mw[r, g, t] / mw for (r, name), mw in reach_mw.items() if name == g)

    @m.Constraint(ready, m.hours)
    def standby(m: Model, g: str, t: int) -> Term:
        """A unit stands by only while it is off, and its minimum down time ends within the hour."""
        lately_stopped = sum(m.stops[g, h] for h in range(max(t + 2 - clusters[g].min_down_h, 0), t + 1))
        return on_call(g, t) <= clusters[g].count - m.on[g, t] - lately_stopped - m.param.in_min_down[g, t]

    @m.Constraint([g for g in ready if clusters[g].unavailable.any()], m.hours)
    def standby_outage(m: Model, g: str, t: int) -> Term:
        """Not on outage."""
        return on_call(g, t) <= 1 - m.param.unavailable[g, t]

    @m.Constraint([g for g in ready if g in system.most], m.hours)
    def standby_maximum(m: Model, g: str, t: int) -> Term:
        """And with no more than that hour's maximum."""
        return sum(m.non_spinning_mw[r, g, t] for r, name in reach_mw if name == g) <= m.param.most_mw[g, t]


def reserve_offers(m: Model, agg: AggregatedSystem) -> Iterator[ReserveOffer]:
    """A unit that is off has no committed capacity."""
    yield ReserveOffer(m.non_spinning_mw, within_capacity=False)


DECLARATION = Declaration(
    add_to, supply=None, reserve_offers=reserve_offers, cluster_key=None, holds_reserve_alone=None
)
