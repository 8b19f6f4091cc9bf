"""Times for values that come with none."""

from dataclasses import replace
from datetime import datetime, timedelta

from systems.files.dates import MONTHS, Stamp
from systems.files.sheet import Style
from systems.problems import Findings
from systems.series.calendar import DAY, LEAP_YEAR, PLAIN_YEAR
from systems.series.layout import Column
from systems.series.stamps import Timing
from systems.sources import SeriesSource

# How many values make a year: its days, and the minutes in a step.
_YEARS = {days * DAY // step: (days, step) for days in (365, 366) for step in (1, 5, 10, 15, 30, 60, DAY)}


def assumed_timing(
    file: str, column: Column, source: SeriesSource, style: Style, found: Findings
) -> tuple[Timing, Column]:
    """A year from 1 January if the values fill one, unless `first` says when they begin."""
    first_row, last_row = column.rows[0], column.rows[-1]
    if len(column.rows) not in _YEARS and (source.first or last_row - first_row + 1 in _YEARS):
        by_row = dict(zip(column.rows, column.cells, strict=True))  # an empty line is a missing value
        rows = list(range(first_row, last_row + 1))
        column = replace(column, rows=rows, cells=[by_row.get(row, "") for row in rows])
    count = len(column.cells)
    if count == 12 and not (source.first or source.step_minutes):
        texts = [f"{month} 1" for month in MONTHS]
        return Timing("the rows' order", [Stamp(text, None) for text in texts], texts), column

    days, step_min = _YEARS.get(count, (365, 60))
    step_min = source.step_minutes or step_min
    first = source.first or datetime(LEAP_YEAR if days == 366 else PLAIN_YEAR, 1, 1)
    if not source.first and count * step_min != days * DAY:
        fix = f"set {style.setting('first', '2020-01-01 00:00')} and {style.setting('step_minutes', 60)}"
        message = f"no times were found, and {count:,} values do not make a year; they are shown as from 1 January"
        found.error(file, first_row, column.label, message, fix + ", or add a column of times")
    has_year = source.first or count * step_min > days * DAY
    room = (datetime(2199, 1, 1) - first.replace(tzinfo=None)) // timedelta(minutes=step_min)
    times = [first + timedelta(minutes=step_min * min(k, room)) for k in range(count)]
    texts = [f"{t:%Y-%m-%d}" if has_year else f"{MONTHS[t.month - 1]} {t.day}" for t in times]
    stamps: list[Stamp | None] = [Stamp(text, 60 * t.hour + t.minute) for text, t in zip(texts, times, strict=True)]
    return Timing("the rows' order", stamps, texts, False, None, step_min), column
