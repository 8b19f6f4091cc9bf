"""The default MIP solve: stages of rising effort, until a commitment is close enough to the proven bound."""

from dataclasses import dataclass, replace
from typing import Self

from dispatch.model.formulation.pyomo_types import Model
from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.solver.columns import Columns, is_fractional
from dispatch.model.solver.heuristics import Heuristics
from dispatch.model.solver.highs import Solution, Solver, required
from dispatch.model.solver.hull.reading import HullReader, knows_all_supply
from dispatch.model.solver.hull.stage import HullStage, is_small, suits_lean_hull
from dispatch.model.solver.matrix import Matrix
from dispatch.model.solver.mir_cuts import MirCuts
from dispatch.model.solver.price_start import price_start
from dispatch.model.solver.window import Commitment, is_within
from dispatch.schedule import NODE_LIMIT
from systems.arrays import Flags, Floats

# An answer is trusted within this many times `gap` of the bound. Most of that distance is slack in the bound,
# not error in the answer, and the wider the search that found the answer, the more so.
NEIGHBOURHOOD_TRUST = 5
LARGE_FIRST_TRUST = 25
HULL_TRUST = 2
MAX_NODES = 500


@dataclass(frozen=True)
class Search:
    columns: Columns
    solver: Solver
    mir_cuts: MirCuts
    hull: HullStage | None
    gap: float
    exact: bool
    exact_max_nodes: int | None

    @classmethod
    def of(cls, agg: AggregatedSystem, m: Model, matrix: Matrix, columns: Columns, solver: Solver, exact: bool) -> Self:
        solver.first_basis = price_start(agg, m, matrix)
        hull, rules = None, agg.system.rules
        if is_small(agg) and knows_all_supply(m, matrix):
            hull = HullStage(HullReader(agg, m, matrix), columns, solver, suits_lean_hull(agg), exact)
        return cls(columns, solver, MirCuts(m, matrix), hull, rules.gap, exact, rules.max_nodes)

    @property
    def proves_gap(self) -> bool:
        return self.exact

    def commit(self, integer: Flags, start: Floats | None) -> Commitment:
        solver, program = self.solver, self.solver.program
        relaxed = required(solver.solve_lp(program.lower, program.upper))
        bound_usd = relaxed.bound
        if not is_fractional(relaxed.x[integer]).any():
            return Commitment(relaxed, bound_usd, "relaxation")
        gap_usd = program.gap_usd(self.gap, relaxed.x)

        relaxed = replace(relaxed, basis=solver.basis())
        heuristics = Heuristics(self.columns, solver, self.mir_cuts, integer, gap_usd)

        def trusted_usd(trust: float) -> float:
            return bound_usd + gap_usd * (1 if self.exact else trust)

        best, by_hull = None, self.hull and self.hull.search(relaxed, integer, gap_usd)
        if not by_hull:
            best = heuristics.neighbourhood(relaxed, trusted_usd(NEIGHBOURHOOD_TRUST))
            if best and best.objective <= trusted_usd(NEIGHBOURHOOD_TRUST):
                return Commitment(best, bound_usd, "neighbourhood")
        found, proven_usd = by_hull or heuristics.large_units_first(relaxed)
        best, bound_usd = _cheaper(best, found), max(bound_usd, proven_usd)
        if best and best.objective > trusted_usd(HULL_TRUST if by_hull else 1):
            best = heuristics.by_blocks(best, bound_usd)
        if best and best.objective <= trusted_usd(LARGE_FIRST_TRUST):
            return Commitment(best, bound_usd, "hull" if by_hull else "large units first")

        # With no answer in hand the default search cannot stop early.
        max_nodes = self.exact_max_nodes if self.exact else MAX_NODES if best else None
        full = solver.solve_mip(program.lower, program.upper, integer, gap_usd, max_nodes, best.x if best else start)
        if not (best or full) and max_nodes:
            full = solver.solve_mip(program.lower, program.upper, integer, gap_usd)
        best, bound_usd = required(_cheaper(best, full)), max(bound_usd, full.bound) if full else bound_usd
        is_cut_short = self.exact and not is_within(best.objective, bound_usd, gap_usd)
        return Commitment(best, bound_usd, NODE_LIMIT if is_cut_short and max_nodes else "full")


def _cheaper(*candidates: Solution | None) -> Solution | None:
    return min(filter(None, candidates), key=lambda solution: solution.objective, default=None)
