"""One reported figure against what it should be."""

import math
from collections.abc import Mapping, Sequence

from dispatch.audit import Violation
from dispatch.schedule import SimulationError


def mismatch(name: str, claimed: float | None, added: float | None) -> list[Violation]:
    if claimed is None or added is None:
        return [] if claimed is added else finding(name, claimed, added)
    return [] if math.isclose(claimed, added, rel_tol=1e-8, abs_tol=0.01) else finding(name, claimed, added)


def finding(name: str, claimed: float | None, added: float | None) -> list[Violation]:
    return [Violation("totals", name, None, 0, f"reported as {claimed}, but the run's totals give {added}")]


def check_total(name: str, parts: Mapping[str, float | None]) -> list[Violation]:
    return mismatch(
        f"{name} total", parts["total"] or 0, sum(usd or 0 for part, usd in parts.items() if part != "total")
    )


def require_sound(faults: Sequence[Violation]) -> None:
    """For a command's check of its own summary."""
    if faults:
        heading = "The plans' figures fail their own check. Please report this fault."
        raise SimulationError("\n".join([heading, *map(str, faults)]))


def number(figure: float | str | None) -> float:
    """A figure that a sound summary always has."""
    if not isinstance(figure, int | float):
        raise TypeError(f"{figure!r} stands where a number should")
    return figure
