"""Meets limits on a year's totals by their prices (Dantzig and Wolfe 1960), since a row over all hours is slow.

Each pass runs the year at some prices, and proves a bound. A mix of the passes keeps the limits. The next prices are
sought within a box about the best so far, which grows while they reach its edge (Marsten, Hogan and Blankenship 1975).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from dispatch.planning.linear_program import LinearProgram, Optimum
from systems.arrays import Floats

FIRST_STEP, GROWTH, MOST_PASSES = 0.1, 6, 40


class Pass(NamedTuple):
    prices_usd: Floats
    optimum: Optimum
    cost_usd: float  # without those prices
    excess: Floats  # of each limit, and negative where there is room

    @property
    def bound_usd(self) -> float:
        return self.cost_usd + float(self.prices_usd @ self.excess)


class Mix(NamedTuple):
    x: Floats
    cost_usd: float  # with the penalties on its excess
    excess: Floats
    best: Pass  # which gives the bound


def meet_limits(
    run_at: Callable[[Floats], Pass], first_usd: Floats, usual_usd: Floats, penalties_usd: Floats, tolerance: float
) -> Mix:
    """`usual_usd` is the order of size of each price, and `tolerance` a share of the cost."""
    passes = [run_at(first_usd.clip(0, penalties_usd))]
    step_usd = FIRST_STEP * np.where(first_usd > 0, np.maximum(first_usd, usual_usd / 10), usual_usd)
    while True:
        best = max(passes, key=lambda one: one.bound_usd)
        weights = _best_mix(passes, 0 * penalties_usd, penalties_usd)[0] if len(passes) > 1 else np.ones(1)
        excess = np.maximum(weights @ np.array([one.excess for one in passes]), 0)
        cost_usd = float(weights @ [one.cost_usd for one in passes] + penalties_usd @ excess)
        if cost_usd - best.bound_usd <= tolerance * abs(cost_usd) + 1e-6 or len(passes) == MOST_PASSES:
            return Mix(weights @ np.array([one.optimum.x for one in passes]), cost_usd, excess, best)
        low_usd, high_usd = ((best.prices_usd + way * step_usd).clip(0, penalties_usd) for way in (-1, 1))
        prices_usd = _best_mix(passes, low_usd, high_usd)[1]
        step_usd = np.where(np.abs(prices_usd - best.prices_usd) > 0.999 * step_usd, GROWTH * step_usd, step_usd)
        passes.append(run_at(prices_usd))


def _best_mix(passes: list[Pass], low_usd: Floats, high_usd: Floats) -> tuple[Floats, Floats]:
    """Its weights and its prices, where excess costs the high price and room earns the low one."""
    excess, count = np.array([one.excess for one in passes]).T, len(passes)
    costs_usd = np.array([one.cost_usd for one in passes]) + low_usd @ excess
    scale, unit_usd = np.abs(excess).max(axis=1) + 1e-9, float(np.ptp(costs_usd)) + 1
    one, none = np.ones(1), np.zeros(count)
    whole = sparse.csr_array(np.ones((1, count)))
    lp = LinearProgram(whole, (costs_usd - costs_usd.min()) / unit_usd, none, none + 1, one, one)
    rows = sparse.csr_array(excess / scale[:, None])
    found = lp.with_soft_rows(rows, 0 * scale, (high_usd - low_usd) * scale / unit_usd).solve()
    return found.x[:count], (low_usd - found.row_duals[1:] * unit_usd / scale).clip(low_usd, high_usd)
