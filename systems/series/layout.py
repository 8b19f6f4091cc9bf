"""A body of cells as columns of values with their stamps: a long table, a row a day, or dates across the top."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise

from systems.files.dates import Stamp, month_number, split_stamp
from systems.files.headers import bracketed, spellings, squash
from systems.files.numbers import is_missing, is_number
from systems.files.sheet import cell_at
from systems.series.body import Body, is_date
from systems.series.stamps import PERIODS_A_DAY, Timing, with_short_years
from systems.series.timing import find_timing, part_of


@dataclass(frozen=True)
class Column:
    """`number` is its place in the sheet, from 1: a row's where dates run across. `rows` has each cell's row."""

    label: str
    number: int
    cells: list[str]
    rows: list[int]
    unit_text: str

    @property
    def holds_values(self) -> bool:
        given = [cell for cell in self.cells if not is_missing(cell)]
        sample = given[:: max(len(given) // 50, 1)]
        is_counter = given[:100] in ([str(n) for n in range(k, k + 100)] for k in (0, 1))
        return 2 * sum(map(is_number, sample)) >= max(len(sample), 1) and not is_counter and not part_of(self.label)


@dataclass(frozen=True)
class Layout:
    kind: str
    columns: list[Column]
    timing: Timing | None

    def named(self, name: str) -> list[Column]:
        """By header, with or without its unit, or else by number."""
        number = re.fullmatch(r"(?:column|col|field|row)? ?([0-9]{1,7})(?: \(.*\))?", name, re.I)
        keys = [("as written", name), ("squashed", squash(name)), ("without unit", squash(name))]
        keys.append(("number", str(int(number[1])) if number else ""))
        return next((self._index[key] for key in keys if key in self._index), [])

    @cached_property
    def _index(self) -> dict[tuple[str, str], list[Column]]:
        index = defaultdict(list)
        for column in self.columns:
            keys = {("as written", column.label), ("squashed", squash(column.label)), ("number", str(column.number))}
            for key in keys | {("without unit", spelling) for spelling in spellings(column.label)}:
                index[key].append(column)
        return dict(index)


def lay_out(body: Body, time_column: str | None) -> Layout:
    if body.runs_across:
        return _across(body)
    timing, used = find_timing(body, time_column)
    if timing and not timing.has_clock and (hours := _hour_columns(body.header)):
        return _day_rows(body, timing, hours)
    rows = list(body.rows)
    columns = [
        Column(label, at + 1, body.cells(at), rows, _unit_text(body, at))
        for at, label in enumerate(body.header)
        if at not in used
    ]
    return Layout("a row a step" if timing else "values with no times", columns, timing)


def _unit_text(body: Body, at: int) -> str:
    beside = cell_at(body.units, at).strip("-") or body.preamble.units.get(squash(body.header[at]))
    return f"({bracketed(beside) or beside})" if beside else body.header[at]


def _hour_columns(header: list[str]) -> range | None:
    """A run of headers that count through a day."""
    counts = [_count_in(label) for label in header]
    for is_count, run in groupby(range(len(header)), lambda at: counts[at] is not None):
        places = list(run)
        steps = {(b or 0) - (a or 0) for a, b in pairwise(counts[at] for at in places[:23])}
        if is_count and len(places) in (24, *PERIODS_A_DAY) and len(steps) == 1 and counts[places[0]] in (0, *steps):
            return range(places[0], places[-1] + 1)
    return None


def _count_in(label: str) -> int | None:
    if (stamp := split_stamp(label)) and stamp.minute is not None:
        return stamp.minute
    match = re.fullmatch(r"(?!column)[A-Za-z_ .]{0,16}([0-9]{1,4})(?::00)?[A-Za-z_ ()]{0,8}", label)
    return int(match[1]) if match else None


def _day_rows(body: Body, days: Timing, hours: range) -> Layout:
    step_min = 1440 // PERIODS_A_DAY.get(len(hours), 24)
    ending = _count_in(body.header[hours[0]]) != 0
    minutes = [step_min * (k + ending) for k in range(len(hours))]
    stamps = [day and Stamp(day.date, minute) for day in days.stamps for minute in minutes]
    timing = Timing(days.label, stamps, [text for text in days.texts for _ in hours], ending, days.zone, step_min)
    cells = [cell_at(row, at) for row in body.rows.values() for at in hours]
    label = f"{body.header[hours[0]]} to {body.header[hours[-1]]}"
    column = Column(label, hours[0] + 1, cells, [n for n in body.rows for _ in hours], _unit_text(body, hours[0]))
    return Layout("a row a day", [column], timing)


def _day_columns(body: Body, dated: list[int]) -> Layout:
    """The same as a row a day, on its side."""
    header = ["date", *(cells[0] for cells in body.rows.values())]
    turned = replace(body.keeping({at: [body.header[at], *body.cells(at)] for at in dated}), header=header)
    layout = lay_out(replace(turned, runs_across=False), None)
    return replace(
        layout, kind="a column a day", columns=[replace(c, rows=list(body.rows) * len(dated)) for c in layout.columns]
    )


def _across(body: Body) -> Layout:
    dated = [at for at, cell in enumerate(body.header) if month_number(cell) or is_date(cell)]
    texts = [f"{body.header[at]} 1" if month_number(body.header[at]) else body.header[at] for at in dated]
    years = {n: cells for n, cells in body.rows.items() if re.fullmatch(r"(19|20|21)\d\d", cells[0])}
    hours = _hour_columns([cells[0] for cells in body.rows.values()])
    if hours and len(hours) == len(body.rows):
        return _day_columns(body, dated)
    if years and month_number(body.header[dated[0]]):
        years = dict(sorted(years.items(), key=lambda item: item[1][0]))
        texts = [f"{text} {cells[0]}" for cells in years.values() for text in texts]
        cells = [cell_at(row, at) for row in years.values() for at in dated]
        label = f"{body.header[dated[0]]} to {body.header[dated[-1]]}"
        columns, kind = [Column(label, dated[0] + 1, cells, [n for n in years for _ in dated], "")], "a row a year"
    else:
        columns, kind = [], "dates across the top"
        for number, row in body.rows.items():
            words = [cell for cell in row[: dated[0]] if cell]
            values = [cell_at(row, at) for at in dated]
            if any(values):
                label = words[0].lstrip("- ") if words else f"row {number}"
                columns.append(Column(label, number, values, [number] * len(dated), " ".join(words)))
    label = f"the dates in row {body.header_row}"
    return Layout(kind, columns, with_short_years(Timing(label, list(map(split_stamp, texts)), texts)))


def trimmed(layout: Layout, column: Column) -> tuple[Timing | None, Column]:
    """Dates across the top are often written ahead of the data, or from before it."""
    given = [at for at, cell in enumerate(column.cells) if cell]
    if layout.kind not in ("dates across the top", "a row a year") or not (given and layout.timing):
        return layout.timing, column
    kept = slice(given[0], given[-1] + 1)
    timing = replace(layout.timing, stamps=layout.timing.stamps[kept], texts=layout.timing.texts[kept])
    return timing, replace(column, cells=column.cells[kept], rows=column.rows[kept])
