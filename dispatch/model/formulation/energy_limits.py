"""Limits on energy or fuel over a day, a month or a year, of which a window sees only a part.

A running total is settled in each hour that ends a period, and in the window's last hour. A budget counts in MWh, and
a fuel's contract in MMBtu.
"""

from collections.abc import Hashable

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.inputs.unit_clusters import UnitCluster
from systems.system import System


def add_to(m: Model, agg: AggregatedSystem) -> None:
    limits = dict(enumerate(agg.energy_limits))
    floored = [k for k in limits if limits[k].least]
    capped = [k for k in limits if limits[k].most is not None]

    m.energy_limits = pyo.Set(initialize=list(limits))
    m.param.used_before = pyo.Var(m.energy_limits)
    m.param.most_settled = pyo.Var(m.energy_limits, m.hours)
    m.param.most_carried = pyo.Var(m.energy_limits, m.hours)
    m.param.due = pyo.Var(m.energy_limits, m.hours)
    m.param.paced = pyo.Var(m.energy_limits, m.hours)
    m.param.allowed = pyo.Var(m.energy_limits, m.hours)

    m.settled = pyo.Var(m.energy_limits, m.hours, domain=pyo.NonNegativeReals)
    m.carried = pyo.Var(m.energy_limits, m.hours, domain=pyo.NonNegativeReals)
    m.ahead = pyo.Var(capped, m.hours, domain=pyo.NonNegativeReals)
    m.untaken_mmbtu = pyo.Var([k for k in floored if limits[k].is_fuel], m.hours, domain=pyo.NonNegativeReals)

    def counted(k: int, t: int) -> Term:
        if limits[k].is_fuel:
            return m.burnt_mmbtu[limits[k].name, t]
        made_mw = sum(m.output_mw[g, t] for g in agg.clusters if g in limits[k].resources)
        return made_mw + sum(m.discharge_mw[s, t] for s in m.storage if s in limits[k].resources)

    @m.Constraint(m.energy_limits, m.hours)
    def budget_total(m: Model, k: int, t: int) -> Term:
        """The total grows by its units' output and its storage's discharge, or by the fuel burnt."""
        before = m.carried[k, t - 1] if t else m.param.used_before[k]
        return m.settled[k, t] + m.carried[k, t] == before + counted(k, t)

    @m.Constraint(m.energy_limits, ["settled", "carried"], m.hours)
    def budget_period(m: Model, k: int, way: str, t: int) -> Term:
        """In each hour all of it is settled, or all of it is carried."""
        if way == "settled":
            return m.settled[k, t] <= m.param.most_settled[k, t]
        return m.carried[k, t] <= m.param.most_carried[k, t]

    @m.Constraint([k for k in floored if not limits[k].is_fuel], m.hours)
    def budget_minimum(m: Model, k: int, t: int) -> Term:
        """It reaches the share of the minimum that is due by then."""
        return m.settled[k, t] + m.rule_shortfall["budget_under", limits[k].name, t] >= m.param.due[k, t]

    @m.Constraint([k for k in floored if limits[k].is_fuel], m.hours)
    def take_or_pay(m: Model, k: int, t: int) -> Term:
        """Fuel that is due by then is burnt, or paid for unburnt."""
        return m.settled[k, t] + m.untaken_mmbtu[k, t] >= m.param.due[k, t]

    @m.Constraint(capped, m.hours)
    def budget_pace(m: Model, k: int, t: int) -> Term:
        """It runs ahead of that share of the maximum only at a price."""
        return m.settled[k, t] - m.ahead[k, t] <= m.param.paced[k, t]

    @m.Constraint([k for k in capped if not limits[k].is_fuel], m.hours)
    def budget_maximum(m: Model, k: int, t: int) -> Term:
        """It stays within the period's maximum."""
        return m.settled[k, t] - m.rule_shortfall["budget_over", limits[k].name, t] <= m.param.allowed[k, t]

    @m.Constraint([k for k in capped if limits[k].is_fuel], m.hours)
    def supply_cap(m: Model, k: int, t: int) -> Term:
        """No more is burnt in a year than can be supplied."""
        return m.settled[k, t] - m.rule_shortfall["fuel_over", limits[k].name, t] <= m.param.allowed[k, t]


def cluster_key(one: UnitCluster, system: System) -> Hashable:
    return tuple(one.unit.name in budget.resources for budget in system.budgets)


DECLARATION = Declaration(add_to, supply=None, reserve_offers=None, cluster_key=cluster_key, holds_reserve_alone=None)
