"""How a run reports its progress, and the checkpoints that it can be resumed from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypedDict

from systems.arrays import Floats, Ints

# A checkpoint is read back with no class of its own, so each of the model's records is the plain tuple of its fields.
ByName = dict[str, float]
ByUnit = dict[str, float | None]
StateFields = tuple[int, ByUnit, ByUnit, ByName, ByName, ByName, list[float], list[list[int]], list[float]]
MarginalFields = tuple[Floats, Ints, Floats, Floats, Floats]
WindowFields = tuple[float, float, float, str]
BindingFields = tuple[int, str, str, float, float, float, float]


class Checkpoint(TypedDict):
    """The stretch of a run since the checkpoint before, with the `WindowState` at its end."""

    first_hour: int
    state: StateFields
    hourly: list[Floats | Ints]
    marginal: list[MarginalFields]  # one a window
    windows: list[WindowFields]
    binding: list[BindingFields]


@dataclass(frozen=True)
class Checkpoints:
    """`earlier` are those that a run of the same job gave to `keep`, in any order and with any of them missing."""

    advance: Callable[[int], object] = lambda done_h: None
    keep: Callable[[Checkpoint], object] | None = None
    earlier: Sequence[Checkpoint] = ()
