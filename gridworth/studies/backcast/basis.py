"""Which records prove nothing, because the case is told the answer."""

import numpy as np

from gridworth.results.schema.backcast import Basis
from gridworth.studies.backcast.pairs import Pair, Simulated

# Where the dispatch can move less than this share of a total, the total is as good as given.
LEEWAY = 0.01


def basis_of(pair: Pair, run: Simulated) -> tuple[Basis, str]:
    """With the reason, unless it is a test."""
    system, record = run.system, pair.record
    if record.quantity == "price" and record.of[0] in system.fuels:
        return "input", "A fuel's price is an input."
    if record.quantity != "output" or not pair.parts:
        return "test", ""
    given = {name for name in system.capacity_mw if _is_given(name, run)}
    if given.issuperset(pair.resources):
        return "input", "The case gives this output. The dispatch can at most curtail it."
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
    return any(
        budget.resources == (name,) and budget.max_mwh is not None and budget.min_mwh >= (1 - LEEWAY) * budget.max_mwh
        for budget in system.budgets
    )
