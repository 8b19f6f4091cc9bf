"""The search for a plan's least-cost options: on sample days to begin with, and then over every hour."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from dispatch.expansion.adequacy_cuts import AdequacyCuts
from dispatch.expansion.calculations import Calculations, OperationJob
from dispatch.expansion.master import Cut, Master, Proposal
from dispatch.expansion.problem import Problem
from dispatch.expansion.targets import Targets, missed_by, with_targets
from dispatch.planning.grid import Key, Operation
from dispatch.planning.operation import FEW_H, SAMPLE_DAYS
from dispatch.schedule import SimulationError
from systems.arrays import Floats

MOST_ROUNDS = 500
# A gap under this share that this many rounds have not narrowed by a twentieth is one of rounding.
STALLED_ROUNDS, STALLED_GAP = 40, 0.01
# Sample days are not worth solving more closely than this.
SAMPLE_GAP = 0.005
# A step aims to close this share of the gap.
LEVEL = 0.7
# Plans of nearly the same cost may differ widely, so a search goes on past its gap until it has run this many hours.
CHEAP_H, CHEAP_ROUNDS = 20 * 8760, 40
# Steps to the master's own best, which land on the optimum where cost has few corners.
MOST_LAST_STEPS = 4
# On the price of missing a target, once that price has proved too low to meet it.
DEARER = 100
USUAL_USD_PER_MWH = 100
ROUNDING_MW = 5e-6


@dataclass(frozen=True)
class Trial:
    x: Floats
    usd: float  # the present value, with penalties
    operations: dict[int, Operation]
    missed: dict[tuple[int, Key], float]  # by year and target


@dataclass(frozen=True)
class Outcome:
    best: Trial
    bound_usd: float
    short_mw: Mapping[int, float]  # of the adequacy target, where no choice meets it


class Search:
    """It keeps its cuts, so it goes on from where it was if its targets are tightened."""

    def __init__(self, problem: Problem, targets: Targets, adequacy: AdequacyCuts | None, run: Calculations) -> None:
        self.problem, self.targets, self.adequacy, self._run = problem, targets, adequacy, run
        years = problem.years.values()
        usual_usd = USUAL_USD_PER_MWH * sum(y.weight * y.grid.system.load_mw[y.grid.span].sum() for y in years)
        self.master = Master(problem, usual_usd / 1000 or 1, [], adequacy.cuts if adequacy else [])
        self._prices_usd: dict[int, Mapping[Key, float]] = {year: {} for year in problem.years}
        self._price_factor, self._title = 1, ""

    def solve(self, gap: float, start: Floats | Trial | None = None) -> Outcome:
        if start is None:
            start = self.master.best().x
            if len(next(iter(self.problem.years.values())).grid.span) > FEW_H and self.problem.options:
                start = self._converge(start, SAMPLE_DAYS, SAMPLE_GAP).best.x
                self.master.cuts[:] = [cut for cut in self.master.cuts if cut.is_bound]
        outcome = self._converge(start, None, gap)
        if outcome.best.missed and self._price_factor == 1:
            self._price_factor = DEARER
            return self._converge(outcome.best.x, None, gap)
        return outcome

    def eased(self, words: str, target: Key | None) -> "Search":
        """The same search without one target, which None says is adequacy. It keeps the cuts that still hold."""
        other = copy(self)
        other._title, other._prices_usd = f"without {words}, ", {year: {} for year in self.targets}
        cuts = [cut for cut in self.master.cuts if not (target and cut.shadow_usd.get(target))]
        if target:
            other.targets = {year: one.without(target) for year, one in self.targets.items()}
            other.adequacy = self.adequacy and self.adequacy.copy()
        else:
            other.adequacy, other._prices_usd = None, dict(self._prices_usd)
        other.master = replace(self.master, cuts=cuts, adequacy_cuts=other.adequacy.cuts if other.adequacy else [])
        return other

    def _converge(self, start: Floats | Trial, days: int | None, gap: float) -> Outcome:
        trials = [start if isinstance(start, Trial) else self._evaluate(start, days, gap)]
        hours = sum(len(year.grid.span) for year in self.problem.years.values())
        cheap_rounds, gaps = min(CHEAP_H / hours, CHEAP_ROUNDS), list[float]()
        known, last_steps, was_open = isinstance(start, Trial), 0, np.inf
        for _ in range(MOST_ROUNDS):
            goal = self.master.best(gap / 10 * abs(min(trial.usd for trial in trials)))
            # Where no choice meets the adequacy target, a plan need only come as close as any can.
            allowed = [t for t in trials if self._is_adequate(t.x, goal)]
            leader = min(allowed or trials, key=lambda trial: trial.usd)
            best = min((trial for trial in allowed if not trial.missed), key=lambda trial: trial.usd, default=leader)
            still_open = self._open(best, goal) if allowed else np.inf
            self._tell(days, len(trials), still_open)
            is_stuck = any(np.array_equal(goal.x, trial.x) for trial in trials[known:])
            gaps.append(still_open)
            is_stuck |= len(gaps) > STALLED_ROUNDS and 0.95 * gaps[-STALLED_ROUNDS] < still_open < STALLED_GAP
            if allowed and (is_stuck or self._open(leader, goal) <= gap / 50):
                best, still_open = best if still_open <= gap else leader, 0
            aim = gap / 20 if not days and (best.missed or len(trials) < cheap_rounds) else gap
            if still_open > aim:
                x = self._step(trials, leader if allowed else None, goal, aim, is_local=not days)
            elif not (days or is_stuck) and last_steps < MOST_LAST_STEPS and 1e-9 < still_open < was_open / 2:
                x, last_steps, was_open = goal.x, last_steps + 1, still_open
            elif self._is_settled(best.x, goal, every_year=not days):
                return Outcome(best, min(goal.bound_usd, best.usd), goal.short_mw)
            else:
                gaps.clear()
                continue
            is_repeat = any(np.array_equal(x, trial.x) for trial in trials)
            trials.append(self._evaluate(goal.x if is_repeat else x, days, gap))
        raise SimulationError(f"The search for the least-cost plan did not settle in {MOST_ROUNDS} rounds.")

    def _step(self, trials: list[Trial], leader: Trial | None, goal: Proposal, gap: float, *, is_local: bool) -> Floats:
        if leader is None:  # the nearest to the cheapest that the adequacy cuts allow
            cheapest = min(trials, key=lambda trial: trial.usd)
            return self.master.step(cheapest.x, self._with_whole_numbers(cheapest, goal), (1 + gap) * cheapest.usd)
        # Whole numbers change only once the rest is settled, so that other errors do not hide what they do.
        own = self.master.best(whole_as_in=leader.x)
        goal = own if is_local and self._open(leader, own) > gap / 2 else goal
        return self.master.step(leader.x, goal, leader.usd - LEVEL * (leader.usd - goal.usd))

    def _with_whole_numbers(self, trial: Trial, goal: Proposal) -> Proposal:
        own = self.master.best(whole_as_in=trial.x)
        return goal if own.short_mw else own

    def _evaluate(self, x: Floats, days: int | None, gap: float) -> Trial:
        years, targets = self.problem.years, self.targets
        sizes = {year: one.sizes.at(x).clip(min=0).round(9) for year, one in years.items()}
        jobs = {
            year: OperationJob(
                with_targets(one.grid, targets[year], self._price_factor),
                sizes[year],
                days,
                {} if days else self._prices_usd[year],
                gap / 4,
            )
            for year, one in years.items()
        }
        found = self._run.operations(jobs)
        for year, operation in found.items():
            slopes, own = operation.slopes_usd, years[year].sizes
            constant = operation.bound_usd + slopes @ (own.constants - sizes[year])
            self.master.cuts.append(
                Cut(year, slopes @ own.slopes, float(constant), operation.shadow_usd, operation.is_bound)
            )
            self._prices_usd[year] = operation.shadow_usd
        usd = float(self.problem.fixed_usd.at(x)[0]) + sum(years[y].weight * one.cost_usd for y, one in found.items())
        missed = {(y, key): by for y in years for key, by in missed_by(years[y].grid, targets[y], found[y]).items()}
        return Trial(x, usd, found, missed)

    def _is_settled(self, x: Floats, goal: Proposal, *, every_year: bool) -> bool:
        if not self.adequacy:
            return True
        if goal.short_mw:  # cuts from far away may deny what can be done
            return self.adequacy.confirms(x, goal.short_mw)
        return self.adequacy.accepts(x, every_year=every_year)

    def _is_adequate(self, x: Floats, goal: Proposal) -> bool:
        cuts = self.master.adequacy_cuts
        least_mw = {cut.year: min(0, *(own.at(goal.x) for own in cuts if own.year == cut.year)) for cut in cuts}
        return all(cut.at(x) >= least_mw[cut.year] - ROUNDING_MW for cut in cuts)

    def _open(self, trial: Trial, goal: Proposal) -> float:
        return (trial.usd - goal.bound_usd) / max(abs(trial.usd), self.master.unit_usd)

    def _tell(self, days: int | None, rounds: int, gap: float) -> None:
        if not days or rounds % 10 == 1:
            hours = f"{days} sample days" if days else "every hour"
            self._run.tell(
                f"{self._title}round {rounds} on {hours}, " + (f"gap {max(gap, 0):.2%}" if gap < 1 else "no bound yet")
            )
