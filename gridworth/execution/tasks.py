"""A piece of work, the key that it is cached under, and how any worker carries it out."""

import hashlib
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any, Generic, Literal, TypeVar

from dispatch.checkpoints import CLASSES, Checkpoint, Checkpoints
from dispatch.schedule import SimulationError
from gridworth.execution.codec import decode, encode, flatten
from gridworth.execution.process import import_pyomo

T = TypeVar("T")
LIBRARIES = ("highspy", "pyomo", "numpy", "scipy", "pandas")
# A worker says ("hours", reached), ("checkpoint", part, first hour, bytes), ("done", bytes) or ("failed", why).
Message = (
    tuple[Literal["hours"], int]
    | tuple[Literal["checkpoint"], int, int, bytes]
    | tuple[Literal["done"], bytes]
    | tuple[Literal["failed"], str]
)
Listener = Callable[[str, Message], None]


@dataclass(frozen=True)
class Split:
    """The parts of a long dispatch, which any workers may solve ahead of the task itself."""

    function: Callable[..., None]  # takes the task's arguments, a part's number and a `Checkpoints`
    parts: tuple[range, ...]  # in hours from the run's first
    step_h: int
    has_outlook: bool  # a first checkpoint that every part would otherwise work out for itself


@dataclass(frozen=True)
class Task(Generic[T]):
    """`function` depends on `arguments` alone, and on the code of its own package and of `systems`."""

    label: str
    kind: str
    function: Callable[..., T]
    arguments: tuple[Any, ...]
    classes: tuple[type, ...] = ()  # the dataclasses in its result
    hours: int = 0  # of a dispatch, whose function takes a `Checkpoints` too
    split: Split | None = None

    @property
    def fingerprint(self) -> str:
        return _fingerprint(self.function.__module__.partition(".")[0])

    @cached_property
    def key(self) -> str:
        name = f"{self.function.__module__}.{self.function.__qualname__}"
        return hashlib.sha256(flatten((self.fingerprint, name, self.arguments))).hexdigest()


@dataclass(frozen=True)
class WorkOrder:
    """All that a worker is sent. It needs no file."""

    task: Task[Any]
    fingerprint: str
    checkpoints: list[bytes]
    part: int | None = None  # or the whole task


def perform(
    order: WorkOrder,
    tell: Callable[[Message], object],
    turn: Callable[[int], int] = lambda part: part,
    earlier: list[Checkpoint] | None = None,
) -> None:
    """`turn` and `earlier` are those of `Checkpoints`, for a run that other processes help."""
    task, earlier = order.task, [] if earlier is None else earlier
    earlier += [decode(checkpoint, CLASSES) for checkpoint in order.checkpoints]
    checkpoints = Checkpoints(
        advance=lambda reached_h: tell(("hours", reached_h)),
        keep=lambda one: tell(("checkpoint", one["part"], one["first_hour"], encode(one))),
        earlier=earlier,
        turn=turn,
        job_key=task.key if task.split else None,
    )
    try:
        if task.fingerprint != order.fingerprint:
            raise SimulationError(
                f"The worker has another gridworth, or another version of one of {', '.join(LIBRARIES)}. "
                "Install the same ones everywhere."
            )
        if task.hours or task.kind == "planning":
            import_pyomo()
        if task.split and order.part is not None:
            task.split.function(*task.arguments, order.part, checkpoints)
            tell(("done", b""))
        else:
            tell(("done", encode(task.function(*task.arguments, *[checkpoints] * bool(task.hours)))))
    except SimulationError as error:
        tell(("failed", str(error)))


@cache
def _fingerprint(package: str) -> str:
    """Of the libraries' versions and our source, which holds the solver's options."""
    digest = hashlib.sha256(repr([version(name) for name in LIBRARIES]).encode())
    for name in ("systems", package, __package__):
        root = Path(sys.modules[name].__path__[0])
        for path in sorted(root.rglob("*.py"), key=lambda path: path.parts):
            # Git on Windows may change the line endings.
            digest.update(path.relative_to(root).as_posix().encode() + path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
