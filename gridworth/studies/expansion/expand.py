"""Every plan's least-cost builds, and the plans compared. Also how chosen plans join a study's summary and tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from gridworth.execution.runner import Runner
from gridworth.results.layout import plan_folder, without_fleet_folder
from gridworth.results.schema.chosen_plan import ExpandedPlanSummary
from gridworth.results.schema.runs import RunSummary
from gridworth.results.schema.study import PlanSummary
from gridworth.studies.expansion.chosen_plan import ChosenPlan, choose
from gridworth.studies.expansion.simulation import PlanSimulator
from gridworth.studies.expansion.summaries import builds_of, choice_summary, expanded_summary
from gridworth.studies.expansion.tables import changes_table, choice_tables, cost_tables, renumber_rows, runs_of
from gridworth.studies.expansion.warnings import choice_warnings, close_calls, simulated_warnings
from gridworth.studies.merge_warnings import common_then_own
from gridworth.studies.plan_comparison import PlanComparison, compare_costs
from gridworth.studies.plan_warnings import missing_costs
from gridworth.studies.summaries import StudyTables, comparison_tables, under
from systems.plans.plan import Plan
from systems.result_warning import ResultWarning
from valuation.valued_case import ValuedCase


@dataclass(frozen=True)
class Expansion:
    chosen: dict[str, ChosenPlan]
    comparison: PlanComparison
    warnings: list[ResultWarning]

    @property
    def summaries(self) -> dict[str, ExpandedPlanSummary]:
        return {name: expanded_summary(one) for name, one in self.chosen.items()}


def run_expansion(
    case: ValuedCase, plans: Sequence[Plan], without_fleet: bool, span: range, exact: bool, runner: Runner
) -> Expansion:
    chosen = {}
    for plan in plans:
        simulator = PlanSimulator(case, span, exact, runner, plan.name + " without the fleet" * without_fleet)
        chosen[plan.name] = choose(plan.without_fleet() if without_fleet else plan, simulator)
    base, first = next(iter(chosen.items()))
    compared = compare_costs(case, first.terms[0], {name: one.simulated for name, one in chosen.items()}, runner)
    chosen = {name: replace(one, simulated=compared.costs[name]) for name, one in chosen.items()}
    said = {
        name: [*choice_warnings(one), *simulated_warnings(one), *missing_costs(one.plan, one.simulated)]
        for name, one in chosen.items()
    }
    own = common_then_own(said, lambda one, name: one.within(f"{name}: ", plan=name))
    return Expansion(
        chosen, compared, [*compared.warnings, *close_calls(chosen, compared.differences, base, case.currency), *own]
    )


def expansion_tables(case: ValuedCase, found: Expansion) -> tuple[dict[str, RunSummary], StudyTables]:
    runs = dict[str, RunSummary]()
    tables = StudyTables(
        {"changes": changes_table(case, found.chosen.values())} | comparison_tables(found.comparison), {}
    )
    for name, one in found.chosen.items():
        _add(one, plan_folder(True, name), runs, tables)
    renumber_rows(case, list(found.chosen.values()), [plan_folder(True, name) for name in found.chosen], tables.at_hand)
    return runs, tables


def add_chosen(
    case: ValuedCase,
    chosen: Mapping[str, tuple[ChosenPlan, ChosenPlan]],
    plans: dict[str, PlanSummary],
    runs: dict[str, RunSummary],
    tables: StudyTables,
) -> None:
    """To a study's. `case` is as it was read."""
    tables.at_hand["changes"] = changes_table(case, (ours for ours, _ in chosen.values()))
    for name, (ours, theirs) in chosen.items():
        plans[name] |= {
            "builds": builds_of(ours),
            "expansion": choice_summary(ours),
            "without_fleet": expanded_summary(theirs),
        }
        tables.at_hand.update(under(plan_folder(True, name), choice_tables(ours)))
        tables.at_hand[f"{without_fleet_folder(name)}changes"] = changes_table(case, [theirs])
        _add(theirs, without_fleet_folder(name), runs, tables)
        renumber_rows(case, [theirs], [without_fleet_folder(name)], tables.at_hand)
    renumber_rows(
        case, [ours for ours, _ in chosen.values()], [plan_folder(True, name) for name in chosen], tables.at_hand
    )


def _add(chosen: ChosenPlan, folder: str, runs: dict[str, RunSummary], tables: StudyTables) -> None:
    summaries, later = runs_of(chosen, folder)
    runs.update(summaries)
    tables.later.update(later)
    tables.at_hand.update(under(folder, choice_tables(chosen) | cost_tables(chosen)))
