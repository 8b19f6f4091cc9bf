"""Flexible load, which can be served earlier or later."""

from collections.abc import Iterator

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration, Supply
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem, bus_of


def add_to(m: Model, agg: AggregatedSystem) -> None:
    m.param.own_draw_mw = pyo.Var(m.loads, m.hours)
    m.param.spare_draw_mw = pyo.Var(m.loads, m.hours)
    m.param.least_owed_mwh = pyo.Var(m.loads, m.hours)
    m.param.most_owed_mwh = pyo.Var(m.loads, m.hours)
    m.param.owed_before_mwh = pyo.Var(m.loads)

    m.less_mw = pyo.Var(m.loads, m.hours, domain=pyo.NonNegativeReals)
    m.more_mw = pyo.Var(m.loads, m.hours, domain=pyo.NonNegativeReals)
    m.owed_mwh = pyo.Var(m.loads, m.hours)

    @m.Constraint(m.loads, ["less", "more"], m.hours)
    def shift_power(m: Model, f: str, way: str, t: int) -> Term:
        """It draws from nothing up to what is plugged in."""
        if way == "less":
            return m.less_mw[f, t] <= m.param.own_draw_mw[f, t]
        return m.more_mw[f, t] <= m.param.spare_draw_mw[f, t]

    @m.Constraint(m.loads, m.hours)
    def shift_energy(m: Model, f: str, t: int) -> Term:
        """What it does not draw in its own hour is owed to it."""
        before = m.owed_mwh[f, t - 1] if t else m.param.owed_before_mwh[f]
        return m.owed_mwh[f, t] == before + m.less_mw[f, t] - m.more_mw[f, t]

    @m.Constraint(m.loads, ["late", "early"], m.hours)
    def shift_time(m: Model, f: str, way: str, t: int) -> Term:
        """It is owed no more than its last delay_h hours' draw, and is ahead by no more than its next advance_h's."""
        if way == "late":
            return m.owed_mwh[f, t] <= m.param.most_owed_mwh[f, t]
        return m.owed_mwh[f, t] >= m.param.least_owed_mwh[f, t]


def supply(m: Model, agg: AggregatedSystem) -> Iterator[Supply]:
    def of(f: str, bus: str) -> Supply:
        return Supply("load", bus, lambda t: m.less_mw[f, t] - m.more_mw[f, t], lambda t: m.param.own_draw_mw[f, t])

    return (of(load.name, bus_of(load, agg.system)) for load in agg.system.flexible_loads)


DECLARATION = Declaration(add_to, supply=supply, reserve_offers=None, cluster_key=None, holds_reserve_alone=None)
