"""The periods of a Switch model, and the one that is imported."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from systems.importers.draft import Draft
from systems.importers.source import Record
from systems.importers.switch.model import Model, header
from systems.problems import refusal

SWITCH_HOURS_A_YEAR = 8766


@dataclass(frozen=True)
class Period:
    """`label` is what the tables call it, and need not be its first year. `starts` has every period's, by label."""

    year: int
    label: float
    start: float
    end: float
    length_years: float
    starts: dict[float, float]

    def own(self, rows: Iterable[Record], column: str | int) -> list[Record]:
        """The rows of this period. Those of others bear on nothing in it."""
        own = []
        for row in rows:
            if row.number(column if isinstance(column, str) else header(row, column)) == self.label:
                own.append(row)
            else:
                row.settle()
        return own


def period_of(draft: Draft, model: Model, year: int | None) -> Period:
    """The period that has `year` as its label, or else the last that has begun by then."""
    spans = _spans(model)
    prices = [] if spans else model.rows("fuel_supply_curves.csv") + model.rows("fuel_cost.csv")
    starts = {label: span[0] for label, span in spans.items()} or {p: p for p in (r.number("period") for r in prices)}
    if year is None and not starts:
        raise refusal(model.source, "neither periods.csv nor a table of fuel prices gives a period", "give --year")
    earliest = min(starts.values(), default=1901)
    if year is None:
        first = min(starts, key=starts.__getitem__)
        year = int(first if 1900 < first < 2200 else earliest)
    begun = [label for label, start in starts.items() if start <= year]
    if not 1900 < year < 2200 or (starts and not begun and year not in starts):
        raise refusal("--year", f"the source does not cover {year}", f"give a year from {earliest:.0f} to 2199")
    label = year if year in starts else max(begun, key=starts.__getitem__, default=year)
    if label in spans and (year == label or year <= spans[label][1]):
        start, end = spans[label]
        draft.assumptions.add(f"Plants and prices are those of the period {label:g}, from {start:g} to {end:g}")
        return Period(year, label, start, end, end - start + _counts_last_year(model, spans), starts)
    draft.assumptions.add(
        f"Plants are those built by {year} and younger than gen_max_age, at the fuel prices of {label:g}"
    )
    length_years = spans[label][1] - spans[label][0] + _counts_last_year(model, spans) if label in spans else 0
    return Period(year, label, year, year + 1, length_years, starts if spans else {})


def all_periods(model: Model) -> list[Period]:
    """In order, each with its first year."""
    spans = dict(sorted(_spans(model).items(), key=lambda item: item[1]))
    starts = {label: start for label, (start, _) in spans.items()}
    # Switch weighs the timepoints that are there, whatever ts_num_tps says.
    last_year = _is_nearer_with_last_year(sum(hours for _, hours in timepoint_weights(model).values()), spans)
    return [Period(int(start), key, start, end, end - start + last_year, starts) for key, (start, end) in spans.items()]


def timepoint_weights(model: Model) -> dict[str, tuple[float, float]]:
    """Each timepoint's period, and the hours of that period which it stands for."""
    series = {name: rows[0].peek() for name, rows in model.grouped("timeseries.csv").items()}
    weights = {}
    for point in model.rows("timepoints.csv", required=True):
        own = series[point.among("timeseries", series, "timeseries.csv")]
        hours = own.amount("ts_duration_of_tp") * own.amount("ts_scale_to_period", 0)
        weights[point.name("timepoint_id")] = own.number("ts_period"), hours
    return weights


def _spans(model: Model) -> dict[float, tuple[float, float]]:
    rows = model.rows("periods.csv")
    return {row.number(header(row, 0)): (row.number("period_start"), row.number("period_end")) for row in rows}


def _counts_last_year(model: Model, spans: dict[float, tuple[float, float]]) -> bool:
    """Switch takes whichever reading of period_end is nearer to the weights of the timeseries."""
    columns = "ts_duration_of_tp", "ts_num_tps", "ts_scale_to_period"
    hours = sum(np.prod([row.peek().amount(column, 0) for column in columns]) for row in model.rows("timeseries.csv"))
    return _is_nearer_with_last_year(float(hours), spans)


def _is_nearer_with_last_year(hours: float, spans: dict[float, tuple[float, float]]) -> bool:
    return not hours or hours / SWITCH_HOURS_A_YEAR > sum(end - start + 0.5 for start, end in spans.values())
