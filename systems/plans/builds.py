"""What a plan builds of a pattern: a resource's row that is scaled to the size built, and is in no grid until then."""

from collections.abc import Sequence
from math import fsum
from typing import NamedTuple

# Of one pattern in service at once. Each is a resource of its own in the dispatch.
MOST_BLOCKS = 1000


class Size(NamedTuple):
    """`mw` is a hybrid's plant, and `mwh` the energy of storage. With no `block_mw` it is one resource."""

    mw: float
    mwh: float = 0
    block_mw: float | None = None

    @property
    def blocks(self) -> int:
        return max(round(self.mw / self.block_mw), 1) if self.block_mw and self.mw else 0


class Vintage(NamedTuple):
    """What one row builds. It leaves by itself after the last of its `years`."""

    years: range
    size: Size


def total(vintages: Sequence[Vintage]) -> Size:
    sizes = [vintage.size for vintage in vintages]
    block_mw = next((size.block_mw for size in sizes if size.block_mw), None)
    return Size(fsum(size.mw for size in sizes), fsum(size.mwh for size in sizes), block_mw)


def share_left(vintages: Sequence[Vintage], year: int, first_year: int, degradation: float) -> float:
    """Of their rating. Each ages from its own year, or from the plans' first if that is later."""
    left_mw = fsum(v.size.mw * (1 - degradation) ** max(year - max(v.years.start, first_year), 0) for v in vintages)
    return left_mw / total(vintages).mw if left_mw else 1


def block_names(name: str, count: int) -> tuple[str, ...]:
    return tuple(f"{name} {number}" for number in range(1, count + 1))
