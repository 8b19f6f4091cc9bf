"""Holds a plan to its adequacy target. Each miss adds a plane over that year's spare load, with measured slopes.

The slopes are each resource's marginal ELCC in that very grid, so no capacity credit is fixed. They only steer: a plan
is accepted by its loss-of-load figure alone.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dispatch.expansion.calculations import Calculations
from dispatch.expansion.choices import Lever
from dispatch.expansion.master import Cut
from dispatch.expansion.options import Option, changes_of
from dispatch.expansion.problem import Problem
from dispatch.expansion.years import periods
from systems.adequacy import Target
from systems.arrays import Floats
from systems.plans.builds import Size
from systems.system import System

# In standard errors of spare load: what a plan must have in hand, and what a cut aims for.
NEEDED, AIMED = 1, 1.5
# Of the peak load: the step that a slope is measured over, and how far a cut may be out before it is replaced,
# and before its slopes are measured again.
STEP, OUT, NEAR = 0.01, 0.002, 0.03
MOST_REPLACEMENTS, TIE_MW = 2, 1e-5


class AdequacyCuts:
    def __init__(self, problem: Problem, target: Target, run: Calculations) -> None:
        self._problem, self._target, self._run = problem, target, run
        self.cuts: list[Cut] = []
        self.margin_mw = defaultdict[int, float](float)  # further spare load that a year must have
        # Load grows and plants retire, so a period's last year is as a rule its worst. The others are checked last.
        self.watched = {period[-1] for period in periods(problem.plan)}
        self._measure: dict[int, bool] = {}  # whether a year's last cut had its slopes measured
        self._misses, self._replaced = Counter[int](), Counter[int]()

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
            shown_mw = min((cut.at(x) for cut in self.cuts if cut.year == year), default=np.inf)
            if mw - NEEDED * error_mw < -TIE_MW / 10:
                # Where the slopes flatter a resource, each miss aims higher, so that the misses end.
                self._misses[year] += 1
                further_mw = OUT * peak_mw * max(self._misses[year] - 3, 0) ** 2
                levels_mw[year] = min(mw - AIMED * error_mw - further_mw, -TIE_MW)
            elif shown_mw < OUT * peak_mw < mw - (AIMED + 1) * error_mw and self._replaced[year] < MOST_REPLACEMENTS:
                self._replaced[year] += 1  # a cut from far away asks for more than is needed here
                self.cuts[:] = [cut for cut in self.cuts if cut.year != year or cut.at(x) > mw - AIMED * error_mw]
                levels_mw[year] = mw - AIMED * error_mw
        self.cuts += list(self._tangents(x, levels_mw))
        if levels_mw or not every_year:
            return not levels_mw
        checks = self._run.target_checks({year: plan.case_tables(year).system() for year in plan.horizon})
        missed = [year for year, check in checks.items() if check.risk > self._target.value * (1 + 1e-9)]
        for year in self.watched.intersection(missed):  # more samples have found more risk
            self.require_more(x, year, OUT * peak_mw)
        self.watched.update(missed)
        return not missed or self.accepts(x, every_year=True)

    def require_more(self, x: Floats, year: int, more_mw: float) -> None:
        """Than that plan has."""
        (spare,) = self._run.spare_loads([(year, self._problem.plan_of(x).case_tables(year).system())], smooth=False)
        self.watched.add(year)
        self.margin_mw[year] = max(self.margin_mw[year], spare.mw - NEEDED * spare.standard_error_mw) + more_mw

    def _tangents(self, x: Floats, levels_mw: dict[int, float]) -> Iterator[Cut]:
        near_mw = NEAR * self._problem.peak_mw
        for year, level_mw in levels_mw.items():
            # The last slopes still serve if they foresaw this level, at least once.
            last = next((cut for cut in reversed(self.cuts) if cut.year == year), None)
            self._measure[year] = not (last and abs(last.at(x) - level_mw) < near_mw and self._measure.get(year))
            if last and not self._measure[year]:
                yield Cut(year, last.slopes, level_mw - float(last.slopes @ x))
        trials = {year: list(self._trials(x, year)) for year in levels_mw if self._measure[year]}
        systems = [(year, system) for year, own in trials.items() for system, _ in own]
        found = iter(self._run.spare_loads(systems, smooth=True))
        for year, own in trials.items():
            base_mw, *others_mw = (next(found).mw for _ in own)
            levers, linear = self._problem.levers[year]
            credits = np.array([(mw - base_mw) / step for mw, (_, step) in zip(others_mw, own[1:], strict=True)])
            # No addition does harm, and no retirement does good.
            credits = np.where([kind == "retire" for kind, _ in levers], credits.clip(max=0), credits.clip(min=0))
            slopes = credits.round(6) @ linear.slopes
            yield Cut(year, slopes, levels_mw[year] - float(slopes @ x))

    def _trials(self, x: Floats, year: int) -> Iterator[tuple[System, float]]:
        """The grid, and then the grid after a step in each lever, with that step."""
        problem, plan = self._problem, self._problem.plan
        (levers, linear), amounts = problem.levers[year], problem.amounts(x)
        option_of: dict[tuple[str, str], Option] = {(o.kind, o.name): o for o in problem.options if year in o.holds}
        step_mw = STEP * problem.peak_mw
        # Storage's credit bends sharply where its power and its energy both bind, as they do with none built. So the
        # slopes are taken a little to one side.
        aside = {name: Size(2 * step_mw, 10.7 * step_mw) for kind, name in levers if kind == "mwh"}
        aside = {name: size._replace(mw=0) if option_of["mw", name].is_whole else size for name, size in aside.items()}

        def grid(lever: Lever | None, step: float) -> System:
            added, kept = dict[Option, float](), dict(amounts)
            for (kind, name), option in option_of.items():
                more = getattr(aside.get(name, Size(0)), kind, 0) + step * ((kind, name) == lever)
                if more > 0:
                    added[replace(option, year=year)] = more / option.step
                elif more < 0:
                    kept |= {other: 0 for other in amounts if (other.kind, other.name) == (kind, name)}
            return plan.with_changes(changes_of(plan, kept) + changes_of(plan, added)).case_tables(year).system()

        yield grid(None, 0), 0
        for (kind, name), level in zip(levers, linear.at(x), strict=True):
            option = option_of[kind, name]
            step = {"mw": option.step if option.is_whole else step_mw, "mwh": 2 * step_mw, "retire": 1 - 2 * level}[
                kind
            ]
            yield grid((kind, name), step), step
