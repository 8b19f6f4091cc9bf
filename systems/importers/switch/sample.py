"""The hours that a period of a Switch model samples."""

import calendar
from collections.abc import Iterable

import numpy as np

from systems.arrays import Floats
from systems.importers.draft import Draft
from systems.importers.planning import hours_a_year
from systems.importers.source import Record, by_name
from systems.importers.switch.model import Model, header
from systems.importers.switch.timescales import Period
from systems.importers.switch.weights import copies_by_weight
from systems.problems import refusal

HOURS_A_WEEK = 168


class Sample:
    """A period's timeseries, laid end to end with each timepoint held for its duration. Empty if there is no load.

    `yearly_share` turns a yearly quantity of Switch's into the one that a case prorates to the same hourly rate.
    `order` names the timeseries as they are laid out. In a case that expands, each is repeated by its weight.
    """

    def __init__(self, draft: Draft, model: Model, period: Period) -> None:
        self.hours: dict[str, int] = {}
        self.series: dict[str, list[str]] = {}
        self.order: list[str] = []
        self.yearly_share = 1.0
        if not model.path("loads.csv").exists():
            return
        rows = model.rows("timeseries.csv", required=True)
        series = by_name(rows, header(rows[0], 0))
        self.series = {row.name(header(row, 0)): [] for row in period.own(rows, "ts_period")}
        for name, point in by_name(model.rows("timepoints.csv", required=True), "timepoint_id").items():
            self.series.get(point.among("timeseries", series, "timeseries.csv"), []).append(name)
        self.series = {name: points for name, points in self.series.items() if points}
        if not self.series:
            message = f"period {period.label:g} has no timepoints"
            raise refusal(model.path("timeseries.csv"), message, "give another --year")
        for name, points in self.series.items():
            self.hours |= dict.fromkeys(points, _duration_h(series[name]))
        self.order = list(self.series)
        scales = {name: series[name].amount("ts_scale_to_period", 0) for name in self.series}
        (self._repeat if model.expands else self._note_weights)(draft, period, scales)
        if (total_h := sum(map(self.series_hours, self.order))) <= HOURS_A_WEEK:
            draft.dispatch |= {"step_hours": total_h, "lookahead_hours": 0}
        draft.synthetic.append("the dates, since the model's sample days are laid end to end from 1 January")

    def _note_weights(self, draft: Draft, period: Period, scales: dict[str, float]) -> None:
        weighted_h = sum(scale * self.series_hours(name) for name, scale in scales.items())
        if weighted_h and period.length_years > 0:
            self.yearly_share = 24 * (365 + calendar.isleap(period.year)) * period.length_years / weighted_h
        if max(scales.values()) > min(scales.values()) * (1 + 1e-4):
            weights = (f"{name} ({scale:g})" for name, scale in scales.items())
            draft.not_carried.each("The unequal weights in ts_scale_to_period. Each timeseries counts once", weights)
        draft.assumptions.add(f"Totals are those of the {sum(self.hours.values()):,} hours sampled, not scaled up")

    def _repeat(self, draft: Draft, period: Period, scales: dict[str, float]) -> None:
        hours = {name: self.series_hours(name) for name in scales}
        self.order = [name for name, copies in copies_by_weight(draft, scales, hours).items() for _ in range(copies)]
        year_h = hours_a_year(draft, sum(hours[name] for name in self.order))
        if weighted_h := sum(scales[name] * hours[name] for name in scales) / period.length_years:
            self.yearly_share = year_h / weighted_h
            draft.assumptions.add(f"The hours are scaled up to a year of {year_h:,.0f}. Switch's has {weighted_h:,.0f}")

    def covers(self, rows: list[Record]) -> bool:
        """A series need not have the periods in which its plant cannot run."""
        return self.hours.keys() <= {row.peek().name(header(row, 1)) for row in rows}

    def series_hours(self, name: str) -> int:
        return sum(self.hours[point] for point in self.series[name])

    def by_series(self, values: Iterable[float]) -> Floats:
        by_name = dict(zip(self.series, values, strict=True))
        return np.repeat([by_name[name] for name in self.order], [self.series_hours(name) for name in self.order])

    def by_hour(self, rows: list[Record], column: str, position: int = 1) -> Floats:
        """`position` is that of the rows' timepoints."""
        key = header(rows[0], position)
        points = {row.name(key): row for row in rows}
        for row in rows:
            row.settle(column)  # the rest are of other periods
        if missing := [point for point in self.hours if point not in points]:
            raise rows[0].fault(column, f"this series lacks timepoint '{missing[0]}'", "add its row")
        values = {point: points[point].number(column) for point in self.hours}
        laid_out = [point for name in self.order for point in self.series[name]]
        return np.repeat([values[point] for point in laid_out], [self.hours[point] for point in laid_out])


def _duration_h(series: Record) -> int:
    if (hours := series.amount("ts_duration_of_tp")) % 1 or not 1 <= hours <= HOURS_A_WEEK:
        raise series.fault("ts_duration_of_tp", f"a timepoint lasts {hours:g} h", "give whole hours, up to a week")
    return int(hours)
