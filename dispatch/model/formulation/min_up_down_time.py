"""Minimum up time and minimum down time: the turn-on and turn-off inequalities of Rajan and Takriti (2005).

Each is written forward from the hour before the changes that it counts. With `transition` that is the same row.
"""

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.inputs.unit_clusters import UnitCluster
from systems.system import System


def add_to(m: Model, agg: AggregatedSystem) -> None:
    clusters, last = agg.clusters, agg.horizon_h - 1
    free = [g for g in clusters if not clusters[g].unit.must_run]
    can_be_forced_off = [g for g, t in m.forced_stop if t == 0]
    can_be_forced_on = [g for g, t in m.forced_start if t == 0]

    m.param.held_on = pyo.Var(m.units, m.hours)
    m.param.held_off = pyo.Var(m.units, m.hours)

    def anchors(length_h: int, forced: bool) -> list[int]:
        """The hours a, negative in the past, whose next `length_h` hours need a row.

        Spans that the window's end cuts short follow from the others, unless a change can be forced.
        """
        ending_inside = range(-length_h, last - length_h + 1)
        return sorted({*ending_inside, *(range(last) if forced else ())})

    def hours_after(a: int, length_h: int) -> range:
        return range(max(a + 1, 0), min(a + length_h, last) + 1)

    # A minimum of one hour only rules out a start and a stop together, so it needs rows only where those could pay.
    could_gain = {g for g in free if clusters[g].depends_on_start_hour or _gains_by_burning(clusters[g], agg.system)}
    stay_on = [g for g in free if clusters[g].min_up_h > 1 or g in could_gain]
    stay_off = [g for g in free if clusters[g].min_down_h > 1 or g in could_gain]

    @m.Constraint([(g, a) for g in stay_on for a in anchors(clusters[g].min_up_h, g in can_be_forced_off)])
    def min_up(m: Model, g: str, a: int) -> Term:
        """Only units that were on in hour a can choose to stop in the min_up_h hours after it."""
        length_h = clusters[g].min_up_h
        were_on = m.on[g, a] if a >= 0 else m.on_before[g] - m.param.held_on[g, a + length_h]
        return sum(m.stop[g, t] for t in hours_after(a, length_h)) <= were_on

    @m.Constraint([(g, a) for g in stay_off for a in anchors(clusters[g].min_down_h, g in can_be_forced_on)])
    def min_down(m: Model, g: str, a: int) -> Term:
        """Only units that were off in hour a can choose to start in the min_down_h hours after it."""
        length_h = clusters[g].min_down_h
        were_not_off = m.on[g, a] if a >= 0 else m.on_before[g] + m.param.held_off[g, a + length_h]
        return sum(m.start[g, t] for t in hours_after(a, length_h)) <= clusters[g].count - were_not_off


def _gains_by_burning(cluster: UnitCluster, system: System) -> bool:
    return any(
        system.fuels[fuel].take_or_pay_mmbtu_per_year or system.fuel_usd_per_mmbtu[fuel].min() < 0
        for fuel in cluster.unit.fuels
    )


DECLARATION = Declaration(add_to, supply=None, reserve_offers=None, cluster_key=None, holds_reserve_alone=None)
