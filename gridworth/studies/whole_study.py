"""A study, with builds chosen first wherever a plan has candidates."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from gridworth.execution.process import import_pyomo
from gridworth.execution.runner import Runner
from gridworth.studies.study import StudyResult, run_study, study_plans
from systems.plans.plan import Plan
from valuation.valued_case import ValuedCase

if TYPE_CHECKING:
    from gridworth.studies.expansion.chosen_plan import ChosenPlan


@dataclass(frozen=True)
class WholeStudy:
    case: ValuedCase  # whose plans have what was chosen with the fleet
    study: StudyResult
    chosen: dict[str, tuple["ChosenPlan", "ChosenPlan"]]  # with the fleet and without, by each plan that has candidates


def run_whole_study(case: ValuedCase, plans: Sequence[Plan], span: range, exact: bool, runner: Runner) -> WholeStudy:
    if not any(plan.offers for plan in plans):
        return WholeStudy(case, run_study(study_plans(case, plans, span, exact), runner), {})
    import_pyomo()
    from gridworth.studies.expansion.long_run import run_long_run_study  # which loads Pyomo

    return WholeStudy(*run_long_run_study(case, plans, span, exact, runner))
