"""Cuts that round each hour's need for capacity: 30 MW that must come from a 50 MW unit takes all of it, not 0.6.

They are mixed-integer rounding (MIR) cuts (Marchand and Wolsey 2001), so no integer commitment breaks one.
"""

import numpy as np
from scipy import sparse

from dispatch.model.formulation.pyomo_types import Model
from dispatch.model.solver.columns import TOLERANCE, is_fractional
from dispatch.model.solver.highs import Rows, SolverError
from dispatch.model.solver.matrix import Matrix, Program
from systems.arrays import Flags, Floats

SIZES_TRIED = 12
LEAST_REMAINDER = 1e-3  # of a size: a cut on less would be rounding noise
LEAST_DEPTH = 0.01
# A relaxation that is further short of capacity than this, and than TOLERANCE of the need, is no rounding error.
SHORT_MW = 0.01


class MirCuts:
    """Each array has a row for each need and hour: capacity · on + slacks ≥ need."""

    def __init__(self, m: Model, matrix: Matrix) -> None:
        spare, self._from_data = matrix.affine(m.spare_mw)
        on, needs = matrix.columns("on"), spare.shape[0] // len(m.hours)
        self._on = np.tile(on.T, (needs, 1))
        is_on = np.isin(np.arange(spare.shape[1]), on)
        self._slacks = sparse.csr_array(spare @ sparse.diags_array(1.0 * ~is_on))
        slacks = np.vstack([matrix.columns(name) for name in ("unserved_mw", "shortfall_mw", "rule_shortfall")])
        if not np.isin(self._slacks.nonzero()[1], slacks).all():
            raise ValueError("the capacity_mw of a Supply may depend on no variable but m.on")
        rows = np.arange(len(self._on)).repeat(len(on))
        self._mw = np.reshape(spare[rows, self._on.ravel()] if rows.size else [], self._on.shape)

    def cuts(self, program: Program, lower: Floats, upper: Floats, integer: Flags, x: Floats) -> Rows | None:
        """The deepest cut of each row that `x` breaks. They hold within these bounds only."""
        need_mw, slack_mw = -(self._from_data @ program.data), self._slacks @ x
        undecided = is_fractional(x[self._on])
        spare_mw = (self._mw * x[self._on]).sum(axis=1) + slack_mw - need_mw
        if (spare_mw < -SHORT_MW - TOLERANCE * np.abs(need_mw)).any():  # cuts would then rule out sound schedules
            raise SolverError(
                "a resource supplies more than its declared capacity. This is a fault in gridworth; please report it, "
                'and meanwhile set dispatch.solver = "highs"'
            )
        is_tight = spare_mw < (self._mw * undecided).max(axis=1, initial=0)
        rows = np.flatnonzero(is_tight & undecided.any(axis=1) & integer[self._on].all(axis=1))
        if not rows.size:
            return None
        columns, mw = self._on[rows], self._mw[rows]
        on, least, most = x[columns], np.ceil(lower[columns] - TOLERANCE), np.floor(upper[columns] + TOLERANCE)
        order = np.lexsort((-mw, most == least, ~undecided[rows]))[:, :SIZES_TRIED]
        sizes_mw = np.take_along_axis(mw, order, axis=1).clip(min=1e-3)

        depths, coefficients, rhs_by_origin = [], [], []
        for from_top in (on > most - TOLERANCE, on - least > (most - least) / 2):
            # Each count is measured from one of its bounds, so that it is an integer that is not negative.
            origin, sign = np.where(from_top, most, least), np.where(from_top, -1, 1)
            left_mw = need_mw[rows] - (mw * origin).sum(axis=1)
            rounded, rhs = _round(mw * sign * (most > least), left_mw, sizes_mw)
            broken_by = rhs - np.einsum("rsg,rg->rs", rounded, (on - origin) * sign) - slack_mw[rows, None]
            depths.append(broken_by / np.sqrt((rounded**2).sum(axis=2) + 1))
            coefficients.append(rounded * sign[:, None])
            rhs_by_origin.append(rhs + np.einsum("rsg,rg->rs", coefficients[-1], origin))
        deep = np.flatnonzero(np.hstack(depths).max(axis=1) > LEAST_DEPTH)
        if not deep.size:
            return None
        best = deep, np.hstack(depths).argmax(axis=1)[deep]
        entries = np.hstack(coefficients)[best].ravel(), columns[deep].ravel(), np.arange(deep.size + 1) * mw.shape[1]
        cuts = sparse.csr_array(entries, (deep.size, x.size)) + self._slacks[rows[deep]]
        return -cuts, -np.hstack(rhs_by_origin)[best]


def _round(mw: Floats, need_mw: Floats, sizes_mw: Floats) -> tuple[Floats, Floats]:
    """For mw · counts + slack ≥ need, the coefficients by row, size and unit, and each right-hand side."""
    quotient, remainder_mw = np.divmod(need_mw[:, None], sizes_mw)
    remainder_mw *= np.abs(remainder_mw / sizes_mw - 0.5) < 0.5 - LEAST_REMAINDER
    multiples, rest_mw = np.divmod(mw[:, None], sizes_mw[..., None])
    coefficients = multiples * remainder_mw[..., None] + np.minimum(rest_mw, remainder_mw[..., None])
    return coefficients, remainder_mw * (quotient + 1)
