"""What the planning model is given, and what it finds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from systems.arrays import Floats
from systems.system import System

# A size is a multiple of what the `System` has: of a resource's or a hybrid's power, of a storage's energy, or of a
# fuel's contract. `any` is 1 if a unit that comes in blocks has at least one.
SizeKey = tuple[Literal["mw", "mwh", "fuel", "any"], str]
Sizes = Mapping[SizeKey, float]
Key = tuple[str, str]  # a kind of figure, and the name of what it is for

RENEWABLE_TARGET: Key = ("target", "renewable")
CO2_CAP: Key = ("target", "co2")


@dataclass(frozen=True)
class PlanningGrid:
    """Its targets are those of `system.rules`. Any size that is not `chosen` is 1."""

    system: System
    span: range
    chosen: tuple[SizeKey, ...] = ()
    starts_as_stated: bool = False  # storage begins and ends at `initial_soc`, and not at whichever level suits it
    target_price_factor: float = 1  # on the price at which a target may be missed
    in_blocks: Mapping[str, bool] = field(default_factory=dict)  # for each pattern. If not, it is one of any size.
    twins: Mapping[str, str] = field(default_factory=dict)  # each unit that stands for another once that is converted

    def with_twins(self, name: str) -> list[str]:
        """Of which one at most is in service."""
        return [name, *(twin for twin, own in self.twins.items() if own == name)]


@dataclass(frozen=True)
class Operation:
    """The operation of a grid over its span, at the least cost that was found."""

    cost_usd: float  # with penalties
    bound_usd: float  # proven, on the least cost of the hours that were run
    is_bound: bool  # whether that holds for every hour too
    slopes_usd: Floats  # by each size that is chosen: the plane through the bound is a bound at any sizes
    sums: dict[Key, float]
    excess: dict[Key, float]  # of each limit on a total
    shadow_usd: dict[Key, float]  # what one more of each such limit would save, as the mean of its periods
    last_stored_mwh: dict[str, float]
    full: list[str]  # the lines, links and interfaces that are at a limit in some hour
