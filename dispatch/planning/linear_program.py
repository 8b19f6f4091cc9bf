"""A linear program for HiGHS, which may start from a basis."""

from dataclasses import dataclass
from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse

from dispatch.model.solver.highs import Options, SolverError, basis_of, check, new_highs, run
from systems.arrays import Floats, Ints

STATUS = highspy.HighsBasisStatus
STATUSES = np.array([STATUS.kLower, STATUS.kBasic, STATUS.kUpper, STATUS.kZero], dtype=object)
LOWER, BASIC, UPPER, ZERO = range(4)
# Devex pricing. The weights of steepest edge take longer to set up for a given basis than the solve takes.
OPTIONS: Options = {"simplex_dual_edge_weight_strategy": 1}


class Basis(NamedTuple):
    """It need not have as many basic entries as there are rows: HiGHS completes it."""

    columns: Ints
    rows: Ints


class Optimum(NamedTuple):
    x: Floats
    row_duals: Floats
    column_duals: Floats
    basis: Basis


@dataclass(frozen=True)
class LinearProgram:
    coefficients: sparse.csr_array
    cost: Floats
    lower: Floats
    upper: Floats
    row_lower: Floats
    row_upper: Floats

    def with_soft_rows(self, rows: sparse.csr_array, upper: Floats, usd: Floats) -> "LinearProgram":
        """Each may pass its upper limit at its price, by a column of its own."""
        if not upper.size:
            return self
        slacks = sparse.vstack([sparse.csr_array((self.row_upper.size, upper.size)), -sparse.eye_array(upper.size)])
        spare = sparse.csr_array((upper.size, self.cost.size - rows.shape[1]))  # under the slacks of earlier rows
        own = sparse.vstack([self.coefficients, sparse.hstack([rows, spare])])
        none = np.zeros(upper.size)
        return LinearProgram(
            sparse.csr_array(sparse.hstack([own, slacks], format="csr")),
            np.append(self.cost, usd),
            np.append(self.lower, none),
            np.append(self.upper, none + np.inf),
            np.append(self.row_lower, none - np.inf),
            np.append(self.row_upper, upper),
        )

    def solve(self, start: Basis | None = None, first_cost: Floats | None = None) -> Optimum:
        """`first_cost` is solved for first, as a way to the optimum."""
        lower, upper = self.lower, self.upper
        vectors = self.cost if first_cost is None else first_cost, lower, upper, self.row_lower, self.row_upper
        highs = new_highs(self.coefficients.tocsc(), vectors, np.zeros(lower.size, dtype=bool), 0, OPTIONS)
        if start:
            given = highspy.HighsBasis()
            given.col_status, given.row_status = (STATUSES[part].tolist() for part in start)
            check(highs.setBasis(given))
        if first_cost is not None:
            highs.run()
            check(highs.changeColsCost(lower.size, np.arange(lower.size, dtype=np.int32), self.cost))
        if not run(highs):
            raise SolverError("no operation keeps every rule; check storage's min_profile, and units' hourly limits")
        found, (basic, basic_rows, row_duals) = highs.getSolution(), basis_of(highs)
        x, duals = np.array(found.col_value, dtype=float), np.array(found.col_dual, dtype=float)
        # Where the two bounds meet, the dual says which of them holds.
        at_upper = np.where(lower == upper, duals < 0, upper - x < x - lower)
        columns = np.select([basic, at_upper, np.isfinite(lower)], [BASIC, UPPER, LOWER], ZERO)
        return Optimum(x, row_duals, duals, Basis(columns, np.where(basic_rows, BASIC, UPPER)))
