"""Chooses how each size of a fleet is measured: by the plain difference, or by the slope of the cost curve."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import fmean

from dispatch import gross_benefit
from dispatch.fleet import delivered_mw
from dispatch.measurement import Reason
from dispatch.scenarios import NO_RESERVE, run_pairs
from dispatch.simulation import AuditedRun, RunResult
from dispatch.slope import Bar, CostCurve, CurvePoint, Measure, Stretch
from dispatch.slope_steps import Increment, choose_stretches
from gridworth.execution.runner import Runner
from gridworth.execution.tasks import Task
from gridworth.studies.year_runs import Measured, YearRuns


class Ladder:
    """One year's grid at growing sizes of the fleet, whose plain runs are done. A study's has one size."""

    def __init__(self, rungs: Sequence[YearRuns], runner: Runner) -> None:
        self._runner, self._sizes_mw = runner, [rung.size_mw for rung in rungs]
        self._curves: list[dict[float, CurvePoint]] = []  # by draw
        case, increments = rungs[0].case, list(self._increments(rungs))
        self._stretches: list[Stretch | None] = [None] * len(rungs)
        refused: Reason = "too_large"
        if case.settings.fleet.measure == "difference":
            refused = "forced"
        elif any(unit.name in case.fleet for unit in case.system.units):
            refused = "has_unit"
        elif rungs[0].size_mw and any(one.is_lost for one in increments):
            self._stretches = choose_stretches(case.system, case.fleet, increments)
        self._reasons: list[Reason] = [refused if one.is_lost else "resolved" for one in increments]
        # Many years' grids are too much to hold, so only one that needs more runs is kept.
        self._trials = [
            replace(rung, measured=Measured(Measure(rung.size_mw), "lost_in_gap", Measure(0, (stretch,))))
            for rung, stretch in zip(rungs, self._stretches, strict=True)
            if stretch
        ]

    def dispatches(self) -> Iterator[Task[RunResult]]:
        return (task for trial in self._trials for task in trial.dispatches())

    def measured(self) -> list[Measured]:
        """A size whose last step is read from the slope is the size before it plus that step, so the two agree."""
        for trial in self._trials:
            assert trial.measured
            for mw in trial.measured.sizes_mw - self._curves[0].keys():
                for draw, curve in enumerate(self._curves, 1):
                    curve[mw] = CurvePoint.of(trial.run(trial.key_at(mw, draw), self._runner).totals)
        found, before = [], Measure(0)
        for size_mw, stretch, reason in zip(self._sizes_mw, self._stretches, self._reasons, strict=True):
            plain = Measure(size_mw)
            tried = replace(before, stretches=(*before.stretches, stretch)) if stretch else None
            verdict = self._verdict(tried, before) if tried else reason
            before = tried if tried and verdict == "lost_in_gap" else plain
            found.append(Measured(before, verdict, tried))
        return found

    def bar(self, measure: Measure, since: Measure | None = None) -> Bar:
        return mean_bar(measure, self._curves, since)

    def _verdict(self, tried: Measure, before: Measure) -> Reason:
        last = tried.stretches[-1]
        slope, plain = self.bar(tried, before), self.bar(Measure(last.to_mw), Measure(last.from_mw))
        whole, plain_whole = self.bar(tried), self.bar(Measure(last.to_mw))
        if slope.high_usd - slope.low_usd >= plain.high_usd - plain.low_usd:
            return "no_narrower"
        is_apart = whole.low_usd > plain_whole.high_usd or whole.high_usd < plain_whole.low_usd
        return "lost_in_gap" if plain.low_usd <= slope.usd <= plain.high_usd and not is_apart else "contradicts"

    def _increments(self, rungs: Sequence[YearRuns]) -> Iterator[Increment]:
        for from_mw, rung in zip([0.0, *self._sizes_mw], rungs, strict=False):
            pairs = run_pairs({key: rung.run(key, self._runner) for key in rung.jobs if key != NO_RESERVE})
            self._curves = self._curves or [{0.0: CurvePoint.of(without.totals)} for _, without in pairs]
            for curve, (run, _) in zip(self._curves, pairs, strict=True):
                curve[rung.size_mw] = CurvePoint.of(run.totals)
            plain, fleet = self.bar(Measure(rung.size_mw), Measure(from_mw)), rung.case.fleet
            share = 1 - from_mw / rung.size_mw if rung.size_mw else 0
            priced_usd = share * fmean(_at_marginal_prices_usd(run, fleet) for run, _ in pairs)
            # A fleet that does nothing in these hours has nothing to be lost.
            is_idle = not share or (abs(plain.usd) < 0.01 and not delivered_mw(pairs[0][0], fleet).any())
            # Prices miss reserve and starts. The difference has those, as far as it stands clear of the gaps.
            value_usd = max(abs(priced_usd), abs(plain.usd) - plain.arm_usd)
            yield Increment(from_mw, rung.size_mw, 0 if is_idle else plain.arm_usd, value_usd)


def mean_bar(measure: Measure, draws: Sequence[CostCurve], since: Measure | None = None) -> Bar:
    return Bar(*map(fmean, zip(*(measure.bar(curve, since) for curve in draws), strict=True)))


def _at_marginal_prices_usd(with_fleet: AuditedRun, fleet: Sequence[str]) -> float:
    """A first estimate of avoided cost. A price that a penalty sets is no part of that, so it is cut off."""
    system = with_fleet.system
    dearest_usd = gross_benefit.cost_usd(
        gross_benefit.dearest_mwh(system, with_fleet.run.schedule.hours, fleet), system
    )
    return float((with_fleet.hourly["price_usd_per_mwh"].clip(0, dearest_usd) * delivered_mw(with_fleet, fleet)).sum())
