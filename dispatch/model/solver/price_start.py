"""A first basis for the LP of a very large grid, on which the simplex method would otherwise take many minutes.

With a price in place of each system-wide row, every unit's LP stands alone and is quick. The prices are found by
Dantzig-Wolfe decomposition, kept in a box about the best so far (Marsten, Hogan and Blankenship 1975). At those prices
the units' own bases are nearly that of the whole LP. This only starts the solve, and so cannot change its optimum.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from dispatch.model.formulation.pyomo_types import Model
from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.solver.highs import DEVEX, Options, Status, check, new_highs
from dispatch.model.solver.matrix import Matrix, Program
from systems.arrays import Flags, Floats, Ints

LEAST_ROWS = 250_000
MOST_ROUNDS, CLOSE = 40, 2e-5
# The box starts at this share of the mean price. A side that keeps binding grows, and the others shrink.
FIRST_BOX, GROWS, SHRINKS, SETTLES = 0.1, 2, 0.7, 0.85
# If one block has this share of the columns, something else ties the units together.
MOST_IN_A_BLOCK = 0.1
OPTIONS: Options = {"presolve": "off"} | DEVEX


@dataclass(frozen=True)
class PriceStart:
    agg: AggregatedSystem
    matrix: Matrix
    balance: Ints  # the rows of the power balance, and then with them the rest that tie all units together
    shared: Ints
    is_slack: Flags  # the columns that are in no other row
    blocks: sparse.csr_array  # by column and block

    def __call__(self, program: Program) -> Any | None:
        """A HiGHS basis, or None if the search for prices fails."""
        p, a, shared = program, self.matrix.coefficients, self.shared
        links, columns = a[shared], np.arange(a.shape[1], dtype=np.int32)
        row_lower, row_upper = p.row_lower.copy(), p.row_upper.copy()
        row_lower[shared], row_upper[shared] = -np.inf, np.inf
        apart = new_highs(a.tocsc(), (p.cost, p.lower, p.upper, row_lower, row_upper), columns < 0, 0, OPTIONS)
        master = _Master(p, links, shared, self.is_slack, self.blocks.shape[1])

        def solved_at(prices: Floats) -> Floats | None:
            check(apart.changeColsCost(columns.size, columns, (p.cost - prices @ links) * ~self.is_slack))
            apart.run()
            is_solved = apart.getModelStatus() == Status.kOptimal
            return np.array(apart.getSolution().col_value) * ~self.is_slack if is_solved else None

        prices = centre = np.append(self._merit_order_prices(p), np.zeros(shared.size - self.balance.size))
        box, best_usd = np.full(shared.size, FIRST_BOX * np.abs(prices[: self.balance.size]).mean()), -np.inf
        side = side_before = np.zeros(shared.size)
        for _ in range(MOST_ROUNDS):
            if (x := solved_at(prices)) is None:
                return None
            usd = master.add(sparse.csr_array(sparse.diags_array(x) @ self.blocks), prices)
            if usd > best_usd:
                best_usd, centre = usd, prices
                box *= np.where(side == 0, SETTLES, np.where(side == side_before, GROWS, SHRINKS))
            else:
                box *= SHRINKS
            side_before, (most_usd, prices, side) = side, master.solve(centre, box)
            if most_usd - best_usd <= CLOSE * abs(best_usd):
                break
        if solved_at(centre) is None:
            return None
        # A row with a price binds. The prices then add only a constant to the cost, and keep the basis dual feasible.
        lower, upper = (np.where(np.abs(centre) > 1e-9, master.rhs, end[shared]) for end in (p.row_lower, p.row_upper))
        check(apart.changeColsCost(columns.size, columns, p.cost - centre @ links))
        check(apart.changeRowsBounds(shared.size, shared.astype(np.int32), lower, upper))
        apart.run()
        return apart.getBasis() if apart.getModelStatus() == Status.kOptimal else None

    def _merit_order_prices(self, program: Program) -> Floats:
        """The average cost at full load of the last unit that each hour needs."""
        clusters, cost, of = list(self.agg.clusters.values()), program.cost, self.matrix.columns
        owner = np.repeat(np.arange(len(clusters)), [len(one.segments) for one in clusters])
        widths_mw = np.array([part.width_mw for one in clusters for part in one.segments])
        full_usd = cost[of("on")[:, 0]] + np.bincount(owner, cost[of("segment_mw")[:, 0]] * widths_mw, len(clusters))
        usd = full_usd / np.array([max(one.unit.max_mw, 1e-6) for one in clusters])
        order = np.argsort(usd, kind="stable")
        stack_mw = np.array([one.unit.max_mw * one.count for one in clusters])[order].cumsum()
        return np.asarray(usd[order][np.searchsorted(stack_mw[:-1], program.row_lower[self.balance])])


class _Master:
    """Mixes each block's solutions so far. The first columns buy or sell each shared row at the edge of the box."""

    def __init__(self, program: Program, links: sparse.csr_array, shared: Ints, is_slack: Flags, blocks: int) -> None:
        self._program, self._links, self._is_slack, self._count = program, links, is_slack, shared.size
        lower, upper = program.row_lower[shared], program.row_upper[shared]
        self.rhs = np.where(np.isfinite(lower), lower, upper)
        trades, none, ones = sparse.eye_array(shared.size), np.zeros(2 * shared.size), np.ones(blocks)
        a = sparse.csc_array(sparse.hstack([trades, -trades, links[:, np.flatnonzero(is_slack)]], format="csc"))
        a = sparse.csc_array((a.data, a.indices, a.indptr), (shared.size + blocks, a.shape[1]))
        own = (np.append(none, program.cost[is_slack]), np.append(none, program.lower[is_slack]))
        vectors = (
            *own,
            np.append(none + np.inf, program.upper[is_slack]),
            np.append(lower, ones),
            np.append(upper, ones),
        )
        self._lp, self._block_usd = new_highs(a, vectors, np.zeros(a.shape[1], dtype=bool), 0, {}), ones * np.inf

    def add(self, solutions: sparse.csr_array, prices: Floats) -> float:
        """Takes each block's solution at these prices, and returns the Lagrangian bound that they give."""
        p = self._program
        priced = p.cost - prices @ self._links
        new = np.flatnonzero((usd := priced @ solutions) < self._block_usd - 1e-6)
        a = sparse.csc_array(sparse.vstack([self._links @ solutions, sparse.eye_array(usd.size)], format="csc"))[:, new]
        entries = a.indptr[:-1].astype(np.int32), a.indices.astype(np.int32), a.data
        check(self._lp.addCols(new.size, (p.cost @ solutions)[new], 0.0 * new, new + np.inf, a.nnz, *entries))
        slacks = np.where(priced < -1e-7, p.upper, p.lower)[self._is_slack]
        return float(usd.sum() + prices @ self.rhs + priced[self._is_slack] @ np.nan_to_num(slacks, posinf=1e9))

    def solve(self, centre: Floats, box: Floats) -> tuple[float, Floats, Floats]:
        """The most that the bound can be in the box, the prices for that, and the side of the box that each is on."""
        count = self._count
        check(
            self._lp.changeColsCost(
                2 * count, np.arange(2 * count, dtype=np.int32), np.append(centre + box, box - centre)
            )
        )
        self._lp.run()
        found = self._lp.getSolution()
        duals, traded = np.array(found.row_dual), np.array(found.col_value[: 2 * count])
        self._block_usd = duals[count:]
        return self._lp.getObjectiveValue(), duals[:count], np.sign((traded[:count] - traded[count:]).round(4))


def price_start(agg: AggregatedSystem, m: Model, matrix: Matrix) -> PriceStart | None:
    """None unless the grid is very large, and is one bus whose units share only its balance and its reserves."""
    a = matrix.coefficients
    if a.shape[0] < LEAST_ROWS or agg.system.network:
        return None
    from scipy.sparse.csgraph import connected_components  # slow to load, and seldom needed

    balance, groups = matrix.rows(m.energy_balance), agg.reserve_groups
    pooled = [{at: row for at, row in rows.items() if groups[at[0]].units[1:]} for rows in (m.headroom, m.footroom)]
    shared = np.concatenate([balance, *map(matrix.rows, (m.reserve_requirement, *pooled))])
    own = sparse.csc_array(a[np.setdiff1d(np.arange(a.shape[0]), shared)])
    size = sum(own.shape)  # each column is joined to its rows, which are numbered after the columns
    edges = own.data, own.indices + a.shape[1], np.append(own.indptr, np.full(own.shape[0], own.nnz))
    labels = connected_components(sparse.csr_array(edges, (size, size)), directed=False)[1][: a.shape[1]]
    is_slack = np.diff(own.indptr) == 0
    block = np.unique(labels[~is_slack], return_inverse=True)[1]
    if np.bincount(block).max() > MOST_IN_A_BLOCK * block.size:
        return None
    blocks = sparse.csr_array((np.ones(block.size), (np.flatnonzero(~is_slack), block)), (a.shape[1], block.max() + 1))
    return PriceStart(agg, matrix, balance, shared, is_slack, blocks)
