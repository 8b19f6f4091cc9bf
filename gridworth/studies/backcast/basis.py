"""Which records prove nothing, because the case is told the answer."""

import numpy as np

from dispatch.audit.hours import periods
from gridworth.results.schema.backcast import Basis
from gridworth.studies.backcast.pairs import Pair, Simulated, by_fuel
from systems.arrays import Flags
from systems.system import years_spanned

# Where the dispatch can move less than this share of a total, the total is as good as given.
LEEWAY = 0.01


def basis_of(pair: Pair, run: Simulated) -> tuple[Basis, str]:
    """With the reason, unless it is a test."""
    system, record = run.system, pair.record
    if record.quantity == "price" and record.of[0] in system.fuels:
        return "input", "A fuel's price is an input."
    if record.quantity == "fuel" and _is_held_by_contract(pair, run):
        return "balance", "The fuel's contract or its supply gives this total."
    if record.quantity != "output" or not pair.parts:
        return "test", ""
    given = {name for name in system.capacity_mw if _is_given(name, run)}
    if given.issuperset(pair.resources):
        return "input", "The case gives this output. The dispatch can at most curtail it."
    spent = _spent_budgets(run)
    if given.union(*(names for names in spent if names <= set(pair.resources))).issuperset(pair.resources):
        return "balance", "A budget gives this total. The dispatch chooses only its hours."
    given = given.union(*(names for names in spent if names.isdisjoint(pair.resources)))
    rest = system.capacity_mw.keys() - {name for name, fuel in pair.parts if fuel is None}
    if not rest:
        return "balance", "This is the load, which is an input."
    plants = [plant.name for plant in system.renewables if plant.name in rest]
    hours, output_mw = run.schedule.hours, run.schedule.output_mw
    moved_mwh = sum(system.available_mw[name][hours].sum() - output_mw[name].sum() for name in plants)
    moved_mwh += np.abs(output_mw[sorted(rest - given)].to_numpy()).sum()
    if given.issuperset(unit.name for unit in system.units if unit.name in rest) and (
        moved_mwh < LEEWAY * abs(pair.simulated.sum())
    ):
        return "balance", "This is the load less output that the case gives, so the dispatch had no choice."
    return "test", ""


def _is_given(name: str, run: Simulated) -> bool:
    """A plant with a profile, or a unit that its limits or its budgets hold to one figure."""
    system = run.system
    if name in system.available_mw:
        return True
    if not (unit := next((unit for unit in system.units if unit.name == name), None)):
        return False
    least_mw, most_mw = np.maximum(system.least.get(name, 0), unit.min_mw), system.most.get(name, unit.max_mw)
    if unit.must_run and np.sum(most_mw - least_mw) <= LEEWAY * np.sum(most_mw):
        return True
    months = {
        budget.month
        for budget in system.budgets
        if budget.resources == (name,)
        and budget.max_mwh is not None
        and budget.min_mwh >= (1 - LEEWAY) * budget.max_mwh
    }
    return None in months or months.issuperset(run.times.month)


def _is_held_by_contract(pair: Pair, run: Simulated) -> bool:
    """Whether it is all the burning of one fuel, and the run burns just what it must or all that it can."""
    system = run.system
    mmbtu_per_year = pair.simulated.sum() / years_spanned(run.times)
    return any(
        by_fuel(pair.parts, system) == {(unit.name, fuel.name) for unit in system.units if fuel.name in unit.fuels}
        for fuel in system.contracts
        for limit in (fuel.take_or_pay_mmbtu_per_year, fuel.max_mmbtu_per_year)
        if limit and abs(mmbtu_per_year - limit) <= LEEWAY * limit
    )


def _spent_budgets(run: Simulated) -> list[frozenset[str]]:
    """The sets of units that are at a budget's limit all through the run, as a dam with free water is."""
    system, is_held = run.system, dict[frozenset[str], Flags]()
    units = {unit.name for unit in system.units}
    for budget in (budget for budget in system.budgets if units.issuperset(budget.resources)):
        output_mw = run.schedule.output_mw[list(budget.resources)].to_numpy().sum(axis=1)
        held = is_held.setdefault(frozenset(budget.resources), np.zeros(output_mw.size, dtype=bool))
        limits_mwh = budget.min_mwh or None, budget.max_mwh
        for hours, whole_h in periods(system, run.schedule, budget.period):
            whole_mwh = output_mw[hours].sum() * whole_h / hours.size
            if budget.month in (None, system.times[run.schedule.hours.start + hours[0]].month):
                held[hours] |= any(abs(whole_mwh - mwh) <= LEEWAY * mwh + 1e-6 for mwh in limits_mwh if mwh is not None)
    return [names for names, held in is_held.items() if held.all()]
