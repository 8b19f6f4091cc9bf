"""Fits a few keys to the first part of the record."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count

import numpy as np
import pandas as pd

from gridworth.execution.runner import Runner
from gridworth.execution.simulation_tasks import audited_run, dispatch_task
from gridworth.results.schema.backcast import FittedInput
from gridworth.studies.backcast.basis import basis_of
from gridworth.studies.backcast.comparison import as_simulated, backcast_job, recorded_grid
from gridworth.studies.backcast.least_squares import Point, best_of, has_effect, minimize, misfit
from gridworth.studies.backcast.pairs import Pair, paired
from systems.arrays import Floats
from systems.case import Case
from systems.problems import InputError, Problem, refusal
from systems.result_warning import ResultWarning, warning

Values = dict[str, float]
OpenWith = Callable[[Values], Case]
# A fit is judged by totals over about this many stretches, since no model has the right hour for each start.
STRETCHES = 12
DIGITS = 4


@dataclass(frozen=True)
class Range:
    key: str
    low: float
    high: float
    is_whole: bool

    def value(self, x: float) -> float:
        exact = self.low + x * (self.high - self.low)
        step = 1 if self.is_whole else 10 ** (np.floor(np.log10(self.high - self.low)) - DIGITS + 1)
        value = min(max(float(f"{round(exact / step) * step:.12g}"), self.low), self.high)
        return int(value) if self.is_whole else value

    def snapped(self, x: float) -> float:
        return (self.value(x) - self.low) / (self.high - self.low)


@dataclass(frozen=True)
class Fit:
    inputs: dict[str, FittedInput]
    runs: pd.DataFrame  # each one's values and misfit

    @property
    def values(self) -> Values:
        return {key: value for key, one in self.inputs.items() if (value := one["value"]) is not None}


def checked_ranges(bounds: Mapping[str, Sequence[float]], open_with: OpenWith) -> list[Range]:
    """Each end is read before anything is run. A key that takes only whole numbers is found by trying a half."""
    lows, highs = ({key: _plain(ends[at]) for key, ends in bounds.items()} for at in (0, 1))
    for end, values in (("lower", lows), ("upper", highs)):
        try:
            open_with(values)
        except InputError as error:
            # The fault may be found in a table that is right as it stands.
            tried = ", ".join(f"{key} = {value:g}" for key, value in values.items())
            message = f"the case is refused at the {end} end, {tried}"
            first = Problem("--fit", None, None, message, "correct the key, or narrow its range to avoid what follows")
            raise InputError([first, *error.problems], error.warnings) from None
    ranges = []
    for key, (low, high) in bounds.items():
        is_whole = low == round(low) and high == round(high)
        with suppress(InputError):
            is_whole = is_whole and not open_with(lows | {key: low + 0.5})
        ranges.append(Range(key, low, high, is_whole))
    return ranges


def _plain(number: float) -> float:
    return int(number) if number == round(number) else number


def fitted_span(case: Case, span: range, fit_days: int | None) -> range:
    """The first days of the run that have a record: by default half of them, ending with one of its intervals."""
    records = [record for record in case.records if record.weight]
    covered = [hour for hour in span if any(not np.isnan(record.values[hour]) for record in records)]
    if not covered:
        raise refusal("--fit", "no record with a weight covers the run", "give one, or run other days")
    dates = case.system.times.date
    days = (dates[covered[-1]] - dates[covered[0]]).days + 1
    if days < 2 or not (fit_days is None or (hasattr(fit_days, "__index__") and 0 < fit_days < days)):
        fix = f"give --fit-days 1 to {days - 1}" if days > 1 else "run more days"
        raise refusal("--fit", f"the run has {days} days of record, and some must be left unseen", fix)
    seen = case.system.span(dates[covered[0]], int(fit_days or days // 2))
    if fit_days is None:
        longest = max(records, key=lambda record: record.interval_h[covered].max())
        edges = [h for h in covered[1:] if longest.interval[h] != longest.interval[h - 1] and dates[h] != dates[h - 1]]
        return range(max(seen.start, span.start), min(edges, key=lambda hour: abs(hour - seen.stop), default=seen.stop))
    return range(max(seen.start, span.start), seen.stop)


def fit_inputs(ranges: Sequence[Range], open_with: OpenWith, seen: range, exact: bool, runner: Runner) -> Fit:
    numbers, used = count(1), list[str]()

    def values_at(point: Point) -> Values:
        return {one.key: one.value(x) for one, x in zip(ranges, point, strict=True)}

    def residuals(points: Sequence[Point]) -> list[Floats]:
        grids = [recorded_grid(open_with(values_at(point))) for point in points]
        jobs = {f"Fit, run {next(numbers)}": backcast_job(grid, seen, exact) for grid in grids}
        runner.complete(dispatch_task(label, job) for label, job in jobs.items())
        found = []
        for grid, (label, job) in zip(grids, jobs.items(), strict=True):
            run = as_simulated(audited_run(runner, label, job))
            pairs = [pair for pair in paired(grid.records, run) if pair.record.weight and pair.whole().any()]
            if not used:  # the same records in every run
                used.extend(pair.record.name for pair in pairs if basis_of(pair, run)[0] != "input")
                used.extend(() if used else (pair.record.name for pair in pairs))
            if not used:
                message = "the days to fit hold no whole interval of any record"
                raise refusal("--fit", message, "run more days, or give more --fit-days")
            found.append(np.concatenate([_residuals(pair) for pair in pairs if pair.record.name in used]))
        return found

    tried = minimize(residuals, len(ranges), lambda point: tuple(map(Range.snapped, ranges, point)))
    best = values_at(best_of(tried))
    inputs: dict[str, FittedInput] = {
        one.key: {"low": one.low, "high": one.high, "value": best[one.key] if has_effect(tried, axis) else None}
        for axis, one in enumerate(ranges)
    }
    rows = [values_at(point) | {"misfit": misfit(own)} for point, own in tried.items()]
    return Fit(inputs, pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="run")))


def _residuals(pair: Pair) -> Floats:
    """The error of the total and those of the stretches, which count alike, as shares of the record's usual size."""
    hours, record = pair.whole(), pair.record
    errors = (pair.simulated - record.values)[hours] / (np.abs(record.values[hours]).mean() or 1)
    interval = np.unique(record.interval[hours], return_inverse=True)[1]
    stretch = interval * min(STRETCHES, interval.max() + 1) // (interval.max() + 1)
    by_stretch = np.bincount(stretch, errors) / np.sqrt(np.bincount(stretch) * errors.size)
    return np.asarray(np.sqrt(record.weight) * np.append(by_stretch, errors.mean()))


def fit_warnings(fit: Fit) -> Iterator[ResultWarning]:
    for key, one in fit.inputs.items():
        if one["value"] is None:
            message = f"{key} changes nothing that is recorded, from {one['low']:g} to {one['high']:g}. It is not set."
            yield warning("fit_has_no_effect", message, key, low=one["low"], high=one["high"])
        elif one["value"] in (one["low"], one["high"]):
            yield warning(
                "fit_is_at_a_bound",
                f"{key} is fitted at {one['value']:g}, the end of its range. It may be standing in for another cause.",
                key,
                value=one["value"],
            )
