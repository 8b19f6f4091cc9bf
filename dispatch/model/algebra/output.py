"""What committed units make and burn: fuel curves and ramps."""

import pyomo.environ as pyo

from dispatch.model.algebra.kinds import Model, Term
from dispatch.model.layout import Layout


def add_to(m: Model, layout: Layout) -> None:
    twins = layout.twins
    segments = [(g, k) for g in twins for k in range(len(twins[g].segments))]
    dips = [(g, k) for g in twins for k in twins[g].dips]
    ramp_mw = {g: twin.ramp_mw_per_h for g, twin in twins.items() if twin.ramp_mw_per_h}

    m.given.least_above_min_before_mw = pyo.Var(m.units)
    m.given.most_above_min_before_mw = pyo.Var(m.units)

    m.segment_mw = pyo.Var(segments, m.hours, domain=pyo.NonNegativeReals)
    m.past_dip = pyo.Var(dips, m.hours, domain=pyo.Binary)

    @m.Expression(m.units, m.hours)
    def above_min_mw(m: Model, g: str, t: int) -> Term:
        return sum(m.segment_mw[g, k, t] for k in range(len(twins[g].segments)))

    @m.Expression(m.units, m.hours)
    def output_mw(m: Model, g: str, t: int) -> Term:
        return twins[g].unit.min_mw * m.on[g, t] + m.above_min_mw[g, t]

    @m.Expression(m.units, m.hours)
    def running_fuel_mmbtu(m: Model, g: str, t: int) -> Term:
        above_min = sum(part.mmbtu_per_mwh * m.segment_mw[g, k, t] for k, part in enumerate(twins[g].segments))
        return twins[g].min_fuel_mmbtu_per_h * m.on[g, t] + above_min

    @m.Constraint(segments, m.hours)
    def output_limits(m: Model, g: str, k: int, t: int) -> Term:
        """A segment of the fuel curve is open if the unit is on, and past the last dip below the segment."""
        below = [dip for dip in twins[g].dips if dip <= k]
        is_open = m.past_dip[g, below[-1], t] if below else m.on[g, t]
        return m.segment_mw[g, k, t] <= twins[g].segments[k].width_mw * is_open

    @m.Constraint([(g, dip, k) for g, dip in dips for k in range(dip)], m.hours)
    def fuel_curve(m: Model, g: str, dip: int, k: int, t: int) -> Term:
        """Where the curve is not convex, a cheaper segment opens only once those below it are full."""
        return m.segment_mw[g, k, t] >= twins[g].segments[k].width_mw * m.past_dip[g, dip, t]

    @m.Constraint(list(ramp_mw), m.hours)
    def ramp_up(m: Model, g: str, t: int) -> Term:
        """Output above minimum rises by at most the ramp limit."""
        before = m.above_min_mw[g, t - 1] if t else m.given.most_above_min_before_mw[g]
        return m.above_min_mw[g, t] - before <= ramp_mw[g] * (m.on[g, t] if t else 1)

    @m.Constraint(list(ramp_mw), m.hours)
    def ramp_down(m: Model, g: str, t: int) -> Term:
        """Output above minimum falls by at most the ramp limit, except into an outage."""
        before = m.above_min_mw[g, t - 1] if t else m.given.least_above_min_before_mw[g]
        limit = ramp_mw[g] * (m.on[g, t - 1] if t else 1)
        return before - m.above_min_mw[g, t] <= limit + twins[g].span_mw * m.given.blocked[g, t]
