"""The runs that one year of a study needs, as tasks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from dispatch.adequacy.elcc import CapacityCredit
from dispatch.adequacy.target_check import TargetCheck
from dispatch.measurement import Reason
from dispatch.scenarios import RunKey, Scenario, key_at, resized_scenarios, study_scenarios
from dispatch.simulation import AuditedRun, Job, RunResult
from dispatch.slope import Measure
from gridworth.execution.runner import Runner
from gridworth.execution.simulation_tasks import audited_run, credit_task, dispatch_task, target_check_task
from gridworth.execution.tasks import Task
from systems.arrays import Floats
from systems.system import System
from valuation.valued_case import ValuedCase


@dataclass(frozen=True)
class Measured:
    """How one size of the fleet is measured."""

    used: Measure
    reason: Reason
    tried: Measure | None = None  # the slope, whether or not it is used

    @property
    def sizes_mw(self) -> set[float]:
        """Those at which the slope needs a run."""
        return set(self.tried.weights()) if self.tried else set()


@dataclass(frozen=True)
class YearRuns:
    case: ValuedCase  # with that year's grid
    span: range
    exact: bool
    title: str = ""  # goes before its runs' labels
    later_mw: Floats | None = None  # under a resource plan, the output of what has come after the fleet
    baseline: "YearRuns | None" = None  # another year, whose runs without the fleet this one shares
    siblings: Sequence[ValuedCase] = ()  # in a sweep, every size, so that they share their runs at other sizes
    measured: Measured | None = None  # known once the plain runs are done

    @property
    def size_mw(self) -> float:
        return self.case.system.rating_mw(self.case.fleet)

    def key_at(self, size_mw: float, draw: int = 1, scenario: Scenario = "with") -> RunKey:
        return key_at(size_mw, self.size_mw, draw, scenario)

    @cached_property
    def jobs(self) -> dict[RunKey, tuple[str, Job]]:
        """Each run's label and job."""
        systems = study_scenarios(self.case) | self._at_other_sizes()
        own = {key: (self.title + key.label, Job(system, self.span, self.exact)) for key, system in systems.items()}
        shared = self.baseline.jobs if self.baseline else {}
        return own | {key: job for key, job in shared.items() if key.scenario == "without"}

    def dispatches(self) -> Iterator[Task[RunResult]]:
        return (dispatch_task(*labelled) for labelled in self.jobs.values())

    def credit(self) -> Task[CapacityCredit]:
        return credit_task(f"{self.title}ELCC", self.case.system, self.case.fleet, self.case.settings.adequacy)

    def need(self) -> Task[TargetCheck]:
        """Of the grid without the fleet."""
        if self.baseline:
            return self.baseline.need()
        return target_check_task(f"{self.title}Need", self.case.system, self.case.fleet, self.case.settings.adequacy)

    def run(self, key: RunKey, runner: Runner) -> AuditedRun:
        return audited_run(runner, *self.jobs[key])

    def audited(self, runner: Runner) -> dict[RunKey, AuditedRun]:
        return {key: self.run(key, runner) for key in self.jobs}

    def _at_other_sizes(self) -> dict[RunKey, System]:
        sizes_mw = sorted(self.measured.sizes_mw - {0, self.size_mw}) if self.measured else []
        swept = {one.system.rating_mw(one.fleet): one for one in self.siblings}
        systems = resized_scenarios((*self.siblings, self.case)[0], (mw for mw in sizes_mw if mw not in swept))
        for mw in (mw for mw in sizes_mw if mw in swept):
            own = study_scenarios(swept[mw]).items()
            systems |= {key._replace(size_mw=mw): system for key, system in own if key.scenario != "without"}
        return systems
