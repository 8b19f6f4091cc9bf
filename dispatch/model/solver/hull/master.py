"""A window's LP with each hour's hull, made by generating columns (Dantzig and Wolfe 1960) and cuts.

An hour has a weight for each of some sets of units. The weights add up to 1, and give the count of each kind. A cut
says that the hour costs at least its sets' weighted least costs, at one price for flexible output and one for reserve.
Every set is priced after each solve, so the bound holds for those that have no column too.
"""

import numpy as np
from scipy import sparse

from dispatch.model.solver.highs import Basis, Solution
from dispatch.model.solver.hull.reading import HullWindow
from dispatch.model.solver.hull.separation import deepest_prices
from dispatch.model.solver.subproblem import Subproblem
from systems.arrays import Flags, Floats, Ints

ROOT_ROUNDS, NODE_ROUNDS = 30, 3
# Columns for each hour: at first, in each round, and before branching.
FIRST, NEW, READY = 10, 6, 24
READY_TOLERANCES = 60
USED = 1e-7


class HullLp:
    """`is_lean` says that the subproblem has left its dispatch to the hull, and otherwise the hull only adds to it."""

    def __init__(self, window: HullWindow, subproblem: Subproblem, tolerance_usd: float, *, is_lean: bool) -> None:
        self._window, self._lp, self._tolerance_usd = window, subproblem, max(tolerance_usd, 1e-6)
        self.lower, self.upper = subproblem.lower, subproblem.upper
        self._counts, self._cost_usd = window.costs.sets.counts, window.cost_usd * (not is_lean)
        (count_h, set_count), kinds = window.set_usd.shape, len(self._counts)
        self._hours, self._is_allowed = np.arange(count_h), np.isfinite(window.set_usd)
        self._barred_usd = None if self._is_allowed.all() else np.where(self._is_allowed, 0, np.inf)
        self._has_column = np.zeros((count_h, set_count), dtype=bool)
        self._cut_hours, self._cut_rows, self._cut_usd = self._hours[:0], self._hours[:0], np.empty((0, set_count))

        links, ones = count_h * kinds, np.ones(count_h)
        self._count_rows = subproblem.add_rows(-window.counts, None, np.zeros(links), np.zeros(links)).reshape(
            -1, kinds
        )
        self._sum_rows = subproblem.add_rows(0 * window.cost_usd, None, ones, ones)
        # The first added columns are each hour's cost beyond what the subproblem itself counts.
        subproblem.add_columns(ones, None, -np.inf if is_lean else 0)
        # A count may leave its sets at a price, so that no branch is infeasible for want of a column.
        entries = np.repeat([1.0, -1.0], links), np.tile(self._count_rows.ravel(), 2), np.arange(2 * links + 1)
        subproblem.add_columns(np.full(2 * links, escape_usd(window)), sparse.csc_array(entries))
        self._first_weight = count_h + 2 * links
        self._column_hours, self._column_sets = self._hours[:0], self._hours[:0]

    def solve_root(self, relaxed: Floats, price_usd: Floats) -> Solution | None:
        """From the plain relaxation, and its price in each hour."""
        self._add_cuts(
            self._hours, price_usd.clip(0, self._window.costs.penalties.unserved / 2), np.zeros(self._hours.size)
        )
        cheapest = _least(np.where(self._is_allowed, self._cut_usd, np.inf), FIRST, np.inf)
        self._add_columns(cheapest | self._around((self._window.counts @ relaxed).reshape(self._count_rows.shape)))
        found = self._generate(self._hours[:0], np.empty(0), np.empty(0), ROOT_ROUNDS)
        if found:
            unused_usd = np.where(self._has_column, np.inf, self._reduced_usd)
            self._add_columns(_least(unused_usd, READY, READY_TOLERANCES * self._tolerance_usd))
        return found

    def solve(self, columns: Ints, lower: Floats, upper: Floats) -> Solution | None:
        return self._generate(columns, lower, upper, NODE_ROUNDS)

    def basis(self, x: Floats) -> Basis | None:
        return None

    def _generate(self, columns: Ints, lower: Floats, upper: Floats, rounds: int) -> Solution | None:
        bound_usd, tolerance_usd = -np.inf, self._tolerance_usd
        for left in reversed(range(rounds)):
            if not (found := self._lp.solve(columns, lower, upper)):
                return None
            added, duals = self._lp.added_values_and_duals()
            self._reduced_usd = self._price(duals)
            gain_usd = -self._reduced_usd.min(axis=1).clip(max=0).sum()
            bound_usd = max(bound_usd, found.objective - gain_usd)  # the Lagrangian bound
            is_separated = self._window.costs.is_flexible and rounds == ROOT_ROUNDS
            depth_usd, *prices = self._separate(found.x, added) if is_separated else np.zeros((3, 1))
            if not left or found.objective - bound_usd + depth_usd.clip(0).sum() < 2 * tolerance_usd:
                break
            if gain_usd > tolerance_usd:
                self._add_columns(_least(self._reduced_usd, NEW, -USED))
            if (deep := np.flatnonzero(depth_usd > tolerance_usd / self._hours.size)).size:
                self._add_cuts(deep, *(usd[deep] for usd in prices))
        return found and Solution(found.x, found.objective, bound_usd)

    def _price(self, duals: Floats) -> Floats:
        """The reduced cost of every set in every hour. `einsum` starts no threads, as a matrix product would."""
        binding = np.flatnonzero(duals[self._cut_rows])
        entries = duals[self._cut_rows[binding]], (self._cut_hours[binding], binding)
        usd = sparse.csr_array(entries, (self._hours.size, self._cut_hours.size)) @ self._cut_usd
        usd -= np.einsum("hk,ks->hs", duals[self._count_rows], self._counts)
        usd -= duals[self._sum_rows, None]
        return np.asarray(usd if self._barred_usd is None else usd + self._barred_usd)

    def _separate(self, x: Floats, added: Floats) -> Floats:
        used = np.flatnonzero(added[self._first_weight :] > USED)
        mixture = self._column_hours[used], self._column_sets[used], added[self._first_weight + used]
        return deepest_prices(self._window, *mixture, x, self._cost_usd @ x + added[: self._hours.size])

    def _around(self, counts: Floats) -> Flags:
        """Sets of which these counts, by hour and kind, are a mixture."""
        least, sizes = self._counts[:, 0], (self._counts[:, -1] - self._counts[:, 0] + 1).astype(np.int64)
        whole = np.floor(counts + USED)
        levels = np.hstack([(counts - whole).clip(min=USED), np.ones((len(counts), 1))])
        nested = whole[:, None] + ((counts - whole)[:, None] >= levels[:, :, None])
        places = (nested - least).clip(0, sizes - 1).astype(np.int64) @ (np.prod(sizes) // sizes.cumprod())
        flags = np.zeros_like(self._has_column)
        flags[self._hours[:, None], places] = True
        return flags & self._is_allowed

    def _add_cuts(self, hours: Ints, energy_usd: Floats, reserve_usd: Floats) -> None:
        window = self._window
        usd = window.costs.by_hour(hours, energy_usd, reserve_usd) + window.set_usd[hours]
        least_usd = usd.min(axis=1)  # taken out, since large and nearly equal coefficients would upset the solver
        usd = np.where(self._is_allowed[hours], usd - least_usd[:, None], 0)
        own = self._cost_usd[hours] + window.flexible_mw[hours] * energy_usd[:, None]
        own += window.reserve_mw[hours] * reserve_usd[:, None]
        cuts, columns = np.nonzero(hours[:, None] == self._column_hours)
        places = np.append(np.arange(hours.size), cuts), np.append(hours, self._first_weight + columns)
        entries = np.append(np.ones(hours.size), -usd[cuts, self._column_sets[columns]]), places
        rows = self._lp.add_rows(own.tocsr(), sparse.csr_array(entries), least_usd, np.full(hours.size, np.inf))
        self._cut_hours, self._cut_rows = np.append(self._cut_hours, hours), np.append(self._cut_rows, rows)
        self._cut_usd = np.vstack([self._cut_usd, usd])

    def _add_columns(self, flags: Flags) -> None:
        hours, sets = np.nonzero(flags & ~self._has_column)
        if not sets.size:
            return
        self._has_column |= flags
        kinds, counted = np.nonzero(self._counts[:, sets])
        cuts, costed = np.nonzero(self._cut_hours[:, None] == hours)
        values = self._counts[kinds, sets[counted]], np.ones(sets.size), -self._cut_usd[cuts, sets[costed]]
        rows = self._count_rows[hours[counted], kinds], self._sum_rows[hours], self._cut_rows[cuts]
        entries = (
            np.concatenate(values),
            (np.concatenate(rows), np.concatenate([counted, np.arange(sets.size), costed])),
        )
        self._lp.add_columns(np.zeros(sets.size), sparse.csc_array(entries))
        self._column_hours, self._column_sets = np.append(self._column_hours, hours), np.append(self._column_sets, sets)


def escape_usd(window: HullWindow) -> float:
    """As much as to lose all that the units could make for an hour."""
    return float(window.costs.penalties.unserved * window.costs.sets.corner_mw[-1].max())


def _least(usd: Floats, count: int, below_usd: float) -> Flags:
    """In each row, the least few of the figures that are below a limit."""
    flags, rows = np.zeros(usd.shape, dtype=bool), np.flatnonzero(usd.min(axis=1) < below_usd)
    flags[rows[:, None], np.argpartition(usd[rows], min(count, usd.shape[1] - 1), axis=1)[:, :count]] = True
    return flags & (usd < below_usd)
