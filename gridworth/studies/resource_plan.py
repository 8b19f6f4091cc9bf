"""A case's resource plan in a study: its grid in each year, and what is interpolated between the simulated years."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from dispatch.adequacy.target_check import TargetCheck
from gridworth.execution.runner import Runner
from gridworth.execution.simulation_tasks import target_check_task
from gridworth.execution.tasks import Task
from gridworth.results.adequacy_summary import with_error
from gridworth.studies.plan_years import PlanYear, merit_order_quantities, plan_year, unavoidable_mw
from gridworth.studies.simulated_resource import SimulatedResource
from gridworth.studies.single_year import ComparedYear, YearResult
from gridworth.studies.year_runs import YearRuns
from systems.arrays import Floats
from systems.plans.plan import Plan
from valuation.hawaii.plan_terms import plan_terms
from valuation.interface import CapacityNeed, ResourceData
from valuation.plans.economics import EconomicAssumptions, FleetTerms, fuels_compared
from valuation.plans.interpolation_error import NO_ERROR, ErrorEstimate, ErrorEstimator
from valuation.plans.system_cost import SystemCost, cost_inputs, system_cost
from valuation.quantities import PlanTrajectory
from valuation.valued_case import ValuedCase


class ResourcePlan:
    """A `StudyPlan`."""

    def __init__(self, case: ValuedCase, plan: Plan, span: range, exact: bool) -> None:
        assert case.valuation.hawaii, "a case with plans is not read for a study without it"
        self.case, self.written, self.name, self.span, self._exact = case, plan, plan.name, span, exact
        self._inputs, self._years = case.valuation.hawaii, dict[int, PlanYear]()
        self.life_years = self._inputs.life_years
        self.first_simulated: Sequence[int] = plan.simulated
        self.need_years = range(plan.horizon[0], plan.horizon[0] + max(len(plan.horizon), self.life_years))
        self._estimator: ErrorEstimator | None = None

    def runs(self, year: int) -> YearRuns:
        case = self.case.in_year(self.written, year)
        later_mw = (unavoidable_mw(case.system, case.fleet) - self._first_unavoidable_mw).clip(min=0)
        return YearRuns(case, self.span, self._exact, f"{self.name} {year}: ", later_mw)

    def need_check(self, year: int) -> Task[TargetCheck]:
        plan = self.written.without_deferrable_builds()
        return self._check(year, "Need", (*self.case.fleet, *plan.deferrable), plan)

    def target_checks(self) -> Iterable[Task[TargetCheck]]:
        """Reliability is never interpolated. A simulated year has its risk from its ELCC."""
        return (self._check(year, "Reliability") for year in self.written.horizon if year not in self.first_simulated)

    def keep(self, year: int, runs: YearRuns, compared: ComparedYear) -> None:
        if not self._years:
            self._first = compared.resource
        self._years = dict(sorted((self._years | {year: plan_year(runs, compared, self._inputs)}).items()))

    def interpolation_error(self, need: CapacityNeed) -> ErrorEstimate:
        plan = self.written
        if len(self._years) == len(plan.horizon):
            return NO_ERROR
        if self._estimator is None:
            screened = {
                y: merit_order_quantities(plan.case_tables(y).system(), self.span, self.case.fleet)
                for y in plan.horizon
            }
            self._estimator = ErrorEstimator(*self.terms(self.resource(need).middle), screened, len(self.span))
        estimate = self._estimator.estimate({year: one.interpolated for year, one in self._years.items()})
        turns = (plan.timeline.turning_year(*gap) for gap in pairwise(self._years))
        return replace(estimate, next_years=list(filter(None, turns)) or estimate.next_years)

    def resource(self, need: CapacityNeed) -> SimulatedResource:
        fuels = list(map(self.written.fuels, self.need_years))
        co2_usd = np.array(list(map(self.written.co2_usd_per_t, self.need_years)))
        middle, low, high = (
            replace(
                first,
                fuels=fuels[0],
                dispatch_co2_usd_per_t=float(co2_usd.max()),
                trajectory=PlanTrajectory({y: one.quantities[end] for y, one in self._years.items()}, fuels, co2_usd),
                need=need,
                displaces_unknown_fuel=any(one.displaces_unknown_fuel for one in self._years.values()),
            )
            for end, first in enumerate((self._first.middle, *self._first.ends))
        )
        return SimulatedResource(middle, (low, high))

    def terms(self, resource: ResourceData) -> tuple[EconomicAssumptions, FleetTerms]:
        keys, compared = self.case.settings, fuels_compared((self.case.plans or {}).values())
        voll_usd = keys.planning.voll_usd_per_mwh or keys.dispatch.unserved_usd_per_mwh
        return plan_terms(self._inputs, resource, np.array(self.need_years), compared, voll_usd)

    def system_cost(
        self, economics: EconomicAssumptions, simulated: Mapping[int, YearResult], runner: Runner
    ) -> SystemCost:
        plan = self.written
        risks = [self._risk(year, simulated.get(year), runner) for year in plan.horizon]
        operated = {year: one.operation for year, one in self._years.items()}
        return system_cost(economics, cost_inputs(plan, operated, risks))

    def _risk(self, year: int, simulated: YearResult | None, runner: Runner) -> tuple[float, float]:
        """With the fleet, in the target's index, and its standard error."""
        if simulated:
            return with_error(simulated.credit["risk"]["with"], self.case.settings.adequacy.target.of)
        check = runner.get(self._check(year, "Reliability"))
        return check.risk, check.standard_error

    def _check(self, year: int, label: str, gone: Collection[str] = (), plan: Plan | None = None) -> Task[TargetCheck]:
        system, keys = (plan or self.written).case_tables(year).system(), self.case.settings.adequacy
        return target_check_task(f"{self.name} {year}: {label}", system, sorted(system.capacity_mw.keys() & gone), keys)

    @cached_property
    def _first_unavoidable_mw(self) -> Floats:
        return unavoidable_mw(self.written.case_tables(self.written.horizon[0]).system(), self.case.fleet)
