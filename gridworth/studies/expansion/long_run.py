"""A study of plans with candidates: builds are chosen with the fleet and without it, and the two plans compared."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from dispatch.scenarios import LABELS
from gridworth.execution.runner import Runner
from gridworth.studies.expansion.chosen_plan import ChosenPlan, choose
from gridworth.studies.expansion.simulation import PlanSimulator
from gridworth.studies.expansion.warnings import OF_AIMS, choice_warnings, close_calls, simulated_warnings
from gridworth.studies.multi_year import PlanResult
from gridworth.studies.study import StudyResult, run_study, study_plans
from gridworth.studies.valuation import MethodValue
from systems.plans import fixed_costs
from systems.plans.plan import Plan
from systems.result_warning import ResultWarning, warning
from valuation.plans.capital import CAPITAL_PARTS, capital_usd
from valuation.plans.comparison import present_values
from valuation.plans.long_run import METHOD, LongRunInputs, long_run_value
from valuation.plans.system_cost import SystemCost
from valuation.plans.warnings import of_plan
from valuation.valued_case import ValuedCase

# How the codes begin of the warnings that bear on ELCC, or on the difference between the two runs of one grid.
OF_FIXED_BUILD = (
    "capacity_",
    "elcc_",
    "no_elcc",
    "fleet_changes_",
    "risk_far",
    "storage_drawdown",
    "wide_error_bar",
    "measured_by_slope",
    "lost_in_gap",
)


def run_long_run_study(
    case: ValuedCase, plans: Sequence[Plan], span: range, exact: bool, runner: Runner
) -> tuple[ValuedCase, StudyResult, dict[str, tuple[ChosenPlan, ChosenPlan]]]:
    def both(plan: Plan) -> tuple[ChosenPlan, ChosenPlan]:
        simulator = PlanSimulator(case, span, exact, runner, plan.name)
        without = replace(simulator, title=f"{plan.name} without the fleet")
        return choose(plan, simulator), choose(plan.without_fleet(), without)

    chosen = {plan.name: both(plan) for plan in plans if plan.offers}
    built = {name: ours.plan for name, (ours, _) in chosen.items()}
    case = replace(case, plans={**(case.plans or {}), **built})
    study = run_study(study_plans(case, [built.get(plan.name, plan) for plan in plans], span, exact), runner)
    compared = study.comparison
    assert compared
    results, warnings = dict(study.plans), list(_of_fixed_builds(study.warnings, chosen))
    for name, (ours, theirs) in chosen.items():
        # In the same years as the study, so that an error of interpolation mostly cancels.
        chosen[name] = _, theirs = ours, theirs.in_years(results[name].years)
        results[name] = _in_the_long_run(results[name], compared.costs[name], ours, theirs)
        target, title = case.settings.adequacy.target, theirs.simulator.title
        warnings += [one.within(f"{name}: ", plan=name) for one in (*choice_warnings(ours), *_if_small(results[name]))]
        said = [*choice_warnings(theirs), *simulated_warnings(theirs)]
        warnings += [
            one.within(f"{title}: ", plan=name, scenario="without") for one in said if one not in choice_warnings(ours)
        ]
        warnings += of_plan(title, theirs.simulated, present_values(theirs.simulated), target, case.currency)
    with_fleet = {name: ours for name, (ours, _) in chosen.items()}
    warnings += close_calls(with_fleet, compared.differences, next(iter(compared.costs)), case.currency)
    return case, replace(study, plans=results, warnings=warnings), chosen


def _if_small(result: PlanResult) -> Iterator[ResultWarning]:
    if any(year.measurement["method"] == "slope" for year in result.years.values()):
        yield warning(
            "long_run_lost_in_gap",
            "The long-run value is the plain difference of two whole plans, and this fleet is small beside their gaps. "
            "Only the value at a fixed build is measured by the slope of the cost curve, so set the two side by side.",
        )


def _of_fixed_builds(warnings: Iterable[ResultWarning], plans: Collection[str]) -> Iterator[ResultWarning]:
    """The study's runs without the fleet keep the builds, and must not be taken for the plan that is chosen afresh."""
    label = LABELS["without"]
    for one in warnings:
        if "plan" in one.figures and one.figures["plan"] not in plans:
            yield one
        elif one.code.startswith(OF_FIXED_BUILD) or one.subject.startswith("capacity_"):
            yield one.within("At a fixed build: ")
        elif one.figures.get("scenario") == "without":
            yield replace(one, message=one.message.replace(label, f"{label} at a fixed build", 1))
        elif one.code not in (*OF_AIMS, "nothing_deferrable"):
            yield one


def _in_the_long_run(result: PlanResult, cost: SystemCost, ours: ChosenPlan, theirs: ChosenPlan) -> PlanResult:
    """The long-run value goes first among the methods, which makes it the headline."""
    (economics, fleet), plan, fixed = ours.terms, ours.plan, result.valuation.methods["hawaii"]
    with_usd, without_usd = (
        [fixed_costs.fixed_om_usd(p, y) or 0 for y in plan.horizon] for p in (plan, plan.without_fleet())
    )
    own_om_usd, gaps_usd = np.subtract(with_usd, without_usd).tolist(), (ours.gap_usd, theirs.gap_usd)
    years = (ours.in_years(result.years) if "fleet_running_usd" in fixed.value.yearly else ours).years
    running = {year: one.fleet_running for year, one in years.items()}
    inputs = LongRunInputs(cost, theirs.simulated, economics, fleet.hedge_usd_per_mmbtu, own_om_usd, running, gaps_usd)
    value, low, high = long_run_value(inputs, fixed.value)
    value = replace(value, tables={"deferred": _deferred(ours, theirs)})
    methods = {METHOD: MethodValue(value, fixed.inputs, fixed.section, low, high), **result.valuation.methods}
    return replace(result, valuation=replace(result.valuation, methods=methods))


def _deferred(ours: ChosenPlan, theirs: ChosenPlan) -> pd.DataFrame:
    """Without the fleet less with it, by year and resource: what is in service, and what it costs to have."""
    years, economics = np.array(ours.plan.horizon), ours.terms[0]
    fleet, rows = set(ours.simulator.case.fleet), list[tuple[object, str, float, float, float, float]]()
    for plan, sign in ((theirs.plan, 1), (ours.plan, -1)):
        investments = fixed_costs.investments(plan)
        for name in {one.name for one in investments}:
            charges = capital_usd((one for one in investments if one.name == name), years, economics)
            rows += [(y, name, 0, 0, sign * usd, 0) for y, usd in charges[list(CAPITAL_PARTS)].sum(axis=1).items()]
        for year in plan.horizon:
            rows += [(year, f.name, 0, 0, sign * f.terminal_usd_per_year, 0) for f in plan.fuels(year).values()]
            rows += [(year, name, 0, sign * plan.built(name, year).mwh, 0, 0) for _, name in plan.patterns]
            in_service = (row for row in fixed_costs.fixed_om_rates(plan, year) if row[0] not in fleet)
            rows += [(year, name, sign * mw, 0, 0, sign * 1000 * mw * (usd or 0)) for name, mw, usd in in_service]
    columns = ["mw", "mwh", "capital_usd", "fixed_om_usd"]
    table = pd.DataFrame(rows, columns=["year", "name", *columns]).groupby(["year", "name"]).sum().astype(float)
    return table[table.abs().gt(1e-6).any(axis=1)].reset_index("name")
