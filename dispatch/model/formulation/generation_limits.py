"""Generation limits: a unit's output is its minimum, plus a variable for each segment of its fuel curve.

Output above minimum is Garver's (1962) variable, and each segment is bounded by commitment as in Wu (2016).
"""

from collections.abc import Iterator

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration, Supply
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem, bus_of
from systems.units import Unit


def add_to(m: Model, agg: AggregatedSystem) -> None:
    clusters = agg.clusters
    segments = [(g, k) for g in clusters for k in range(len(clusters[g].segments))]
    nonconvex = [(g, k) for g in clusters for k in clusters[g].nonconvex_segments]

    m.segment_mw = pyo.Var(segments, m.hours, domain=pyo.NonNegativeReals)
    m.segment_open = pyo.Var(nonconvex, m.hours, domain=pyo.Binary)

    @m.Expression(m.units, m.hours)
    def above_min_mw(m: Model, g: str, t: int) -> Term:
        return sum(m.segment_mw[g, k, t] for k in range(len(clusters[g].segments)))

    @m.Expression(m.units, m.hours)
    def output_mw(m: Model, g: str, t: int) -> Term:
        return clusters[g].unit.min_mw * m.on[g, t] + m.above_min_mw[g, t]

    # The other units have the tighter `start_stop_segments`.
    plain = [g for g in clusters if clusters[g].nonconvex_segments or not clusters[g].has_start_stop_limit]

    @m.Constraint([(g, k) for g in plain for k in range(len(clusters[g].segments))], m.hours)
    def output_limits(m: Model, g: str, k: int, t: int) -> Term:
        """A segment is open if the unit is on, or on a non-convex curve if the nearest binary at or below it is set."""
        below = [first for first in clusters[g].nonconvex_segments if first <= k]
        is_open = m.segment_open[g, below[-1], t] if below else m.on[g, t]
        return m.segment_mw[g, k, t] <= clusters[g].segments[k].width_mw * is_open


def supply(m: Model, agg: AggregatedSystem) -> Iterator[Supply]:
    def of(g: str, unit: Unit) -> Supply:
        bus = bus_of(unit, agg.system)
        return Supply("generation", bus, lambda t: m.output_mw[g, t], lambda t: unit.max_mw * m.on[g, t], unit=g)

    return (of(g, cluster.unit) for g, cluster in agg.clusters.items())


DECLARATION = Declaration(add_to, supply=supply, reserve_offers=None, cluster_key=None, holds_reserve_alone=None)
