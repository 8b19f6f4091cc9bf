"""Holds a plan to its adequacy target. Each miss adds a plane over that year's spare load, with measured slopes.

The slopes are each resource's marginal ELCC in that very grid, so no capacity credit is fixed. They only steer: a plan
is accepted by its loss-of-load figure alone.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from dispatch.expansion.calculations import Calculations
from dispatch.expansion.master import Cut
from dispatch.expansion.problem import Problem
from dispatch.expansion.spare_load_slopes import spare_load_slopes
from dispatch.expansion.years import periods
from systems.adequacy import Target
from systems.arrays import Floats

# In standard errors of spare load: what a plan must have in hand, and what a cut aims for.
NEEDED, AIMED = 1, 1.5
# Of the peak load: how far a cut may be out before it is replaced, and before its slopes are measured again.
OUT, NEAR = 0.002, 0.03
# In one year: of cuts that are a little out, and of those that are far out.
MOST_REPLACEMENTS, MOST_IF_FAR = 2, 6
# What a cut aims for beyond the target, so that rounding cannot tip a plan over it.
TIE_MW = 1e-5


class AdequacyCuts:
    def __init__(self, problem: Problem, target: Target, run: Calculations) -> None:
        self._problem, self._target, self._run = problem, target, run
        self.cuts: list[Cut] = []
        self.margin_mw = defaultdict[int, float](float)  # further spare load that a year must have
        # Load grows and plants retire, so a period's last year is as a rule its worst. The others are checked last.
        self.watched = {period[-1] for period in periods(problem.plan)}
        self._measure: dict[int, bool] = {}  # whether a year's last cut had its slopes measured
        self._ample: dict[int, tuple[Floats, float]] = {}  # the last plan that had spare load in that year, and its MW
        self._misses, self._replaced, self._doubts = Counter[int](), Counter[int](), Counter[int]()

    def copy(self) -> "AdequacyCuts":
        other = AdequacyCuts(self._problem, self._target, self._run)
        other.cuts, other.margin_mw, other.watched = list(self.cuts), self.margin_mw.copy(), set(self.watched)
        return other

    def accepts(self, x: Floats, *, every_year: bool) -> bool:
        """If not, the cuts have changed."""
        plan, peak_mw, years = self._problem.plan_of(x), self._problem.peak_mw, sorted(self.watched)
        spare = self._run.spare_loads([(year, plan.case_tables(year).system()) for year in years], smooth=False)
        levels_mw = {}
        for year, found in zip(years, spare, strict=True):
            mw, error_mw = found.mw - self.margin_mw[year], found.standard_error_mw
            if mw - NEEDED * error_mw < -TIE_MW / 10:
                # Where the slopes flatter a resource, each miss aims higher, so that the misses end.
                self._misses[year] += 1
                further_mw = OUT * peak_mw * max(self._misses[year] - 3, 0) ** 2
                levels_mw[year] = mw - AIMED * error_mw - further_mw - TIE_MW
            elif self._asks_too_much(x, year, mw - (AIMED + 1) * error_mw):
                self._replaced[year] += 1  # a cut from far away asks for more than is needed here
                self.cuts[:] = [cut for cut in self.cuts if cut.year != year or cut.at(x) > mw - AIMED * error_mw]
                levels_mw[year] = mw - AIMED * error_mw - TIE_MW
                self._ample[year] = x, levels_mw[year]
        self.cuts += list(self._tangents(x, levels_mw))
        if levels_mw or not every_year:
            return not levels_mw
        checks = self._run.target_checks({year: plan.case_tables(year).system() for year in plan.horizon})
        missed = [year for year, check in checks.items() if check.risk > self._target.value * (1 + 1e-9)]
        for year in self.watched.intersection(missed):  # more samples have found more risk
            self.require_more(x, year, OUT * peak_mw)
        self.watched.update(missed)
        return not missed or self.accepts(x, every_year=True)

    def confirms(self, x: Floats, short_mw: Mapping[int, float]) -> bool:
        """Whether that plan is as short as the cuts have it, with slopes taken there. If not, they have changed."""
        plan, years = self._problem.plan_of(x), [year for year in short_mw if self._doubts[year] < MOST_IF_FAR]
        spare = self._run.spare_loads([(year, plan.case_tables(year).system()) for year in years], smooth=False)
        levels_mw = {}
        for year, found in zip(years, spare, strict=True):
            level_mw = found.mw - self.margin_mw[year] - AIMED * found.standard_error_mw - TIE_MW
            if not self._doubts[year] or abs(level_mw + short_mw[year]) > OUT * self._problem.peak_mw:
                self._doubts[year] += 1
                levels_mw[year] = level_mw
        self.cuts[:] = [cut for cut in self.cuts if cut.year not in levels_mw]
        self.cuts += list(self._tangents(x, levels_mw))
        return not levels_mw

    def require_more(self, x: Floats, year: int, more_mw: float) -> None:
        """Than that plan has."""
        (spare,) = self._run.spare_loads([(year, self._problem.plan_of(x).case_tables(year).system())], smooth=False)
        self.watched.add(year)
        self.margin_mw[year] = max(self.margin_mw[year], spare.mw - NEEDED * spare.standard_error_mw) + more_mw

    def _asks_too_much(self, x: Floats, year: int, spare_mw: float) -> bool:
        """Whether a cut forbids giving up a little capacity, or one whole thing, that the grid can spare."""
        problem = self._problem
        for cut in (cut for cut in self.cuts if cut.year == year):
            can_go = problem.is_whole & np.where(cut.slopes > 0, x > 0, x < problem.upper)
            steps_mw = np.append(np.abs(cut.slopes[can_go]), OUT * problem.peak_mw)
            is_far = spare_mw - cut.at(x) > NEAR * problem.peak_mw
            most = MOST_IF_FAR if is_far else MOST_REPLACEMENTS
            if self._replaced[year] < most and ((cut.at(x) < steps_mw) & (steps_mw < spare_mw)).any():
                return True
        return False

    def _tangents(self, x: Floats, levels_mw: dict[int, float]) -> Iterator[Cut]:
        near_mw = NEAR * self._problem.peak_mw
        for year, level_mw in levels_mw.items():
            # The last slopes still serve if they foresaw this level, at least once.
            last = next((cut for cut in reversed(self.cuts) if cut.year == year), None)
            self._measure[year] = not (last and abs(last.at(x) - level_mw) < near_mw and self._measure.get(year))
            if last and not self._measure[year]:
                yield Cut(year, last.slopes, level_mw - float(last.slopes @ x))
        years = [year for year in levels_mw if self._measure[year]]
        for year, slopes in spare_load_slopes(self._problem, self._run, x, years).items():
            # Spare load may rise slowly at first, as when one block alone is no use. A chord then steers better.
            ample_x, ample_mw = self._ample.get(year, (x, 0))
            if 0 < (foreseen_mw := float(slopes @ (ample_x - x))) < ample_mw - levels_mw[year] - near_mw:
                slopes = slopes * (ample_mw - levels_mw[year]) / foreseen_mw
            yield Cut(year, slopes, levels_mw[year] - float(slopes @ x))
