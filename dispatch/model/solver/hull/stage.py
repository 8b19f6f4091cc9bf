"""The search's stage for small grids: branch and price on the window with each hour's hull."""

from dataclasses import dataclass, replace

import numpy as np

from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.solver.branch_and_bound import BranchAndBound
from dispatch.model.solver.columns import Columns, fixing
from dispatch.model.solver.highs import Solution, Solver, SolverError
from dispatch.model.solver.hull.master import HullLp, escape_usd
from dispatch.model.solver.hull.reading import HullReader, HullWindow
from dispatch.model.solver.subproblem import Subproblem, subproblem_within
from systems.arrays import Flags

# Of the mean load, against the rating of the unit that a MW of cycling capacity is in, on average.
SMALL_GRID_SHARE = 0.125
NODES, EXACT_NODES = 40, 400
# As shares of the gap: how near its bound each LP stops, and the search, and how far a lean answer may be out.
LP_TOLERANCE, TOLERANCE, MOST_UNSEEN = 0.1, 0.5, 0.5
ROUNDING = 1e-5


def is_small(agg: AggregatedSystem) -> bool:
    """Whether the units that may cycle are so large a share of the load that part of one is no stand-in for it."""
    ratings_mw = np.array([unit.max_mw for unit in agg.system.units if not unit.must_run])
    return bool(ratings_mw @ ratings_mw > SMALL_GRID_SHARE * agg.system.load_mw.mean() * ratings_mw.sum())


def suits_lean_hull(agg: AggregatedSystem) -> bool:
    """Whether the hull's simpler hour is likely to be the whole truth. It is a relaxation in any case."""
    system, clusters = agg.system, agg.clusters.values()
    is_tied = agg.energy_limits or agg.mid_term or system.network or system.hybrids
    has_more_rules = system.frequency.has_inertia_floor or system.frequency.max_inverter_share is not None
    has_more_rules |= any(reserve.kind == "non_spinning" for reserve in system.reserves)
    return not (is_tied or has_more_rules or any(one.is_ramp_limited or one.nonconvex_segments for one in clusters))


@dataclass(frozen=True)
class HullStage:
    reader: HullReader
    columns: Columns
    solver: Solver
    may_be_lean: bool
    exact: bool

    def search(self, relaxed: Solution, integer: Flags, gap_usd: float) -> tuple[Solution | None, float] | None:
        """The best that is found and a proven bound, or None if the grid is too large for a hull."""
        solver, program = self.solver, self.solver.program
        if not (window := self.reader.read(program, integer)):
            return None
        best, bound_usd = None, -np.inf
        for is_lean in (True, False) if self.may_be_lean else (False,):
            lp = (
                self._lean(window, relaxed)
                if is_lean
                else subproblem_within(solver, program.lower, program.upper, integer, relaxed)
            )
            if not lp:
                continue
            hull = HullLp(window, lp, LP_TOLERANCE * gap_usd, is_lean=is_lean)
            assert relaxed.basis
            price_usd = relaxed.basis.duals[self.reader.balance_rows].mean(axis=0)[: len(window.set_usd)]
            if not (root := hull.solve_root(relaxed.x, price_usd)):
                continue
            tree = BranchAndBound(hull, self.columns.integers, integer, TOLERANCE * gap_usd, root.bound)
            found = tree.search(EXACT_NODES if self.exact else NODES)
            bound_usd = max(bound_usd, found.bound if found else root.bound)
            true = found and solver.solve_lp(*fixing(program.lower, program.upper, integer, self.columns.tidy(found.x)))
            if true and not (best and best.objective <= true.objective):
                best = replace(true, basis=solver.basis())
            if found and true and true.objective <= max(found.objective, bound_usd + gap_usd) + MOST_UNSEEN * gap_usd:
                break
        if best and bound_usd > best.objective + ROUNDING * max(abs(best.objective), escape_usd(window)):
            raise SolverError(
                "the hull's bound is above a schedule's cost. This is a fault in gridworth; please report it, "
                'and meanwhile set dispatch.solver = "highs"'
            )
        return best, bound_usd

    def _lean(self, window: HullWindow, relaxed: Solution) -> Subproblem | None:
        """Without the dispatch that the hull chooses by itself, or any row on it. That halves the LP."""
        a, program = self.solver.by_column, self.solver.program
        is_dropped = np.zeros(a.shape[0], dtype=bool)
        is_dropped[a.indices[np.repeat(window.dispatch, np.diff(a.indptr))]] = True
        lower, upper = fixing(program.lower, program.upper, window.dispatch, 0 * program.lower)
        row_lower, row_upper = np.where(is_dropped, [[-np.inf], [np.inf]], [program.row_lower, program.row_upper])
        lean = replace(program, cost=window.other_cost, row_lower=row_lower, row_upper=row_upper)
        return Subproblem.of(a, lean, lower, upper, replace(relaxed, basis=None))
