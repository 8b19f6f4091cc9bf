"""A starting basis for a year's linear program, pieced together from those of its weeks.

The simplex method slows with the square of the hours. A week takes milliseconds from the basis of the week before, and
the year then starts near its optimum: on Oʻahu a second or two in all, where a cold start takes about a hundred.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy import sparse

from dispatch.model.solver.highs import SolverError
from dispatch.planning.linear_program import BASIC, Basis, LinearProgram
from systems.arrays import Flags, Floats

STEP_H, LOOKAHEAD_H = 168, 24
TIE_USD, GOLDEN = 0.002, 0.618


class HourlyExcess(NamedTuple):
    """A limit on a total, with a row an hour. A week keeps to it day by day."""

    rows: sparse.csr_array
    upper: Floats
    usd: float


def tie_break(lp: LinearProgram, hours: int, is_carried: Flags) -> Floats:
    """Small costs under which each week has one optimum, with storage as full as it may be.

    Free energy leaves countless optima. Without these the weeks pick ones that do not fit together, and the year takes
    ten times the pivots.
    """
    unlike = np.repeat(1 + GOLDEN * np.arange(lp.cost.size // hours) % 1, hours)
    return np.asarray(np.where(is_carried, -TIE_USD / 10, TIE_USD) * unlike * np.isfinite(lp.lower))


def crash_basis(lp: LinearProgram, hours: int, totals: Sequence[HourlyExcess]) -> Basis:
    """The columns of `lp` run through one decision's hours and then the next one's, and so do its rows."""
    height, width = lp.coefficients.shape
    x, last = np.clip(0, lp.lower, lp.upper), None
    basis = Basis(np.zeros(width, dtype=np.int64), np.full(height, BASIC))
    ahead = np.arange(STEP_H + LOOKAHEAD_H)
    by_day = sparse.csr_array((np.ones(ahead.size), (ahead // 24, ahead)))
    # The year is a cycle, so its last week is also run first.
    for first in range(-STEP_H, hours, STEP_H):
        at = (first + ahead) % hours
        columns, rows = ((np.arange(0, count, hours)[:, None] + at).ravel() for count in (width, height))
        x[columns] = 0
        block = lp.coefficients[rows]
        given = block @ x
        week = LinearProgram(
            block[:, columns],
            *(vector[columns] for vector in (lp.cost, lp.lower, lp.upper)),
            *(vector[rows] - given for vector in (lp.row_lower, lp.row_upper)),
        )
        for total in totals:
            daily = sparse.csr_array(by_day @ total.rows[at][:, columns])
            week = week.with_soft_rows(daily, np.asarray(by_day @ total.upper[at]), np.full(by_day.shape[0], total.usd))
        with suppress(SolverError):  # a week may fail where the year, which sees further, does not
            found, is_kept = week.solve(last), ahead < min(STEP_H, hours - first)
            x[columns], last = found.x[: columns.size], found.basis
            for whole, part, places in zip(basis, found.basis, (columns, rows), strict=True):
                kept = np.resize(is_kept, places.size)
                whole[places[kept]] = part[: places.size][kept]
    return basis
