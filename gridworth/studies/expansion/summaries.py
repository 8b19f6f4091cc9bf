"""A chosen plan as figures for a summary."""

from typing import Final

from dispatch.expansion.years import decision_years
from gridworth.results.json_values import plain
from gridworth.results.schema.chosen_plan import Builds, Choice, ExpandedPlanSummary, TargetFigures, YearCheck
from gridworth.studies.expansion.chosen_plan import ChosenPlan
from gridworth.studies.system_summary import system_summary
from systems.plans.settings import Change

RUNNING = [f"{part}_usd" for part in ("fuel", "take_or_pay", "variable_om", "emissions", "unserved")]
UNITS: Final = {"adequacy": "kW-year", "renewable": "MWh", "co2": "t"}


def expanded_summary(chosen: ChosenPlan) -> ExpandedPlanSummary:
    return {"builds": builds_of(chosen), "system": system_summary(chosen.simulated), **choice_summary(chosen)}


def builds_of(chosen: ChosenPlan) -> Builds:
    problem, timeline = chosen.problem, chosen.plan.timeline
    names = sorted({option.name for option in problem.options if option.kind == "mw"})
    builds: Builds = {str(y): {name: {"mw": 0.0, "mwh": 0.0} for name in names} for y in decision_years(problem.plan)}
    written = {edit.row for edit in problem.plan.written}
    for edit in (edit for edit in timeline.edits if edit.change.builds and edit.row not in written):
        size = timeline.vintage(edit).size
        builds[str(edit.year)][edit.element[1]] = {"mw": float(size.mw), "mwh": float(size.mwh)}
    return builds


def choice_summary(chosen: ChosenPlan) -> Choice:
    objective_usd, targets = chosen.outcome.best.usd, dict[str, TargetFigures]()
    for name, cost in (chosen.targets or {}).items():
        targets[name] = {
            "cost_usd": cost.usd,
            "cost_low_usd": cost.low_usd,
            "cost_high_usd": cost.high_usd,
            "shadow_price_usd": {str(year): usd for year, usd in cost.shadow_usd.items()},
            "unit": UNITS[name],  # type: ignore[typeddict-item]
        }
    choice: Choice = {
        "changes": [
            {key: cell for key, cell in row if cell != Change.model_fields[key].default} for row in chosen.rows
        ],
        "decision_years": decision_years(chosen.problem.plan),
        "objective_usd": objective_usd,
        "bound_usd": chosen.outcome.bound_usd,
        "gap_usd": chosen.gap_usd,
        "gap": chosen.gap_usd / (abs(objective_usd) or 1),
        "planned": system_summary(chosen.planned),
        "check": {str(year): check for year, check in year_checks(chosen).items()},
        "targets": targets,
        "corrections": list(chosen.corrections),
    }
    return plain(choice)


def year_checks(chosen: ChosenPlan) -> dict[int, YearCheck]:
    planned, simulated = (
        cost.table.assign(running_usd=cost.table[RUNNING].sum(axis=1)) for cost in (chosen.planned, chosen.simulated)
    )
    return {
        year: {
            "planned_running_usd": planned["running_usd"][year],
            "simulated_running_usd": simulated["running_usd"][year],
            "planned_total_usd": planned["total_usd"][year],
            "simulated_total_usd": simulated["total_usd"][year],
            "planned_curtailed_mwh": planned["curtailed_mwh"][year],
            "simulated_curtailed_mwh": simulated["curtailed_mwh"][year],
            "planned_renewable_share": planned["renewable_share"][year],
            "simulated_renewable_share": simulated["renewable_share"][year],
        }
        for year in chosen.problem.years
    }
