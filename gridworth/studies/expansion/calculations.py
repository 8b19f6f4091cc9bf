"""The search's slow calculations as tasks, so that they are cached, resumed and run side by side."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from dispatch.adequacy.target_check import TargetCheck
from dispatch.expansion.calculations import OperationJob
from dispatch.expansion.firm_capacity import SpareLoad
from dispatch.planning.grid import Operation
from gridworth.execution.runner import Runner
from gridworth.execution.simulation_tasks import operation_task, spare_load_task, target_check_task
from gridworth.execution.tasks import Task
from systems.adequacy import AdequacySettings
from systems.system import System

T = TypeVar("T")


@dataclass(frozen=True)
class CachedCalculations:
    """A `Calculations`."""

    runner: Runner
    title: str  # of the plan
    adequacy: AdequacySettings

    def operations(self, jobs: Mapping[int, OperationJob]) -> dict[int, Operation]:
        tasks = [operation_task(f"{self.title} {year}: Planning", job) for year, job in jobs.items()]
        return dict(zip(jobs, self._results(tasks), strict=True))

    def spare_loads(self, systems: Sequence[tuple[int, System]], *, smooth: bool) -> list[SpareLoad]:
        labelled = ((f"{self.title} {year}: Spare load", system) for year, system in systems)
        return self._results([spare_load_task(*one, self.adequacy, smooth=smooth) for one in labelled])

    def target_checks(self, systems: Mapping[int, System]) -> dict[int, TargetCheck]:
        tasks = [
            target_check_task(f"{self.title} {y}: Reliability", one, (), self.adequacy) for y, one in systems.items()
        ]
        return dict(zip(systems, self._results(tasks), strict=True))

    def tell(self, message: str) -> None:
        logging.getLogger("gridworth").info(f"{self.title}: {message}")

    def _results(self, tasks: Sequence[Task[T]]) -> list[T]:
        self.runner.complete(reversed(tasks))  # the later years are as a rule the slower
        return [self.runner.get(task) for task in tasks]
