"""The value of one variant of a case: as it is given, along a written plan, or with builds chosen for it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import pandas as pd

from gridworth.execution.runner import Runner
from gridworth.results.layout import plan_folder
from gridworth.results.schema.study import PlanSummary
from gridworth.results.schema.valuation import ValuationSummary
from gridworth.studies.multi_year import PlanResult, PlanStudy
from gridworth.studies.summaries import plan_summaries, plan_summary, study_tables, year_tables
from gridworth.studies.valuation import value_as_given
from gridworth.studies.valuation_summary import valuation_summary, valuation_tables
from gridworth.studies.whole_study import WholeStudy
from systems.problems import InputError
from systems.result_warning import ResultWarning
from valuation.valued_case import ValuedCase


@dataclass(frozen=True)
class Valued:
    summary: PlanSummary | ValuationSummary
    tables: dict[str, pd.DataFrame]
    warnings: list[ResultWarning]
    simulations: tuple[str, ...] = ()  # the keys of its dispatches, which tell whether another variant's are the same


def as_given(case: ValuedCase, runner: Runner) -> Valued:
    valuation = value_as_given(case, runner)
    return Valued(valuation_summary(valuation), valuation_tables(valuation), valuation.warnings)


def along_plan(study: PlanStudy) -> Valued:
    result = study.evaluate()
    own = {} if result.plan.written else year_tables(result, min(result.years))
    return Valued(plan_summary(result), valuation_tables(result.valuation) | own, result.warnings, _keys(result))


def in_the_long_run(case: ValuedCase, label: str, choose: Callable[[Runner], WholeStudy], runner: Runner) -> Valued:
    """It has the tables of its plan's folder in a study, but for those of each year."""
    try:
        found = choose(runner)
    except InputError as error:  # a target is out of reach, perhaps in this variant alone
        opening = f"at {label}, " * bool(label)
        raise InputError(replace(one, message=opening + one.message) for one in error.problems) from None
    from gridworth.studies.expansion.expand import add_chosen  # which loads Pyomo

    ((name, result),) = found.study.plans.items()
    plans, tables, folder = plan_summaries(found.study), study_tables(found.study), plan_folder(True, name)
    add_chosen(case, found.chosen, plans, {}, tables)
    yearly = tuple(f"{folder}{year}/" for year in result.years)
    kept = (
        key for key in tables.at_hand if key == "changes" or (key.startswith(folder) and not key.startswith(yearly))
    )
    without = repr(found.chosen[name][1].rows)
    own = {key.removeprefix(folder): tables.at_hand[key] for key in kept}
    return Valued(plans[name], own, found.study.warnings, (*_keys(result), without))


def _keys(result: PlanResult) -> tuple[str, ...]:
    """Of the years that it begins with, since which are added depends on the valuation too."""
    return tuple(task.key for year in result.plan.first_simulated for task in result.plan.runs(year).dispatches())
