"""A piece of work, the key that it is cached under, and how any worker carries it out."""

import hashlib
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any, Generic, Literal, TypeVar

from dispatch.checkpoints import Checkpoints
from dispatch.schedule import SimulationError
from gridworth.execution.codec import decode, encode, flatten
from gridworth.execution.process import import_pyomo

T = TypeVar("T")
LIBRARIES = ("highspy", "pyomo", "numpy", "scipy", "pandas")
# What a worker says: ("hours", done), ("checkpoint", first hour, bytes), ("done", bytes) or ("failed", why).
Message = (
    tuple[Literal["hours"], int]
    | tuple[Literal["checkpoint"], int, bytes]
    | tuple[Literal["done"], bytes]
    | tuple[Literal["failed"], str]
)
Listener = Callable[[str, Message], None]


@dataclass(frozen=True)
class Task(Generic[T]):
    """`function` depends on `arguments` alone, and on the code of its own package and of `systems`."""

    label: str
    kind: str
    function: Callable[..., T]
    arguments: tuple[Any, ...]
    classes: tuple[type, ...] = ()  # the dataclasses in its result
    hours: int = 0  # of a dispatch, whose function takes a `Checkpoints` too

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


def perform(order: WorkOrder, tell: Callable[[Message], object]) -> None:
    task = order.task
    checkpoints = Checkpoints(
        advance=lambda done_h: tell(("hours", done_h)),
        keep=lambda checkpoint: tell(("checkpoint", checkpoint["first_hour"], encode(checkpoint))),
        earlier=[decode(checkpoint) for checkpoint in order.checkpoints],
    )
    try:
        if task.fingerprint != order.fingerprint:
            raise SimulationError(
                f"The worker has another gridworth, or another version of one of {', '.join(LIBRARIES)}. "
                "Install the same ones everywhere."
            )
        if task.hours or task.kind == "planning":
            import_pyomo()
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
