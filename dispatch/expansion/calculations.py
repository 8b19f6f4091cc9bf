"""The slow calculations that the search asks for. Whoever runs them may cache them, and run them side by side."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from dispatch.adequacy.target_check import TargetCheck
from dispatch.expansion.firm_capacity import SpareLoad
from dispatch.planning.grid import Key, Operation, PlanningGrid
from systems.arrays import Floats
from systems.system import System


class OperationJob(NamedTuple):
    grid: PlanningGrid
    sizes: Floats
    days: int | None
    prices_usd: Mapping[Key, float]
    tolerance: float


class Calculations(Protocol):
    def operations(self, jobs: Mapping[int, OperationJob]) -> dict[int, Operation]:
        """By year."""

    def spare_loads(self, systems: Sequence[tuple[int, System]], *, smooth: bool) -> list[SpareLoad]:
        """Each system is given with its year."""

    def target_checks(self, systems: Mapping[int, System]) -> dict[int, TargetCheck]: ...

    def tell(self, message: str) -> None:
        """Of progress."""


def run_operation(job: OperationJob) -> Operation:
    from dispatch.planning.operation import operate  # only a process that solves pays for importing Pyomo

    return operate(*job)
