"""A simpler hour than the model's, in which the least cost of each set of units has a closed form.

It is a relaxation: whatever the model allows in an hour, this allows too, at no more cost. It has one bus, one upward
reserve and one floor under output. All that can move and is in no set, such as storage, is one flexible supply, whose
output and reserve have prices.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from systems.arrays import Floats, Ints

# Figures in each array at a time. More would not stay in the processor's cache.
BATCH = 4096


@dataclass(frozen=True)
class Sets:
    """Sets of units that may be on together. Output and cost are at each corner of a set's merit order."""

    counts: Floats  # by kind of unit and set
    corner_mw: Floats  # by corner and set, from the least output to the most
    corner_usd: Floats
    slopes_usd_per_mwh: Floats  # between the corners

    def only(self, sets: Ints) -> "Sets":
        return Sets(self.counts[:, sets], self.corner_mw[:, sets], self.corner_usd[:, sets], self.slopes_usd_per_mwh)

    def cost_usd(self, output_mw: Floats) -> Floats:
        """A convex curve is the highest of its segments' lines."""
        usd, line = np.full(output_mw.shape, -np.inf), np.empty(output_mw.shape)
        for slope, mw, at_usd in zip(self.slopes_usd_per_mwh, self.corner_mw, self.corner_usd, strict=False):
            np.multiply(output_mw, slope, out=line)
            line += at_usd - slope * mw
            np.maximum(usd, line, out=usd)
        return usd if self.slopes_usd_per_mwh.size else self.corner_usd[0] + 0 * output_mw


def merit_order(counts: Floats, min_mw: Floats, on_usd: Floats, owner: Ints, width_mw: Floats, usd: Floats) -> Sets:
    """`min_mw` and `on_usd` are by kind of unit, and the rest by segment of a fuel curve."""
    order = np.argsort(usd, kind="stable")
    widths_mw = counts[owner[order]] * width_mw[order, None]
    corner_mw = np.vstack([min_mw @ counts, widths_mw]).cumsum(axis=0)
    corner_usd = np.vstack([on_usd @ counts, widths_mw * usd[order, None]]).cumsum(axis=0)
    return Sets(counts, corner_mw, corner_usd, usd[order])


class Penalties(NamedTuple):
    """For each MWh."""

    unserved: float
    surplus: float
    shortfall: float  # of upward reserve
    under_floor: float


class Hours(NamedTuple):
    """Each array has a row an hour. It has one column, or one for each set."""

    load_mw: Floats  # less what must be taken
    free_mw: Floats  # renewable output that may be curtailed
    least_flexible_mw: Floats
    most_flexible_mw: Floats  # its output and its reserve together
    ceiling_mw: Floats  # above this, the set's output takes reserve that something else must hold
    least_need_mw: Floats  # the reserve that something else must hold in any case
    floor_mw: Floats

    def rows(self, hours: Ints) -> "Hours":
        return Hours(*(array[hours] for array in self))

    def pairs(self, hours: Ints, sets: Ints) -> "Hours":
        """One row, with a column for each of these sets in its own hour."""
        return Hours(*(array[hours, sets * (array.shape[1] > 1)][None] for array in self))


@dataclass(frozen=True)
class HourCosts:
    sets: Sets
    hours: Hours
    penalties: Penalties
    is_flexible: bool  # whether there is any flexible supply
    holds_reserve: bool  # whether it may

    def by_hour(self, hours: Ints, energy_usd: Floats, reserve_usd: Floats) -> Floats:
        """For these hours, each with its own prices, and every set."""
        step = max(BATCH // self.sets.counts.shape[1], 1)
        batches = (slice(first, first + step) for first in range(0, hours.size, step))
        return np.vstack(
            [self._least_usd(self.sets, self.hours.rows(hours[at]), energy_usd[at], reserve_usd[at]) for at in batches]
        )

    def by_prices(self, hours: Ints, sets: Ints, energy_usd: Floats, reserve_usd: Floats) -> Floats:
        """For each pair of prices, and each of these sets in its own hour."""
        return self._least_usd(self.sets.only(sets), self.hours.pairs(hours, sets), energy_usd, reserve_usd)

    def _least_usd(self, sets: Sets, h: Hours, energy: Floats, reserve: Floats) -> Floats:
        """Running cost and penalties, plus flexible output and reserve at prices from 0 to the value of lost load.

        That is convex and piecewise linear in the set's output, so it is least at a kink or at a corner.
        """
        penalties, net_mw, energy_usd = self.penalties, h.load_mw - h.free_mw, energy[:, None]
        # At this price it never pays to shed load so that flexible supply can hold reserve.
        shortfall_usd = np.minimum(penalties.shortfall, penalties.unserved - energy_usd)
        reserve_usd = np.minimum(reserve[:, None], shortfall_usd) if self.holds_reserve else shortfall_usd

        def rest_usd(output_mw: Floats) -> Floats:
            need_mw, served_mw = np.maximum(output_mw - h.ceiling_mw, h.least_need_mw), output_mw
            usd = reserve_usd * need_mw + penalties.under_floor * np.maximum(h.floor_mw - output_mw, 0)
            if self.is_flexible:
                flexible_mw = np.clip(net_mw - output_mw, h.least_flexible_mw, h.most_flexible_mw)
                usd += (shortfall_usd - reserve_usd) * np.maximum(need_mw + flexible_mw - h.most_flexible_mw, 0)
                usd += energy_usd * flexible_mw
                served_mw = output_mw + flexible_mw
            usd += penalties.unserved * np.maximum(net_mw - served_mw, 0)
            return np.asarray(usd + penalties.surplus * np.maximum(served_mw - h.load_mw, 0))

        kinks_mw = [h.floor_mw, h.ceiling_mw + h.least_need_mw]
        kinks_mw += [net_mw - h.most_flexible_mw, h.load_mw - h.least_flexible_mw]
        kinks_mw += [net_mw - h.least_flexible_mw] * self.is_flexible
        if self.holds_reserve:
            kinks_mw += [net_mw + h.least_need_mw - h.most_flexible_mw]
            kinks_mw += [h.ceiling_mw + h.most_flexible_mw - h.least_flexible_mw]
        at_mw = np.array([np.clip(mw, sets.corner_mw[0], sets.corner_mw[-1]) for mw in kinks_mw])
        at_kinks = (sets.cost_usd(at_mw) + rest_usd(at_mw)).min(axis=0)
        # A corner can be least only if the rest has a slope between those on its two sides.
        of_balance = np.hstack(np.broadcast_arrays(-penalties.unserved, -energy_usd, 0.0, penalties.surplus))
        of_reserve = np.hstack(np.broadcast_arrays(0.0, reserve_usd, shortfall_usd, reserve_usd - shortfall_usd))
        slopes = of_balance[:, :, None, None] + of_reserve[:, None, :, None] - np.array([0, penalties.under_floor])
        corners = np.unique(np.searchsorted(sets.slopes_usd_per_mwh, -slopes))
        at_corners = sets.corner_usd[corners, None] + rest_usd(sets.corner_mw[corners, None])
        return np.asarray(np.minimum(at_kinks, at_corners.min(axis=0)))
