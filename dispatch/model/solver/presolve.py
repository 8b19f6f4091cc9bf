"""Presolve: drops a window's fixed columns and singleton rows. This is far quicker than HiGHS's own presolve."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from dispatch.model.solver.matrix import Program
from systems.arrays import Floats, Ints

TOLERANCE = 1e-7


@dataclass(frozen=True)
class PresolvedLp:
    """`fixed` has every column of the window, with zeros in the `free` columns."""

    free: Ints
    rows: Ints
    fixed: Floats
    coefficients: sparse.csc_array
    vectors: tuple[Floats, ...]  # cost, lower, upper, row_lower, row_upper


def presolve(a: sparse.csc_array, program: Program, lower: Floats, upper: Floats) -> PresolvedLp | None:
    """None if the fixed columns already break a row."""
    columns = np.repeat(np.arange(a.shape[1]), np.diff(a.indptr))
    lower, upper = lower.copy(), upper.copy()
    while True:
        is_free = upper - lower > TOLERANCE
        fixed = np.where(is_free, 0, lower)
        taken = a @ fixed
        row_lower, row_upper = program.row_lower - taken, program.row_upper - taken
        live = is_free[columns]
        counts = np.bincount(a.indices[live], minlength=taken.size)
        # A row with one free column is a bound on it, and may fix it in turn.
        alone = np.flatnonzero(live & (counts == 1)[a.indices])
        ends = row_lower[a.indices[alone]] / a.data[alone], row_upper[a.indices[alone]] / a.data[alone]
        np.maximum.at(lower, columns[alone], np.minimum(*ends))
        np.minimum.at(upper, columns[alone], np.maximum(*ends))
        if (upper - lower > TOLERANCE).sum() == is_free.sum():
            break
    slack = 10 * TOLERANCE
    if (lower > upper + slack).any() or ((counts == 0) & ((row_lower > slack) | (row_upper < -slack))).any():
        return None
    free, rows = np.flatnonzero(is_free), (counts > 1) & (np.isfinite(row_lower) | np.isfinite(row_upper))
    kept = np.flatnonzero(live & rows[a.indices])
    ends_at = np.append(0, np.bincount(columns[kept], minlength=is_free.size)[free].cumsum())
    reduced = sparse.csc_array(
        (a.data[kept], (rows.cumsum() - 1)[a.indices[kept]], ends_at), (int(rows.sum()), free.size)
    )
    return PresolvedLp(
        free,
        np.flatnonzero(rows),
        fixed,
        reduced,
        (program.cost[free], lower[free], upper[free], row_lower[rows], row_upper[rows]),
    )
