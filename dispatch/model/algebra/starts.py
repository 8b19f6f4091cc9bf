"""Hot, warm and cold starts. Each start is charged as the coldest, less what it saves by being hotter."""

import math

import pyomo.environ as pyo

from dispatch.model.algebra.kinds import Model, Term
from dispatch.model.layout import Layout


def add_to(m: Model, layout: Layout) -> None:
    twins = layout.twins
    thresholds = [(g, k) for g in twins for k in range(1, len(twins[g].start_types))]
    particular = [g for g in twins if twins[g].is_slow or twins[g].start_types[1:]]
    forced = [g for g in particular if twins[g].needed.any() or twins[g].blocked.any()]

    m.given.off_briefly = pyo.Var(thresholds, m.hours)
    m.given.may_stop = pyo.Var(m.units)

    m.hotter = pyo.Var(thresholds, m.hours, domain=pyo.NonNegativeReals)

    def charged(g: str, t: int, measure: str) -> Term:
        amounts = [getattr(start, measure) for start in twins[g].start_types]
        savings = ((amounts[k] - amounts[k - 1]) * m.hotter[g, k, t] for k in range(1, len(amounts)))
        return amounts[-1] * m.starts[g, t] - sum(savings)

    m.start_fuel_mmbtu = pyo.Expression(m.units, m.hours, rule=lambda m, g, t: charged(g, t, "fuel_mmbtu"))
    m.start_cost_usd = pyo.Expression(m.units, m.hours, rule=lambda m, g, t: charged(g, t, "cost_usd"))

    @m.Constraint(thresholds, ["start", "stop"], m.hours)
    def start_type(m: Model, g: str, k: int, needs: str, t: int) -> Term:
        """A start is hotter than type k only if the unit stopped less than that type's time before."""
        if needs == "start":
            return m.hotter[g, k, t] <= m.starts[g, t]
        twin = twins[g]
        soonest_h = 1 if twin.needed.any() else twin.min_down_h
        recent = range(max(t - math.ceil(twin.start_types[k].after_h) + 1, 0), t - soonest_h + 1)
        return m.hotter[g, k, t] <= sum(m.stops[g, before] for before in recent) + m.given.off_briefly[g, k, t]

    @m.Constraint([g for g in particular if not twins[g].unit.must_run])
    def first_stop(m: Model, g: str) -> Term:
        """A unit stops in the first hour only if it is known to have been on, and within its shut-down limit."""
        return m.stop[g, 0] <= m.given.may_stop[g]

    @m.Constraint(forced, ["start", "stop"], m.hours)
    def real_change(m: Model, g: str, change: str, t: int) -> Term:
        """A unit that starts is on, and one that stops is off. Elsewhere the minimum times see to this."""
        return m.starts[g, t] <= m.on[g, t] if change == "start" else m.stops[g, t] <= 1 - m.on[g, t]
