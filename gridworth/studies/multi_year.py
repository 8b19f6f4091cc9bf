"""The study of one plan: simulate its years, compare each year's runs, and value the fleet along them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any

from dispatch.scenarios import RunKey
from dispatch.simulation import AuditedRun, RunResult
from gridworth.execution.runner import Runner
from gridworth.execution.tasks import Task
from gridworth.studies.capacity_need import capacity_need
from gridworth.studies.measuring import Ladder
from gridworth.studies.merge_warnings import merged
from gridworth.studies.single_year import YearResult, compare_year
from gridworth.studies.study_plan import StudyPlan
from gridworth.studies.valuation import Valuation, value_resource
from gridworth.studies.year_runs import Measured, YearRuns
from systems.result_warning import ResultWarning
from valuation.interface import CapacityNeed, ResourceData
from valuation.plans.interpolation_error import ErrorEstimate
from valuation.plans.warnings import spans


@dataclass(frozen=True)
class PlanResult:
    plan: StudyPlan
    years: dict[int, YearResult]  # the simulated ones, in order
    resource: ResourceData
    valuation: Valuation
    totals_by_draw: list[float | None]  # the value in each draw of forced outages, if it is known
    capacity_need_year: int | None
    interpolation_error: ErrorEstimate
    warnings: list[ResultWarning]
    run: Callable[[int, RunKey], AuditedRun]  # any year's, from the run cache if it is not at hand


class PlanStudy:
    def __init__(self, plan: StudyPlan, runner: Runner) -> None:
        self.plan, self.years, self._runner = plan, list(plan.first_simulated), runner
        self._results, self._first_runs = dict[int, YearResult](), dict[RunKey, AuditedRun]()
        self._ladders, self._measured = dict[int, Ladder](), dict[int, Measured]()

    def dispatches(self) -> Iterator[Task[RunResult]]:
        return (task for year in self.years for task in self.plan.runs(year).dispatches())

    def slope_dispatches(self) -> Iterator[Task[RunResult]]:
        """The further runs of each year whose plain ones, which must be done, lose the fleet in their gaps."""
        for year in sorted(set(self.years) - self._ladders.keys() - self._measured.keys()):
            if not (runs := self.plan.runs(year)).measured:
                self._ladders[year] = Ladder([runs], self._runner)
                yield from self._ladders[year].dispatches()

    def assessments(self) -> Iterator[Task[Any]]:
        """These are short, so they go last and even out the workers' loads."""
        yield from (self.plan.runs(year).credit() for year in self.years)
        yield from self.plan.target_checks()

    def years_to_add(self) -> list[int]:
        if len(self.years) == max(self.years) - min(self.years) + 1:
            return []
        self._compare()
        return self.plan.interpolation_error(self._need).next_years

    def evaluate(self) -> PlanResult:
        case, years, need = self.plan.case, self._compare(), self._need
        resource = self.plan.resource(need)
        valuation = value_resource(case, resource.middle, resource.ends, self.plan.written)
        first_year = (case.valuation.hawaii and case.valuation.hawaii.first_year) or min(years)
        warnings = merged(
            {year: one.warnings for year, one in years.items()}, "years", lambda some: f"in {spans(some)}"
        )
        return PlanResult(
            plan=self.plan,
            years=years,
            resource=resource.middle,
            valuation=valuation,
            totals_by_draw=[value_resource(case, draw).own.value.total_usd_per_mwh for draw in resource.draws],
            capacity_need_year=None if need.wait_years is None else first_year + need.wait_years,
            interpolation_error=self.plan.interpolation_error(need),
            warnings=warnings + valuation.warnings,
            run=self._run,
        )

    def _compare(self) -> dict[int, YearResult]:
        for year in sorted(set(self.years) - set(self._results)):
            compared = compare_year(runs := self._runs(year), self._runner)
            self.plan.keep(year, runs, compared)
            self._results[year], self._first_runs = compared.result, self._first_runs or compared.runs
        return dict(sorted(self._results.items()))

    def _run(self, year: int, key: RunKey) -> AuditedRun:
        if year == min(self.years):
            return self._first_runs[key]
        return self._runs(year).run(key, self._runner)

    def _runs(self, year: int) -> YearRuns:
        if (runs := self.plan.runs(year)).measured:
            return runs
        if year not in self._measured:
            (self._measured[year],) = (self._ladders.pop(year, None) or Ladder([runs], self._runner)).measured()
        return replace(runs, measured=self._measured[year])

    @cached_property
    def _need(self) -> CapacityNeed:
        return capacity_need(self.plan, self._runner)


def simulate(studies: Sequence[PlanStudy], runner: Runner) -> None:
    """Runs what each needs. A plan then gains years until interpolation will do for the rest."""
    runner.complete(chain(*(one.dispatches() for one in studies), *(one.assessments() for one in studies)))
    runner.complete(task for one in studies for task in one.slope_dispatches())
    growing: Iterable[PlanStudy] = studies
    while added := [(one, year) for one in growing for year in one.years_to_add()]:
        runs = (task for one, year in added for task in one.plan.runs(year).dispatches())
        runner.complete(chain(runs, (one.plan.runs(year).credit() for one, year in added)))
        for one, year in added:
            one.years.append(year)
        growing = dict.fromkeys(one for one, _ in added)
        runner.complete(task for one in growing for task in one.slope_dispatches())
