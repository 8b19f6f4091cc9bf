"""The rows of changes.csv that have the dispatch run a chosen plan as the planning model meant it to."""

from collections.abc import Iterator

from dispatch.expansion.problem import Problem
from dispatch.expansion.search import Trial
from dispatch.expansion.targets import Targets
from systems.fields import FieldValue
from systems.plans.plan import Plan
from systems.plans.settings import Change, number_text

# Storage is told where to start the year only if that moves this share of the load.
LARGE_SHARE = 5e-4


def guidance(problem: Problem, targets: Targets, best: Trial) -> list[Change]:
    plan, rows = problem.plan_of(best.x), list[Change]()
    systems = [year.grid.system for year in problem.years.values()]
    if any(system.storage or system.budgets or system.contracts for system in systems):
        rows += _set(plan, plan.horizon[0], "dispatch.mid_term", True, "So that the dispatch looks over the whole year")
    for year in problem.years:
        for key, value in targets[year]._asdict().items():
            rows += _set(plan.with_changes(rows), year, f"dispatch.{key}", value, "The target, for the dispatch")
        rows += _starting_levels(problem, plan.with_changes(rows), year, best)
    return rows


def _starting_levels(problem: Problem, plan: Plan, year: int, best: Trial) -> Iterator[Change]:
    """In the planning model the year is a cycle, so storage starts it at whichever level it ends at."""
    operated, fleet = (
        problem.years[year],
        plan.base.as_read and plan.base.as_read.members(plan.base.settings.fleet.resources),
    )
    grid, sizes = operated.grid, dict(zip(operated.grid.chosen, operated.sizes.at(best.x), strict=True))
    for device in grid.system.storage:
        energy_mwh = device.energy_mwh * sizes.get(("mwh", device.name), 1)
        if energy_mwh > 0 and device.name not in (fleet or ()) and ("storage", device.name) in plan.timeline.originals:
            level = best.operations[year].last_stored_mwh[device.name] / energy_mwh
            level = min(max(round(level, 9), device.min_soc), device.max_soc)
            stated = plan.timeline.number(("storage", device.name), "initial_soc", year)
            if abs(level - stated) * energy_mwh > LARGE_SHARE * grid.system.load_mw[grid.span].sum():
                yield from _set(
                    plan, year, "storage.initial_soc", level, "The level at which the year ends", device.name
                )


def _set(plan: Plan, year: int, key: str, value: FieldValue, note: str, name: str = "") -> list[Change]:
    """Nothing if it is so already, or if the user sets it in that year."""
    table, _, column = key.partition(".")
    is_written = any(e.year == year and e.element == (table, name) and column in e.values for e in plan.timeline.edits)
    if is_written or plan.timeline.cell((table, name), column, year) == value:
        return []
    text = "true" if value is True else number_text(value) if isinstance(value, float) else ""
    cells = {"key": key, "value": text, "names": (name,) * bool(name), "step": False if name else None, "note": note}
    return [Change.model_construct(year=year, plans=(plan.name,), action="set").model_copy(update=cells)]
