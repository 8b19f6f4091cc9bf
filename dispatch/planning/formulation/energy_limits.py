"""The cost of fuel, and the limits on totals: energy budgets, fuel contracts, the renewable target and the CO2 cap."""

import numpy as np

from dispatch.model.formulation.pyomo_types import Term
from dispatch.model.inputs.energy_limits import USUAL_MMBTU_PER_MWH
from dispatch.periods import periods_of
from dispatch.planning.formulation.ledger import Ledger
from dispatch.planning.grid import CO2_CAP, RENEWABLE_TARGET, PlanningGrid
from dispatch.planning.hour_model import HourModel, Total
from dispatch.soft_constraints import OVERRUN_PER_UNSERVED
from systems.arrays import Floats, Ints


def add_to(hour: HourModel, grid: PlanningGrid, ledger: Ledger) -> None:
    system = grid.system
    for name, mmbtu in ledger.burnt_mmbtu.items():
        hour.costs_usd.append(hour.series(system.fuel_usd_per_mmbtu[name]) * mmbtu)
        shape = system.fuel_price_shapes.get(name)
        hour.reported["burnt_mmbtu", name] = mmbtu
        hour.reported["paid_mmbtu", name] = mmbtu if shape is None else hour.series(shape) * mmbtu
    hour.costs_usd.append(ledger.om_usd)
    hour.reported["om_usd", ""] = ledger.om_usd
    hour.reported["non_renewable_mwh", ""] = ledger.non_renewable_mw
    _add_budgets(hour, grid, ledger)
    _add_contracts(hour, grid, ledger)
    _add_targets(hour, grid, ledger)


def _periods(grid: PlanningGrid, period: str) -> tuple[Ints, Floats]:
    """Each hour's period, and its share of a whole one."""
    _, number, share = periods_of(grid.system.times, period, grid.span)
    return number, share / np.bincount(number)[number]


def _poor_mmbtu_per_mwh(ledger: Ledger) -> float:
    """A heat rate that is worse than any unit's."""
    rates = (1.1 * one.technology.most_mmbtu_per_mwh for one in ledger.running.values())
    return max([2 * USUAL_MMBTU_PER_MWH, *rates])


def _add_budgets(hour: HourModel, grid: PlanningGrid, ledger: Ledger) -> None:
    m, system, rules = hour.m, grid.system, grid.system.rules
    for budget in system.budgets:
        period, share = _periods(grid, budget.period)
        holds = np.asarray((system.times.month == budget.month) | (budget.month is None))
        made_mw = sum(one.output_mw for g, one in ledger.running.items() if g in budget.resources)
        made_mw = hour.series(holds) * (
            made_mw + sum(m.discharge_mw[s] for s in budget.resources if s in m.discharge_mw)
        )
        allowed, hour.reported["budget_mwh", budget.name] = hour.series(holds * share), made_mw
        if set(budget.resources) == set(grid.with_twins(budget.resources[0])):  # its own grows with a resource
            allowed *= sum(hour.size(("mwh" if r in m.discharge_mw else "mw", r)) for r in budget.resources)
        if budget.min_mwh:
            excess = budget.min_mwh * allowed - made_mw
            hour.totals["budget_under", budget.name] = Total(excess, period, rules.budget_shortfall_usd_per_mwh)
        if budget.max_mwh is not None:
            usd = OVERRUN_PER_UNSERVED * rules.unserved_usd_per_mwh
            hour.totals["budget_over", budget.name] = Total(made_mw - budget.max_mwh * allowed, period, usd)


def _add_contracts(hour: HourModel, grid: PlanningGrid, ledger: Ledger) -> None:
    system, (year, share) = grid.system, _periods(grid, "year")
    for name, fuel in system.fuels.items():
        burnt_mmbtu, size = ledger.burnt_mmbtu.get(name, 0), hour.size(("fuel", name))
        if fuel.take_or_pay_mmbtu_per_year:
            due_mmbtu = hour.series(fuel.take_or_pay_mmbtu_per_year * share) * size
            hour.totals["untaken", name] = Total(due_mmbtu - burnt_mmbtu, year, fuel.price_usd_per_mmbtu)
        if fuel.max_mmbtu_per_year is not None:
            most_mmbtu = fuel.max_mmbtu_per_year * share
        elif ("fuel", name) in grid.chosen:  # once it is open, more than the whole load could burn
            most_mmbtu = 1.5 * _poor_mmbtu_per_mwh(ledger) * np.maximum(system.load_mw, system.load_mw.mean())
        else:
            continue
        excess = burnt_mmbtu - hour.series(most_mmbtu) * size
        hour.totals["fuel_over", name] = Total(excess, year, system.rules.unserved_usd_per_mwh)


def _add_targets(hour: HourModel, grid: PlanningGrid, ledger: Ledger) -> None:
    """Load that is shed counts as if fossil fuel had served it, so shedding is no way to meet a target."""
    system, rules = grid.system, grid.system.rules
    (_, share), whole = _periods(grid, "year"), np.zeros(len(system.times), dtype=np.int64)
    usd = grid.target_price_factor * rules.unserved_usd_per_mwh
    responding = (one.output_mw for one in ledger.running.values() if one.technology.unit.kind == "demand_response")
    hour.reported["demand_response_mwh", ""] = responded_mw = sum(responding)
    if rules.min_renewable_share:
        # The share is taken of load, and not of generation, to which energy wasted in storage would add.
        allowed_mw = (1 - rules.min_renewable_share) * (hour.series(system.load_mw) - responded_mw)
        hour.totals[RENEWABLE_TARGET] = Total(ledger.non_renewable_mw + ledger.unserved_mw - allowed_mw, whole, usd)
    kg = {name: system.fuels[name].kg_per_mmbtu.get("co2", 0) for name in ledger.burnt_mmbtu}
    co2_t: Term = sum(kg[name] / 1000 * mmbtu for name, mmbtu in ledger.burnt_mmbtu.items())
    hour.reported["co2_t", ""] = co2_t
    if rules.max_co2_t is not None:
        shed_t = _poor_mmbtu_per_mwh(ledger) * max(kg.values(), default=0) / 1000 * ledger.unserved_mw
        hour.totals[CO2_CAP] = Total(co2_t + shed_t - hour.series(rules.max_co2_t * share), whole, usd)
