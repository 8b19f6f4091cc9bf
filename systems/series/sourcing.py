"""From a source in `case.toml` to its series: one for each file, column and meter that it names."""

import math
from collections import defaultdict
from dataclasses import replace
from datetime import tzinfo
from itertools import pairwise

import numpy as np

from systems.fields import LARGEST
from systems.files.input_files import InputFiles
from systems.files.numbers import is_number
from systems.files.raw_table import position_of
from systems.files.sheet import Style, cell_at
from systems.problems import Findings, fault
from systems.series import zones
from systems.series.body import Body, find_body
from systems.series.moments import as_published
from systems.series.reader import SeriesReader
from systems.series.series import Series
from systems.sources import SeriesSource

NIGHT_DRAW = 0.02  # an inverter's use at night, as a share of the peak, that may be read as no output


def open_bodies(input_files: InputFiles, files: list[str], source: SeriesSource, style: Style) -> list[Body]:
    names: list[str | None] = list(files) or [None]
    return [find_body(input_files.sheet(name, source.sheet, style), source, input_files.found) for name in names]


def read_source(
    input_files: InputFiles, source: SeriesSource, style: Style, local: tzinfo | None, usual: str | None = None
) -> list[Series]:
    """The series that are to be added up. Files that follow on in time make one. `usual` is a column to prefer."""
    found, by_file = input_files.found, []
    for body in open_bodies(input_files, source.file, source, style):
        parts = []
        for group, part in _groups(body, source.sum_by).items():
            reader = SeriesReader(part, source, style, local, found)
            if source.column == ["*"]:
                read = [reader.read_column(column) for column in reader.layout.columns if column.holds_values]
            else:
                names = [f"row {source.row}"] if source.row else source.column
                names = names or ([usual] if usual and not is_number(usual) and reader.layout.named(usual) else [])
                read = list(map(reader.read, names)) if names else [reader.read(None)]
            read = list(map(as_published, read))
            parts += [replace(series, column=f"{series.column} of {group}") if group else series for series in read]
        if not parts:
            raise fault(body.file, body.header_row, None, "no column holds numbers", "give a file of times and values")
        _refuse_a_total_among(parts, found)
        by_file.append(parts)
    if len({len(parts) for parts in by_file}) == 1 and follow_on([parts[0] for parts in by_file]):
        return [joined(list(same)) for same in zip(*by_file, strict=True)]
    for a, b in pairwise(sorted((parts[0] for parts in by_file), key=lambda series: series.starts[0])):
        if 0 < 2 * (a.ends[-1] - b.starts[0]) < min(a.ends[-1] - a.starts[0], b.ends[-1] - b.starts[0]):
            message = f"it overlaps {a.file} too little to be added to it, and so cannot follow on from it either"
            raise fault(b.file, int(b.rows[0]), None, message, "delete the rows that both files have")
    return [series for parts in by_file for series in parts]


def _refuse_a_total_among(parts: list[Series], found: Findings) -> None:
    sums = [float(np.nansum(part.values)) for part in parts]
    if len(parts) > 2 and math.isclose(2 * max(sums), sum(sums), rel_tol=1e-4) and sorted(sums)[-3] > 0:
        total = parts[sums.index(max(sums))]
        fix = "name the others, or this one alone"
        found.error(total.file, None, total.column, "this is the sum of the others, and would count them twice", fix)


def follow_on(parts: list[Series]) -> bool:
    ordered = sorted(parts, key=lambda series: series.starts[0])
    return all(a.ends[-1] <= b.starts[0] for a, b in pairwise(ordered))


def joined(parts: list[Series]) -> Series:
    first, *rest = ordered = sorted(parts, key=lambda series: series.starts[0])
    for other in rest:
        if other.measure != first.measure or (other.step_min > 60) != (first.step_min > 60):
            message = f"its unit or step differs from that of {first.file}, which it follows"
            raise fault(other.file, None, other.column, message, "give files of one kind")
    return replace(
        first,
        file=" + ".join(part.file for part in ordered),
        cells=sum(part.cells for part in ordered),
        rows=np.concatenate([part.rows for part in ordered]),
        starts=np.concatenate([part.starts for part in ordered]),
        ends=np.concatenate([part.ends for part in ordered]),
        values=np.concatenate([part.values for part in ordered]),
    )


def _groups(body: Body, label: str | None) -> dict[str, Body]:
    if label is None:
        return {"": body}
    position = position_of(body.file, body.header_row, body.header, label)
    groups: dict[str, dict[int, list[str]]] = defaultdict(dict)
    for number, cells in body.rows.items():
        groups[cell_at(cells, position)][number] = [cell if at != position else "" for at, cell in enumerate(cells)]
    return {name: body.keeping(rows) for name, rows in groups.items()}


def in_range(series: Series, found: Findings, *, is_output: bool = False) -> Series:
    values, floor = series.values, -NIGHT_DRAW * np.nanmax(series.values, initial=0) * is_output
    if (drawn := (values < 0) & (values >= floor)).any():
        message = f"{drawn.sum():,} values just below zero, such as an inverter's use at night, were set to zero"
        found.repair(series.file, int(series.rows[drawn.argmax()]), series.column, message)
    faults = [
        (int(series.rows[at]), f"{values[at]:g} is out of range", f"give a value from 0 to {LARGEST:g}")
        for at in np.flatnonzero((values < floor) | (values > LARGEST))
    ]
    found.errors_down(series.file, series.column, faults)
    steps = np.diff(values[~np.isnan(values)])
    if series.measure and series.measure.kind == "energy" and steps.size > 24 and (steps >= 0).all() and steps.any():
        message = "the energy never falls, so it may be a meter's running total"
        found.warn(series.file, None, series.column, message, "give each step's own energy: the difference of readings")
    return replace(series, values=np.clip(values, 0, LARGEST))


def describe(series: Series, zone: tzinfo) -> str:
    first, last = (zones.shown(series.starts[at], zone, series.has_year) for at in (0, -1))
    unit = f" in {series.measure.name}" if series.measure else ""
    how = "; ".join([series.origin, *series.notes])
    return f"{series.cells:,} values{unit}, {series.step} apart, {first} to {last}; {how}"
