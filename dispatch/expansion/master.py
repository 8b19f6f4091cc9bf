"""The master problem: the options, with each year's running cost and spare load as the planes found so far show them.

The planes under running cost are the cuts of Benders (1962). Steps are held near the best plan so far by the level
method of Lemaréchal, Nemirovskii and Nesterov (1995), which Pecci and Jenkins (2025) apply to capacity expansion.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from dispatch.expansion.problem import Problem
from dispatch.model.solver.highs import SolverError, new_highs, run
from dispatch.planning.grid import Key
from dispatch.planning.linear_program import LinearProgram
from systems.arrays import Floats

# Each MW short of the adequacy target costs this many times the dearest option, so it is short only if it must be.
SHORT_PER_DEAREST = 1000
# So that what makes no difference is left undone.
TIE_BREAK = 1e-8
# A step in a size is measured against that size, plus this share of its usual one.
SMALL = 0.15


class Cut(NamedTuple):
    """In the master's variables: a plane under a year's running cost, or over its spare load."""

    year: int
    slopes: Floats
    constant: float
    shadow_usd: Mapping[Key, float] = {}
    is_bound: bool = True  # for every hour, and not only for sample days

    def at(self, x: Floats) -> float:
        return float(self.slopes @ x + self.constant)


class Proposal(NamedTuple):
    x: Floats
    usd: float  # as the cuts have it
    bound_usd: float
    short_mw: dict[int, float]  # of the adequacy target, by year


@dataclass
class Master:
    """Its columns are the problem's variables, then each operated year's running cost, then each year's shortfall."""

    problem: Problem
    unit_usd: float  # what one of its dollars is, to keep its numbers near 1
    cuts: list[Cut] = field(default_factory=list)
    adequacy_cuts: list[Cut] = field(default_factory=list)

    def best(self, tolerance_usd: float = 0, whole_as_in: Floats | None = None) -> Proposal:
        lp, is_whole = self._program(whole_as_in), self.problem.is_whole
        if whole_as_in is not None or not is_whole.any():
            return self._proposal(lp, lp.solve().x)
        vectors = lp.cost, lp.lower, lp.upper, lp.row_lower, lp.row_upper
        options = {"mip_rel_gap": 0.0, "mip_abs_gap": tolerance_usd / self.unit_usd}
        highs = new_highs(
            lp.coefficients.tocsc(), vectors, np.pad(is_whole, (0, lp.cost.size - is_whole.size)), 0, dict(options)
        )
        if not run(highs):
            raise SolverError("no choice keeps the limits of candidates.csv")
        found = self.best(whole_as_in=np.array(highs.getSolution().col_value)[: is_whole.size])
        return found._replace(bound_usd=min(found.usd, self._usd(highs.getInfo().mip_dual_bound)))

    def step(self, centre: Floats, goal: Proposal, level_usd: float) -> Floats:
        """The best plan in the smallest box about `centre` that reaches the level. Its whole numbers are the goal's."""
        lp, years, is_free = self._program(goal.x), self.problem.years.values(), ~self.problem.is_whole
        slopes = np.vstack(
            [
                year.sizes.slopes * is_free / (np.abs(year.sizes.at(centre)) + SMALL * year.usual_sizes)[:, None]
                for year in years
            ]
        )
        slopes = slopes[slopes.any(axis=1) & ~slopes[:, len(self.problem.options) :].any(axis=1)]
        if level_usd <= goal.usd or goal.short_mw or not len(slopes):
            return goal.x
        moves = np.pad(np.vstack([slopes, -slopes]), ((0, 0), (0, lp.cost.size - centre.size)))
        at_centre = np.append(slopes @ centre, -slopes @ centre)
        rows = np.block([[moves, -np.ones((len(moves), 1))], [lp.cost, np.zeros(1)]])
        upper = np.append(at_centre, (level_usd - self._usd(0)) / self.unit_usd)
        own = sparse.hstack([lp.coefficients, sparse.csr_array((lp.row_upper.size, 1))])
        boxed = LinearProgram(
            sparse.csr_array(sparse.vstack([own, sparse.csr_array(rows)])),
            np.append(0 * lp.cost, 1),
            np.append(lp.lower, 0),
            np.append(lp.upper, np.inf),
            np.full(lp.row_upper.size + upper.size, -np.inf),
            np.append(lp.row_upper, upper),
        )
        try:
            radius = boxed.solve().x[-1] * 1.0001 + 1e-7
            return self._tidy(replace(boxed, cost=np.append(lp.cost, 0), upper=np.append(lp.upper, radius)).solve().x)
        except SolverError:  # the level is within rounding of the goal
            return goal.x

    def multipliers(self, x: Floats) -> tuple[Floats, Floats]:
        """Of the cuts, in present value for each dollar, and of the adequacy cuts, for each MW."""
        duals = -self._program(x).solve().row_duals[len(self.problem.rules.constants) :]
        weights = [self.problem.years[cut.year].weight for cut in self.cuts]
        return duals[: len(weights)] * weights, duals[len(weights) :] * self.unit_usd

    def _program(self, whole_as_in: Floats | None) -> LinearProgram:
        p, unit_usd = self.problem, self.unit_usd
        width, years, horizon = p.upper.size, list(p.years), p.plan.horizon
        rows = np.zeros(
            (len(p.rules.constants) + len(self.cuts) + len(self.adequacy_cuts), width + len(years) + len(horizon))
        )
        rows[: len(p.rules.constants), :width], upper = p.rules.slopes, list(-p.rules.constants)
        for cut in self.cuts:
            scale = p.years[cut.year].weight / unit_usd
            rows[len(upper), :width], rows[len(upper), width + years.index(cut.year)] = scale * cut.slopes, -1
            upper.append(-scale * cut.constant)
        for cut in self.adequacy_cuts:
            rows[len(upper), :width], rows[len(upper), width + len(years) + horizon.index(cut.year)] = -cut.slopes, -1
            upper.append(cut.constant)
        fixed = p.fixed_usd.slopes[0] / unit_usd
        each_mw = [abs(fixed[at]) / option.step for at, option in enumerate(p.options) if option.kind == "mw"]
        short = SHORT_PER_DEAREST * max([*each_mw, 10 / p.peak_mw])
        lower = np.concatenate(
            [0 * p.upper, [_least_usd(p, year) / unit_usd for year in years], np.zeros(len(horizon))]
        )
        most = np.append(p.upper, np.full(len(years) + len(horizon), np.inf))
        if whole_as_in is not None:
            at = np.flatnonzero(p.is_whole)
            lower[at] = most[at] = whole_as_in[at].round()
        cost = np.concatenate([fixed + TIE_BREAK * (fixed == 0), np.ones(len(years)), np.full(len(horizon), short)])
        return LinearProgram(sparse.csr_array(rows), cost, lower, most, np.full(len(upper), -np.inf), np.array(upper))

    def _proposal(self, lp: LinearProgram, solution: Floats) -> Proposal:
        horizon = self.problem.plan.horizon
        usd = self._usd(float(lp.cost[: -len(horizon)] @ solution[: -len(horizon)]))
        short_mw = {year: float(mw) for year, mw in zip(horizon, solution[-len(horizon) :], strict=True) if mw > 5e-5}
        return Proposal(self._tidy(solution), usd, usd, short_mw)

    def _tidy(self, solution: Floats) -> Floats:
        """Up to a watt, which is how it is written. A watt too few would leave a trace of load unserved."""
        p, x = self.problem, solution[: self.problem.upper.size]
        return np.asarray(np.where(p.is_whole, x.round(), np.ceil(x * 1e6 - 1e-2) / 1e6).clip(0, p.upper) + 0.0)

    def _usd(self, objective: float) -> float:
        return objective * self.unit_usd + float(self.problem.fixed_usd.constants[0])


def _least_usd(problem: Problem, year: int) -> float:
    """Running cost is below zero only where a price is."""
    system = (operated := problem.years[year]).grid.system
    below_usd = sum(float(usd.clip(max=0).sum()) for usd in system.price_usd_per_mwh.values())
    return below_usd * operated.weight * 100 * problem.peak_mw
