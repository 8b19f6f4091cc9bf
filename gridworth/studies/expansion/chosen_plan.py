"""One plan, from its candidates to builds that the real dispatch has run."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from dispatch.expansion.adequacy_cuts import AdequacyCuts
from dispatch.expansion.options import changes_of
from dispatch.expansion.out_of_reach import out_of_reach
from dispatch.expansion.problem import Problem, expansion_problem
from dispatch.expansion.search import Outcome, Search
from dispatch.expansion.target_costs import TargetCost, TargetName, target_costs
from dispatch.expansion.targets import stated_targets
from gridworth.studies.expansion.calculations import CachedCalculations
from gridworth.studies.expansion.corrections import add_firm_capacity, tighten_targets
from gridworth.studies.expansion.economics import prices_of
from gridworth.studies.expansion.guidance import guidance
from gridworth.studies.expansion.simulation import PlanSimulator, SimulatedYear, as_planned, cost_of
from gridworth.studies.money_terms import terms_of
from systems.plans.plan import Plan
from systems.plans.settings import Change
from systems.problems import InputError
from valuation.plans.comparison import present_values, total_usd
from valuation.plans.economics import EconomicAssumptions, FleetTerms
from valuation.plans.system_cost import SystemCost

MOST_CORRECTIONS = 4


@dataclass(frozen=True)
class ChosenPlan:
    problem: Problem
    outcome: Outcome
    rows: list[Change]  # those that were added
    plan: Plan  # with them
    terms: tuple[EconomicAssumptions, FleetTerms]
    simulator: PlanSimulator
    years: dict[int, SimulatedYear]
    simulated: SystemCost
    planned: SystemCost
    corrections: tuple[str, ...] = ()
    targets: dict[TargetName, TargetCost] | None = None

    @property
    def gap_usd(self) -> float:
        return self.outcome.best.usd - self.outcome.bound_usd

    def in_years(self, years: Iterable[int]) -> "ChosenPlan":
        """Simulated in these too."""
        simulated = self.years | self.simulator.years(self.plan, set(years) - set(self.years))
        simulated = dict(sorted(simulated.items()))
        operated = {year: one.operation for year, one in simulated.items()}
        return replace(
            self, years=simulated, simulated=cost_of(self.plan, operated, self.terms[0], _calculations(self.simulator))
        )


def choose(plan: Plan, simulator: PlanSimulator) -> ChosenPlan:
    """Raises `InputError` if a target is out of reach."""
    case, run, keys = simulator.case, _calculations(simulator), simulator.case.settings
    terms = terms_of(case, plan, simulator.runner.remember)
    prices = prices_of(terms[0], plan)
    problem = expansion_problem(plan, simulator.span, prices)
    stated = stated_targets(plan, {year: one.grid for year, one in problem.years.items()})
    adequacy = AdequacyCuts(problem, keys.adequacy.target, run) if keys.planning.meet_adequacy and plan.offers else None
    search = Search(problem, stated, adequacy, run)
    outcome = search.solve(keys.planning.gap)
    if plan.offers and (faults := list(out_of_reach(problem, stated, outcome, f"plan {simulator.title}"))):
        raise InputError(faults)
    costs = dict(target_costs(search, outcome, keys.planning.gap, prices.present_value_factors))
    run.tell(f"chosen, to a gap of {1 - outcome.bound_usd / outcome.best.usd if outcome.best.usd else 0:.2%}")
    chosen = _checked(search, outcome, terms, simulator)
    for _ in range(MOST_CORRECTIONS if plan.offers else 0):
        for_targets = list(tighten_targets(search, stated, chosen.simulated))
        said = for_targets or list(add_firm_capacity(search, chosen.outcome, chosen.years, keys.planning.gap))
        if not said:
            break
        run.tell(" ".join(said))
        outcome = search.solve(keys.planning.gap, chosen.outcome.best.x)
        if outcome.short_mw or outcome.best.missed:  # nothing more can be built, and the warnings say what is missed
            break
        corrected = _checked(search, outcome, terms, simulator)
        if not for_targets and _with_penalties_usd(corrected) >= _with_penalties_usd(chosen):
            break
        chosen = replace(corrected, corrections=(*chosen.corrections, *said))
    return replace(chosen, targets=costs)


def _checked(
    search: Search, outcome: Outcome, terms: tuple[EconomicAssumptions, FleetTerms], simulator: PlanSimulator
) -> ChosenPlan:
    problem, best, run = search.problem, outcome.best, _calculations(simulator)
    rows = changes_of(problem.plan, problem.amounts(best.x))
    rows += guidance(problem, search.targets, best) if problem.plan.offers else []
    rows.sort(key=lambda row: row.year)
    plan = problem.plan.with_changes(rows)
    plan = replace(plan, keys=plan.keys.model_copy(update={"years": list(problem.years)}))
    years = simulator.years(plan, problem.years)
    operated = {year: one.operation for year, one in years.items()}
    planned = {year: as_planned(one, problem.years[year].grid, best.operations[year]) for year, one in operated.items()}
    as_run, as_meant = (cost_of(plan, one, terms[0], run) for one in (operated, planned))
    return ChosenPlan(problem, outcome, rows, plan, terms, simulator, years, as_run, as_meant)


def _with_penalties_usd(chosen: ChosenPlan) -> float:
    """Unserved load is in the total already."""
    usd = total_usd(present_values(chosen.simulated))
    for year, one in chosen.years.items():
        run, operated = next(iter(one.runs.values())), chosen.problem.years[year]
        usd += operated.weight * operated.grid.system.rules.reserve_shortfall_usd_per_mwh * run["reserve_shortfall_mwh"]
    return usd


def _calculations(simulator: PlanSimulator) -> CachedCalculations:
    return CachedCalculations(simulator.runner, simulator.title, simulator.case.settings.adequacy)
