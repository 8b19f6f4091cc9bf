"""The adapter to HiGHS. Every status is checked, because HiGHS reports most failures only that way."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from dispatch.model.solver.columns import is_fractional
from dispatch.model.solver.matrix import Program
from dispatch.model.solver.presolve import presolve
from systems.arrays import Flags, Floats, Ints

Status = highspy.HighsModelStatus
Options = dict[str, bool | int | float | str]

# Measured on unit commitment: restarts and these heuristics cost more than they find.
MIP_OPTIONS: Options = {
    "mip_allow_restart": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}
# The default pricing first solves once for each row of a basis that it is given, which a very large LP cannot afford.
DEVEX: Options = {"simplex_dual_edge_weight_strategy": 1}
# Savings that only some releases of HiGHS offer.
OPTIONAL_MIP_OPTIONS: Options = {"mip_find_analytic_centre": False}


class SolverError(RuntimeError):
    pass


class Basis(NamedTuple):
    """Which of a window's columns and rows are basic."""

    columns: Flags
    rows: Flags
    duals: Floats


@dataclass(frozen=True)
class Solution:
    x: Floats
    objective: float
    bound: float
    basis: Basis | None = None


Rows = tuple[sparse.csr_array, Floats]  # coefficients, and what each row must not exceed


class Solver:
    """Keeps one LP loaded, so that each solve starts from the last basis. Each MIP starts afresh.

    `broken` is given each LP's solution, and returns the rows that it breaks and that are not yet loaded.
    """

    def __init__(self, coefficients: sparse.csr_array, broken: Callable[[Floats], Rows | None] | None = None) -> None:
        self._own = self.by_column = coefficients.tocsc()
        self._rows, self._columns = (np.arange(size, dtype=np.int32) for size in coefficients.shape)
        self._broken = broken
        self._lp: Any = None
        self.first_basis: Callable[[Program], Any | None] | None = None  # for an LP that is loaded afresh

    def load(self, program: Program, *, afresh: bool = False) -> None:
        """Rows that were appended to the last window go."""
        appended = np.arange(self._rows.size, self.by_column.shape[0], dtype=np.int32)
        self.program, self.by_column = (p := program), self._own
        if afresh or self._lp is None:
            continuous = np.zeros(p.cost.size, dtype=bool)
            self._lp = new_highs(self._own, (p.cost, p.lower, p.upper, p.row_lower, p.row_upper), continuous, 0, {})
            if self.first_basis and (basis := self.first_basis(p)):
                check(self._lp.setBasis(basis))
                check(self._lp.setOptionValue(*next(iter(DEVEX.items()))))
        else:
            if appended.size:
                check(self._lp.deleteRows(appended.size, appended))
            check(self._lp.changeColsCost(self._columns.size, self._columns, p.cost))
            check(self._lp.changeRowsBounds(self._rows.size, self._rows, p.row_lower, p.row_upper))

    def append(self, rows: Rows) -> None:
        a, upper = rows
        lower, p = np.full(upper.size, -np.inf), self.program
        add_rows(self._lp, rows)
        self.by_column = sparse.csc_array(sparse.vstack([self.by_column, a], format="csc"))
        self.program = replace(p, row_lower=np.append(p.row_lower, lower), row_upper=np.append(p.row_upper, upper))

    def solve_lp(self, lower: Floats, upper: Floats) -> Solution | None:
        """The relaxation within these bounds, or None if they leave no solution."""
        check(self._lp.changeColsBounds(self._columns.size, self._columns, lower, upper))
        while run(self._lp):
            x, objective = np.array(self._lp.getSolution().col_value, dtype=float), self._lp.getObjectiveValue()
            if not (rows := self._broken and self._broken(x)):
                return Solution(x, objective, objective)
            self.append(rows)
        return None

    def basis(self) -> Basis:
        return basis_of(self._lp)

    def duals(self) -> Floats:
        """The last LP's, the appended rows' last."""
        return np.array(self._lp.getSolution().row_dual, dtype=float)

    def solve_mip(
        self,
        lower: Floats,
        upper: Floats,
        integer: Flags,
        gap_usd: float,
        max_nodes: int | None = None,
        start: Floats | None = None,
    ) -> Solution | None:
        """The best solution found, or None. A node limit, unlike a time limit, stops at the same place every run."""
        presolved = presolve(self.by_column, self.program, lower, upper)
        if presolved is None or is_fractional(presolved.fixed[integer]).any():
            return None
        free, x = presolved.free, presolved.fixed.copy()
        if not integer[free].any():
            return self.solve_lp(lower, upper)
        options = MIP_OPTIONS | _stopping_rule(gap_usd, max_nodes)
        highs = new_highs(
            presolved.coefficients, presolved.vectors, integer[free], float(self.program.cost @ x), options
        )
        for name, value in OPTIONAL_MIP_OPTIONS.items():
            highs.setOptionValue(name, value)
        if start is not None:
            check(highs.setSolution(free.size, self._columns[: free.size], start[free]))
        if not run(highs):
            return None
        x[free] = highs.getSolution().col_value
        info = highs.getInfo()
        return Solution(x, info.objective_function_value, info.mip_dual_bound)

    def solve_plain_mip(
        self, integer: Flags, gap_usd: float, max_nodes: int | None, start: Floats | None
    ) -> Solution | None:
        """The window as it stands, with no option set but when to stop."""
        p = self.program
        if not integer.any():  # HiGHS gives no MIP bound for an LP
            return self.solve_lp(p.lower, p.upper)
        vectors = p.cost, p.lower, p.upper, p.row_lower, p.row_upper
        highs = new_highs(self.by_column, vectors, integer, 0, _stopping_rule(gap_usd, max_nodes))
        if start is not None:
            check(highs.setSolution(start.size, self._columns, start))
        if not run(highs):
            return None
        x, info = np.array(highs.getSolution().col_value, dtype=float), highs.getInfo()
        return Solution(x, info.objective_function_value, info.mip_dual_bound)

    def responses(self, rows: Ints, weights: Floats) -> sparse.csc_array:
        """How the last LP's variables move, on its basis, as each column of equations' right-hand sides move."""
        status, basic = self._lp.getBasicVariables()
        check(status)
        # A basic row takes up whatever moves, so only the other rows bind the basic variables, which are as many.
        variables, is_tight = basic[basic >= 0], np.ones(basic.size, dtype=bool)
        is_tight[-1 - basic[basic < 0]] = False  # negative entries stand for rows
        shifts, binds = np.zeros((variables.size, rows.shape[1]), order="F"), is_tight[rows]
        shifts[np.cumsum(is_tight)[rows[binds]] - 1, np.nonzero(binds)[1]] = weights[binds]
        # Factorizing afresh is several times as fast as asking HiGHS for each column.
        moves = splu(self.by_column[:, variables][is_tight]).solve(shifts) if variables.size else shifts
        column, at = np.nonzero(np.abs(moves.T) > 1e-14)
        ends = np.searchsorted(column, np.arange(rows.shape[1] + 1))
        return sparse.csc_array((moves[at, column], variables[at], ends), (self._columns.size, rows.shape[1]))

    def responses_after(self, rows: Ints, weights: Floats, shift: float) -> tuple[sparse.csc_array, Floats] | None:
        """The responses once all these right-hand sides have moved, and their duals. None if they cannot move."""
        positions = rows.ravel().astype(np.int32)
        rhs = self.program.row_lower[positions]
        moved = rhs + shift * weights.ravel()
        check(self._lp.changeRowsBounds(positions.size, positions, moved, moved))
        found = None
        if run(self._lp):
            found = self.responses(rows, weights), self.duals()[rows] if len(rows) > 1 else np.empty((0, rows.shape[1]))
        check(self._lp.changeRowsBounds(positions.size, positions, rhs, rhs))
        return found


def required(solution: Solution | None) -> Solution:
    if solution is None:
        raise SolverError(
            "no schedule keeps every unit's rules; check initial states, must_run, requires and hourly limits"
        )
    return solution


def _stopping_rule(gap_usd: float, max_nodes: int | None) -> Options:
    """HiGHS stops at either gap, so the relative one is turned off."""
    return {"mip_rel_gap": 0.0, "mip_abs_gap": max(gap_usd, 1e-6), "mip_max_nodes": max_nodes or highspy.kHighsIInf}


def basis_of(highs: Any) -> Basis:
    status, basic = highs.getBasicVariables()
    check(status)
    columns, rows = np.zeros(highs.getNumCol(), dtype=bool), np.zeros(basic.size, dtype=bool)
    columns[basic[basic >= 0]] = rows[-1 - basic[basic < 0]] = True
    return Basis(columns, rows, np.array(highs.getSolution().row_dual, dtype=float))


def add_rows(highs: Any, rows: Rows) -> None:
    a, upper = rows
    entries = a.indptr[:-1].astype(np.int32), a.indices.astype(np.int32), a.data
    check(highs.addRows(upper.size, np.full(upper.size, -np.inf), upper, a.nnz, *entries))


def new_highs(a: sparse.csc_array, vectors: tuple[Floats, ...], integer: Flags, offset: float, options: Options) -> Any:
    highs: Any = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        check(highs.setOptionValue(name, value))
    form = (int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), offset)
    entries = (a.indptr.astype(np.int32), a.indices.astype(np.int32), a.data)
    check(highs.passModel(a.shape[1], a.shape[0], a.nnz, *form, *vectors, *entries, integer.astype(np.int32)))
    return highs


def check(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused a call")


def run(highs: Any) -> bool:
    """Whether there is a solution. An outcome other than success gets one more try, afresh and without presolve."""
    finished = (Status.kOptimal, Status.kSolutionLimit)
    highs.run()
    if highs.getModelStatus() not in finished:
        highs.clearSolver()
        highs.resetGlobalScheduler(True)  # another user of HiGHS in this process may have fixed the thread count
        check(highs.setOptionValue("presolve", "off"))
        highs.run()
        check(highs.setOptionValue("presolve", "choose"))
    status = highs.getModelStatus()
    if status not in (*finished, Status.kInfeasible):
        raise SolverError(f"HiGHS ended with status '{highs.modelStatusToString(status)}', with presolve and without")
    return bool(status in finished and highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible)
