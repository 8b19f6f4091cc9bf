"""How a run reports its progress, and the checkpoints that it is put together from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NotRequired, TypedDict

from dispatch.mid_term_schedule import MidTermSchedule, TargetPath
from systems.arrays import Floats, Ints

# A checkpoint is read back with no class of the model's, so each of its records is the plain tuple of its fields.
ByName = dict[str, float]
ByUnit = dict[str, float | None]
StateFields = tuple[int, ByUnit, ByUnit, ByName, ByName, ByName, list[float], list[list[int]], list[float]]
MarginalFields = tuple[Floats, Ints, Floats, Floats, Floats]
WindowFields = tuple[float, float, float, str]
BindingFields = tuple[int, str, str, float, float, float, float]
CLASSES = MidTermSchedule, TargetPath  # those that a checkpoint may hold


class SolvedWindow(TypedDict):
    """A commitment period, by cluster. Its units are named only once the hours before it are known."""

    before: StateFields
    hourly: Floats  # a column an hour
    marginal: MarginalFields
    costs: WindowFields
    binding: list[BindingFields]
    limits: list[list[int]]
    totals: Floats  # of each energy limit and then each target, at its end
    leeway: Floats  # the least and the most that could be added to each total at its start, and change nothing


class Outlook(TypedDict):
    """What is worked out for the whole run before its first window."""

    mid_term: MidTermSchedule | None
    burns_mmbtu: dict[str, Floats]


class Checkpoint(TypedDict):
    """A leg: the windows from one cold start of the solver to the next. One with an `outlook` has no windows."""

    part: int  # 0 if it follows from the run's true state, or else the part from whose guessed state it does
    first_hour: int
    windows: list[SolvedWindow]
    taken: int  # how many of them came from a part
    outlook: NotRequired[Outlook]


@dataclass(frozen=True)
class Checkpoints:
    """`earlier` are those that any work on the same job gave to `keep`, in any order and with any of them missing.

    `turn` is told the part that the run has come to. It names a later one to solve while another process finishes
    that part, or else the same one, having added to `earlier` what the others have done. A number past the last
    part says that no more of them are wanted.
    """

    advance: Callable[[int], object] = lambda reached_h: None
    keep: Callable[[Checkpoint], object] = lambda checkpoint: None
    earlier: Sequence[Checkpoint] = ()
    turn: Callable[[int], int] = lambda part: part
    job_key: str | None = None  # a process keeps its model for the next work with the same key
