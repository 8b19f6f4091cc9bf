"""Finds the prices for flexible output and reserve whose cut a solution breaks most, in each hour."""

import numpy as np

from dispatch.model.solver.hull.reading import HullWindow
from systems.arrays import Floats, Ints

# Prices of reserve to try, as shares of the dearest segment's cost. Any price gives a valid cut.
RESERVE_SHARES = np.array([0, 0.02, 0.05, 0.1, 0.17, 0.27, 0.4, 0.7, 1.2, 2.5])


def deepest_prices(window: HullWindow, hours: Ints, sets: Ints, weights: Floats, x: Floats, paid_usd: Floats) -> Floats:
    """Three rows by hour: how far the cut is broken, the price of energy, and that of reserve.

    The solution mixes these sets in these hours, and pays `paid_usd` for each hour.
    """
    costs, penalties = window.costs, window.costs.penalties
    slopes = np.unique(np.append(costs.sets.slopes_usd_per_mwh.clip(0), 0))
    of_reserve = np.minimum(np.append(slopes[-1] * RESERVE_SHARES, np.inf), penalties.shortfall)
    of_reserve = np.unique(of_reserve * costs.holds_reserve)
    # A MW of flexible output is worth what a unit would burn for it, and the reserve that this frees on that unit.
    energy_usd = np.concatenate([(slopes[:, None] + of_reserve).ravel(), 0 * of_reserve, np.inf + of_reserve])
    energy_usd = np.minimum(energy_usd, penalties.unserved - penalties.shortfall / 2)
    reserve_usd = np.tile(of_reserve, slopes.size + 2)
    each_usd = (costs.by_prices(hours, sets, energy_usd, reserve_usd) + window.set_usd[hours, sets]) * weights
    depth_usd = np.zeros((paid_usd.size, energy_usd.size))
    np.add.at(depth_usd, hours, each_usd.T)
    depth_usd -= np.outer(window.flexible_mw @ x, energy_usd) + np.outer(window.reserve_mw @ x, reserve_usd)
    best = depth_usd.argmax(axis=1)
    return np.array([depth_usd.max(axis=1) - paid_usd, energy_usd[best], reserve_usd[best]])
