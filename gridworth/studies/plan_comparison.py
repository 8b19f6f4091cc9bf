"""Each resource plan's system cost, and the others' against the first's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from gridworth.execution.runner import Runner
from gridworth.studies.multi_year import PlanResult
from gridworth.studies.plan_warnings import close_calls, plan_warnings
from gridworth.studies.resource_plan import ResourcePlan
from systems.case import Case
from systems.result_warning import ResultWarning
from valuation.plans import comparison
from valuation.plans.cost_risk import cost_risk
from valuation.plans.economics import EconomicAssumptions
from valuation.plans.figures import CostRisk, PlanDifference, PresentValues
from valuation.plans.system_cost import SystemCost
from valuation.plans.warnings import comparison_warnings


@dataclass(frozen=True)
class PlanComparison:
    """Each mapping is by plan, the base first."""

    economics: EconomicAssumptions  # the base plan's, whose rates all share
    costs: dict[str, SystemCost]
    present_values: dict[str, PresentValues]
    differences: dict[str, PlanDifference]  # of the others
    cost_risk: CostRisk | None
    warnings: list[ResultWarning]
    plan_warnings: dict[str, list[ResultWarning]]


def compare_plans(plans: Sequence[ResourcePlan], results: Mapping[str, PlanResult], runner: Runner) -> PlanComparison:
    economics = {plan.name: plan.terms(results[plan.name].resource)[0] for plan in plans}
    own = {plan.name: plan.system_cost(economics[plan.name], results[plan.name].years, runner) for plan in plans}
    compared = compare_costs(plans[0].case, next(iter(economics.values())), own, runner)
    return replace(
        compared,
        warnings=[*compared.warnings, *close_calls(results, compared.differences, plans[0].case.currency)],
        plan_warnings={plan.name: list(plan_warnings(plan, results[plan.name], own[plan.name])) for plan in plans},
    )


def compare_costs(
    case: Case, economics: EconomicAssumptions, own: Mapping[str, SystemCost], runner: Runner
) -> PlanComparison:
    settings, target = case.settings.planning, case.settings.adequacy.target
    costs, warnings = comparison.align(own)
    present = {name: comparison.present_values(cost) for name, cost in costs.items()}
    base, *others = costs
    differences = {k: comparison.difference(costs[k], costs[base], settings.break_even_fuel, target) for k in others}
    warnings += comparison_warnings(costs, present, differences, target, case.currency)
    return PlanComparison(
        economics=economics,
        costs=costs,
        present_values=present,
        differences=differences,
        cost_risk=cost_risk(costs, present, differences, settings.risk, runner.remember),
        warnings=warnings,
        plan_warnings={name: [] for name in own},
    )
