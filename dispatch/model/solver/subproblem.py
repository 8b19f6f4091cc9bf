"""A window within tighter bounds, as a small LP of its own that is solved many times."""

from typing import Any, Self

import highspy
import numpy as np
from scipy import sparse

from dispatch.model.solver.columns import TOLERANCE, is_fractional
from dispatch.model.solver.highs import (
    Basis,
    Options,
    Rows,
    Solution,
    Solver,
    Status,
    basis_of,
    check,
    new_highs,
    run,
)
from dispatch.model.solver.matrix import Program
from dispatch.model.solver.presolve import PresolvedLp, presolve
from systems.arrays import Flags, Floats, Ints

# A re-solve takes a few steps, and undoing a perturbation would add to them.
OPTIONS: Options = {"presolve": "off", "dual_simplex_cost_perturbation_multiplier": 0.0}
AT_LOWER, BASIC, AT_UPPER = range(3)
STATUSES = np.array([highspy.HighsBasisStatus(status) for status in (AT_LOWER, BASIC, AT_UPPER)], dtype=object)


class Subproblem:
    """Columns, rows and solutions are the whole window's."""

    def __init__(self, a: sparse.csc_array, program: Program, presolved: PresolvedLp, near: Solution) -> None:
        self._a, self._program, self._presolved, free = a, program, presolved, presolved.free
        self._places = np.zeros(near.x.size, dtype=np.int32)
        self._places[free] = np.arange(free.size)
        self.lower, self.upper = presolved.fixed.copy(), presolved.fixed.copy()
        self.lower[free], self.upper[free] = presolved.vectors[1:3]
        self._lower_now, self._upper_now = self.lower.copy(), self.upper.copy()
        fixed_usd, continuous = float(program.cost @ presolved.fixed), np.zeros(free.size, dtype=bool)
        self._lp = new_highs(presolved.coefficients, presolved.vectors, continuous, fixed_usd, OPTIONS)
        if near.basis and presolved.rows.size:
            check(self._lp.setBasis(_start(presolved, near.x[free], near.basis)))

    @classmethod
    def of(cls, a: sparse.csc_array, program: Program, lower: Floats, upper: Floats, near: Solution) -> Self | None:
        """None if the bounds leave no solution. The first solve starts from `near`."""
        presolved = presolve(a, program, lower, upper)
        return cls(a, program, presolved, near) if presolved else None

    def append(self, rows: Rows) -> None:
        self.add_rows(rows[0], None, np.full(rows[1].size, -np.inf), rows[1])

    def add_rows(self, own: sparse.csr_array, added: sparse.csr_array | None, lower: Floats, upper: Floats) -> Ints:
        """Rows on the window's columns and on the first of those that were added. Returns their places."""
        first, taken, a = self._lp.getNumRow(), own @ self._presolved.fixed, own[:, self._presolved.free]
        a = a if added is None else sparse.csr_array(sparse.hstack([a, added], format="csr"))
        check(self._lp.addRows(lower.size, lower - taken, upper - taken, a.nnz, *_entries(a)))
        return np.arange(first, first + lower.size)

    def add_columns(self, cost: Floats, a: sparse.csc_array | None, lower: float = 0) -> None:
        """Columns that the window does not have. They count in the objective, and are in no solution's `x`."""
        a = sparse.csc_array((1, cost.size)) if a is None else a
        bounds = np.full(cost.size, float(lower)), np.full(cost.size, np.inf)
        check(self._lp.addCols(cost.size, cost, *bounds, a.nnz, *_entries(a)))

    def added_values_and_duals(self) -> tuple[Floats, Floats]:
        """Of the last solve: the added columns, and every row."""
        return self._values[self._presolved.free.size :], np.fromiter(self._solution.row_dual, dtype=float)

    def relax(self) -> Solution | None:
        free = self._presolved.free
        return self.solve(free, self.lower[free], self.upper[free])

    def solve(self, columns: Ints, lower: Floats, upper: Floats) -> Solution | None:
        """With new bounds on these free columns."""
        lp, x = self._lp, self._presolved.fixed.copy()
        if not lp.getNumCol():  # HiGHS solves no LP without columns
            return Solution(x, usd := float(self._program.cost @ x), usd)
        moved = np.flatnonzero((lower != self._lower_now[columns]) | (upper != self._upper_now[columns]))
        self._lower_now[columns], self._upper_now[columns] = lower, upper
        check(lp.changeColsBounds(moved.size, self._places[columns[moved]], lower[moved], upper[moved]))
        lp.run()
        if (status := lp.getModelStatus()) == Status.kInfeasible or (status != Status.kOptimal and not run(lp)):
            return None
        self._solution = lp.getSolution()
        self._values = np.fromiter(self._solution.col_value, dtype=float)
        x[self._presolved.free] = self._values[: self._presolved.free.size]
        return Solution(x, usd := lp.getObjectiveValue(), usd)

    def basis(self, x: Floats) -> Basis | None:
        """Of the last solve, which gave `x`. A row that is not in the subproblem counts as basic if it is slack."""
        presolved, program = self._presolved, self._program
        if not presolved.rows.size:
            return None
        own, activity = basis_of(self._lp), self._a @ x
        is_slack = np.minimum(activity - program.row_lower, program.row_upper - activity) > TOLERANCE
        full = Basis(np.zeros(x.size, dtype=bool), is_slack, np.zeros(activity.size))
        full.columns[presolved.free] = own.columns
        full.rows[presolved.rows], full.duals[presolved.rows] = (
            own.rows[: presolved.rows.size],
            own.duals[: presolved.rows.size],
        )
        return full


def subproblem_within(
    solver: Solver, lower: Floats, upper: Floats, integer: Flags, near: Solution
) -> Subproblem | None:
    """None if the bounds leave no commitment."""
    found = Subproblem.of(solver.by_column, solver.program, lower, upper, near)
    return None if not found or is_fractional(found.lower[integer & (found.lower == found.upper)]).any() else found


def _entries(a: sparse.csr_array | sparse.csc_array) -> tuple[Any, ...]:
    return a.indptr[:-1].astype(np.int32), a.indices.astype(np.int32), a.data


def _start(presolved: PresolvedLp, x: Floats, basis: Basis) -> Any:
    """As much of a basis as the subproblem can use."""
    cost, lower, upper, row_lower, _ = presolved.vectors
    is_indifferent = np.abs(cost - presolved.coefficients.T @ basis.duals[presolved.rows]) < TOLERANCE
    is_basic = (np.minimum(x - lower, upper - x) > TOLERANCE) | (basis.columns[presolved.free] & is_indifferent)
    start = highspy.HighsBasis()
    start.col_status = STATUSES[np.where(is_basic, BASIC, np.where(upper - x < x - lower, AT_UPPER, AT_LOWER))].tolist()
    at_side = np.where(np.isinf(row_lower), AT_UPPER, AT_LOWER)
    start.row_status = STATUSES[np.where(basis.rows[presolved.rows], BASIC, at_side)].tolist()
    start.alien = True  # so HiGHS mends one with too few or too many basic variables
    return start
