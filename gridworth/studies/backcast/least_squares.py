"""Least squares within bounds, for residuals that are slow to get, a little rough, and have no derivatives.

It is Gauss-Newton on a secant plane through the points tried so far (Ralston and Jennrich 1978, Technometrics 20(1),
7-14), kept within a trust region. A step takes one run. Every input is scaled to lie from 0 to 1.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import lsq_linear

from systems.arrays import Floats

Point = tuple[float, ...]
Residuals = Callable[[Sequence[Point]], list[Floats]]
FIRST_RADIUS, LEAST_RADIUS = 0.3, 0.004
STEPS_AN_INPUT = 3
FEWEST_STEPS = 8
# A step that promises less than this share of the misfit is not worth a run.
LEAST_GAIN = 0.01


def first_points(inputs: int) -> list[Point]:
    """The middle, and one to either side along each axis. A lone input is cheap, so its ends are tried too."""
    others = (0.25, 0.75, 0, 1) if inputs == 1 else (1 / 6, 5 / 6)
    return [(0.5,) * inputs, *(_along(inputs, axis, x) for axis in range(inputs) for x in others)]


def minimize(residuals: Residuals, inputs: int, snap: Callable[[Point], Point]) -> dict[Point, Floats]:
    """The residuals of every point tried. `snap` moves a point to the nearest that can be written down."""
    tried: dict[Point, Floats] = {}

    def attempt(points: Sequence[Point]) -> None:
        new = [point for point in dict.fromkeys(map(snap, points)) if point not in tried]
        tried.update(zip(new, residuals(new), strict=True))

    attempt(first_points(inputs))
    attempt([_along(inputs, axis, x) for axis in range(inputs) if not has_effect(tried, axis) for x in (0, 1)])
    radius = FIRST_RADIUS
    for _ in range(max(FEWEST_STEPS, STEPS_AN_INPUT * inputs)):
        best = best_of(tried)
        point, promised = _step(tried, best, radius)
        if promised < LEAST_GAIN * misfit(tried[best]) or snap(point) in tried or radius < LEAST_RADIUS:
            break
        attempt([point])
        if best_of(tried) == best:
            radius = float(np.abs(np.subtract(point, best)).max()) / 2
    return tried


def misfit(residuals: Floats) -> float:
    return float(residuals @ residuals)


def best_of(tried: dict[Point, Floats]) -> Point:
    return min(tried, key=lambda point: misfit(tried[point]))


def has_effect(tried: dict[Point, Floats], axis: int) -> bool:
    """Whether any two points that differ only along this axis differ in their residuals."""
    by_others: dict[Point, Floats] = {}
    return any(
        not np.allclose(by_others.setdefault(point[:axis] + point[axis + 1 :], own), own, rtol=0, atol=1e-9)
        for point, own in tried.items()
    )


def _along(inputs: int, axis: int, x: float) -> Point:
    return tuple(x if at == axis else 0.5 for at in range(inputs))


def _step(tried: dict[Point, Floats], best: Point, radius: float) -> tuple[Point, float]:
    """The plane's lowest point, and the fall in the misfit that it promises. Nearer points shape the plane more."""
    others = [point for point in tried if point != best]
    if not others:
        return best, 0
    moves, changes = np.subtract(others, best), np.array([tried[point] - tried[best] for point in others])
    weights = 1 / np.linalg.norm(moves, axis=1, keepdims=True) ** 2
    slopes = np.linalg.lstsq(weights * moves, weights * changes, rcond=None)[0].T
    bounds = np.maximum(-radius, -np.array(best)), np.minimum(radius, 1 - np.array(best))
    move = lsq_linear(slopes, -tried[best], bounds, method="bvls").x
    return tuple(np.add(best, move).tolist()), misfit(tried[best]) - misfit(tried[best] + slopes @ move)
