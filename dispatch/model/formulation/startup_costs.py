"""Start-up costs, hot, warm and cold: the matching formulation of Knueven, Ostrowski and Watson (2020).

Each start is charged as the coldest, less what it saves by being matched with a recent stop.
"""

import math
from collections.abc import Hashable

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.inputs.unit_clusters import ALONE, UnitCluster
from systems.system import System
from systems.units import StartType


def add_to(m: Model, agg: AggregatedSystem) -> None:
    clusters = agg.clusters
    thresholds = [(g, k) for g in clusters for k in range(1, len(clusters[g].start_types))]
    timed = [g for g in clusters if clusters[g].depends_on_start_hour]
    forced = [g for g in timed if clusters[g].must_be_on.any() or clusters[g].unavailable.any()]

    m.param.off_briefly = pyo.Var(thresholds, m.hours)
    m.param.may_stop = pyo.Var(m.units)

    # Pairing each start with one stop gives a tighter relaxation than counting stops.
    lags = {g: _brief_lags(clusters[g], agg.horizon_h) for g, _ in thresholds}
    m.restart = pyo.Var(
        [(g, lag, t) for g in lags for lag in lags[g] for t in m.hours if t >= lag], domain=pyo.NonNegativeReals
    )
    m.first_restart = pyo.Var(thresholds, m.hours, bounds=(0, 1))

    def hotter(g: str, t: int) -> list[tuple[StartType, Term]]:
        """Each way for a start in this hour not to be the coldest."""
        types = clusters[g].start_types
        after_a_stop = [
            (clusters[g].unit.start_after(lag), m.restart[g, lag, t]) for lag in lags.get(g, ()) if lag <= t
        ]
        return after_a_stop + [(types[k - 1], m.first_restart[g, k, t]) for k in range(1, len(types))]

    def charged(g: str, t: int, measure: str) -> Term:
        coldest = getattr(clusters[g].start_types[-1], measure)
        return coldest * m.starts[g, t] - sum((coldest - getattr(kind, measure)) * way for kind, way in hotter(g, t))

    m.start_fuel_mmbtu = pyo.Expression(m.units, m.hours, rule=lambda m, g, t: charged(g, t, "fuel_mmbtu"))
    m.start_cost_usd = pyo.Expression(m.units, m.hours, rule=lambda m, g, t: charged(g, t, "cost_usd"))

    @m.Constraint(list(lags), ["start", "stop"], m.hours)
    def start_type(m: Model, g: str, change: str, t: int) -> Term:
        """A start is hot or warm only if it is paired with a recent stop, and each stop serves one start."""
        if change == "start":
            return sum(way for _, way in hotter(g, t)) <= m.starts[g, t]
        return sum(m.restart[g, lag, t + lag] for lag in lags[g] if t + lag < agg.horizon_h) <= m.stops[g, t]

    @m.Constraint(thresholds, m.hours)
    def first_start_type(m: Model, g: str, k: int, t: int) -> Term:
        """Or if the unit stopped that recently before the window."""
        return m.first_restart[g, k, t] <= m.param.off_briefly[g, k, t]

    @m.Constraint([g for g in timed if not clusters[g].unit.must_run])
    def first_stop(m: Model, g: str) -> Term:
        """A unit stops in the first hour only if it is known to have been on, and within its shut-down limit."""
        return m.stop[g, 0] <= m.param.may_stop[g]

    @m.Constraint(forced, ["start", "stop"], m.hours)
    def real_change(m: Model, g: str, change: str, t: int) -> Term:
        """A unit that starts is on, and one that stops is off. Elsewhere the minimum times see to this."""
        if not (
            clusters[g].unit.must_run or clusters[g].must_be_on.any()
        ):  # then only on outage, where a bound does it
            return m.start[g, t] <= 1 - m.param.unavailable[g, t] if change == "start" else pyo.Constraint.Skip
        return m.starts[g, t] <= m.on[g, t] if change == "start" else m.stops[g, t] <= 1 - m.on[g, t]


def _brief_lags(cluster: UnitCluster, horizon_h: int) -> range:
    """The hours off after which a start is not yet the coldest."""
    return range(
        1 if cluster.must_be_on.any() else cluster.min_down_h,
        min(math.ceil(cluster.start_types[-1].after_h), horizon_h),
    )


def cluster_key(one: UnitCluster, system: System) -> Hashable:
    """The cost of a start depends on which unit it is, and so on how long that one was off."""
    return ALONE if len(one.start_types) > 1 else None


DECLARATION = Declaration(add_to, supply=None, reserve_offers=None, cluster_key=cluster_key, holds_reserve_alone=None)
