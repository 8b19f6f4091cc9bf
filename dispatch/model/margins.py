"""Price, marginal resource and marginal fuel: the response to a small fall in one hour's load."""

from dataclasses import dataclass

import numpy as np
import pyomo.environ as pyo
from scipy import sparse

from dispatch.model.highs import Solver
from dispatch.model.layout import Layout
from dispatch.model.matrix import Matrix
from dispatch.model.search import Outcome
from systems.system import Floats, Ints

FALL_MW = 1e-3
TOLERANCE = 1e-6
# What stands at the margin when no resource does.
CURTAILMENT, SURPLUS, UNSERVED = "curtailment", "surplus", "unserved load"


@dataclass(frozen=True)
class WindowMargins:
    price_usd_per_mwh: Floats
    mover: Ints  # a position in `MarginReader.movers`
    fuel_mmbtu_per_mwh: Floats  # by fuel and hour


class MarginReader:
    def __init__(self, layout: Layout, m: pyo.ConcreteModel, matrix: Matrix) -> None:
        self.movers = [*layout.twins, *m.stores, CURTAILMENT, SURPLUS, UNSERVED]
        self._balance = matrix.rows(m.energy_balance)
        self._by_column = matrix.coefficients.tocsc()
        self._output_mw, self._fuel_mmbtu = matrix.linear(m.output_mw), matrix.linear(m.running_fuel_mmbtu)
        names = ("charge_mw", "discharge_mw", "curtailed_mw", "surplus_mw", "unserved_mw")
        self._columns = [matrix.columns(name) for name in names]
        burns = [[twin.fuel == fuel for twin in layout.twins.values()] for fuel in layout.system.fuels]
        self._burns = np.array(burns, dtype=float).reshape(len(layout.system.fuels), len(layout.twins))

    def read(self, solver: Solver, outcome: Outcome, kept_h: int) -> WindowMargins:
        dx = self._responses(solver, outcome, self._balance[:kept_h])
        hours, horizon_h = np.arange(kept_h), self._balance.size
        charge, discharge, curtailed, surplus, unserved = (dx[columns[:, hours], hours] for columns in self._columns)
        output = (self._output_mw @ dx).reshape(-1, horizon_h, kept_h)[:, hours, hours]
        moves = np.vstack([output, discharge - charge, -curtailed.sum(axis=0), -surplus, unserved])

        fuel = (self._fuel_mmbtu @ dx).reshape(-1, horizon_h, kept_h)
        # Energy from a store was made in another hour, so only then do the other hours count.
        through_storage = (np.abs(discharge - charge) > TOLERANCE).any(axis=0)
        by_unit = np.where(through_storage, fuel.sum(axis=1), fuel[:, hours, hours])
        # Not `@`, which would start BLAS threads that compete with the run beside this one.
        price = np.einsum("j,jt->t", solver.program.cost - solver.program.tie_break, dx)
        return WindowMargins(price, moves.round(6).argmax(axis=0), self._burns @ by_unit)

    def _responses(self, solver: Solver, outcome: Outcome, rows: Ints) -> Floats:
        """A column for each hour: the change in every variable per MW of that hour's load."""
        program, moves = solver.program, solver.responses(rows)
        activity = solver.coefficients @ outcome.x
        load_moves = sparse.csc_array((np.ones(rows.size), rows, np.arange(rows.size + 1)), (activity.size, rows.size))
        blocked = _blocked(moves, outcome.x, outcome.lower, outcome.upper)
        blocked |= _blocked(self._by_column @ moves - load_moves, activity, program.row_lower, program.row_upper)
        dx = moves.toarray(order="C")
        # At a corner the basis may hold for a rise in load only. Those hours are solved again, after the fall.
        for hour in sorted(blocked):
            dx[:, hour] = solver.response_after_shift(rows[hour], -FALL_MW).toarray()[:, 0]
        return dx


def _blocked(moves: sparse.csc_array, values: Floats, lower: Floats, upper: Floats) -> set[int]:
    """The hours whose response would take some value past a limit."""
    which = moves.indices
    fallen = values[which] - FALL_MW * moves.data
    outside = np.flatnonzero((fallen < lower[which] - TOLERANCE) | (fallen > upper[which] + TOLERANCE))
    return set((np.searchsorted(moves.indptr, outside, side="right") - 1).tolist())
