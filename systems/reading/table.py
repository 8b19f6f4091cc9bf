"""A raw table to typed rows."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from systems.edition import reads_as_first_edition
from systems.fields import Row
from systems.files.headers import squash
from systems.files.input_files import InputFiles
from systems.files.raw_table import RawTable, read_raw_table
from systems.files.sheet import InputSheet, Style
from systems.fuels import Fuel
from systems.problems import Findings, suggest
from systems.quantities.columns import HEAT_COLUMNS
from systems.quantities.statements import unit_in_header
from systems.reading import cells
from systems.reading.error_messages import explain
from systems.reading.heat_contents import heat_content
from systems.sources import TableSource

R = TypeVar("R", bound=Row, covariant=True)
FACTOR = "_kg_per_mmbtu"
POLLUTANTS = ("co2", "co2e", "ch4", "n2o", "nox", "so2", "sox", "pm10", "pm2.5")


@dataclass(frozen=True)
class TypedTable(Generic[R]):
    """The valid rows by row number. `raw` keeps the invalid ones too, so one fault does not hide or cause another."""

    raw: RawTable
    rows: dict[int, R]
    readable: bool = True
    present: bool = True

    @property
    def file(self) -> str:
        return self.raw.file

    @property
    def names(self) -> set[str]:
        return set(self.raw.column("name").values()) - {""}

    @property
    def whole(self) -> bool:
        return self.readable and len(self.rows) == len(self.raw.rows)


def empty_table(file: str, *, present: bool) -> TypedTable[R]:
    """For a table that is absent, or that is there and cannot be read."""
    return TypedTable(RawTable(file, 1, [], {}, {}, None, Style()), {}, not present, present)


def is_numeric(annotation: Any) -> bool:
    return annotation is float or annotation is int or any(map(is_numeric, get_args(annotation)))


def read_rows(input_files: InputFiles, name: str, model: type[R], style: Style) -> TypedTable[R]:
    """The table in a file that the case names, or in that sheet of the case's workbook."""
    in_book = input_files.book and input_files.book.find(name)
    sheet = input_files.sheet(None if in_book else name, in_book or None, style, set(map(squash, model.model_fields)))
    return read_table(raw_table_for(sheet, model, style, input_files.found), model, input_files.found)


def raw_table_for(
    sheet: InputSheet, model: type[Row], style: Style, found: Findings, source: TableSource | None = None
) -> RawTable:
    names = list(model.model_fields)
    if model is Fuel:
        headers = [
            *(source.columns if source else ()),
            *(cell for row in list(sheet.rows.values())[:50] for cell in row),
        ]
        spelled = [squash(re.sub(r"(?s)\).*", "", cell).replace("/", "per")) for cell in headers]
        names += [
            text.removesuffix(squash(FACTOR)) + FACTOR
            for text in spelled
            if text.count(squash(FACTOR)) == 1 and text.endswith(squash(FACTOR))
        ]
        # A pollutant's name may have an underscore or a point of its own, as pm2.5 does.
        names += [name for cell in headers if (name := cell.split("\n")[0].lower()).endswith(FACTOR)]
        names += (
            [] if reads_as_first_edition() else [name for cell in headers[:500] if (name := _emission_factor(cell))]
        )
    return read_raw_table(sheet, names, style, found, source)


def _emission_factor(header: str) -> str | None:
    """The column that `co2_lb_per_mmbtu` or `NOx (g/GJ)` stands for. A density is a mass in a litre too."""
    match = re.match(r"([a-z][a-z0-9.]*)[ _(\[\n]", header.lower())
    unit = unit_in_header(header) if match and re.search("/|per", header) else None
    if not (match and unit and unit.above == ("mass",)):
        return None
    return match[1] + FACTOR if unit.below in (("heat",), ("energy",)) or match[1] in POLLUTANTS else None


def read_table(
    raw: RawTable,
    model: type[R],
    found: Findings,
    content: cells.ContentOfRow | None = None,
    settings: Mapping[int, Mapping[str, object]] | None = None,
) -> TypedTable[R]:
    """`content` gives the heat content of each row's fuel. A table of fuels gives its own.

    `settings` are values by row and column that take the place of the cells, and are in gridworth's own units.
    """
    fields = model.model_fields
    known = [name for name in raw.header if name in fields or (model is Fuel and name.endswith(FACTOR))]
    absent = [name for name in fields if name not in raw.header]
    for name in [name for name in raw.header if name not in known][:100]:
        fix = suggest(name, [*absent, "co2_kg_per_mmbtu"] if model is Fuel else absent, "delete it to silence this")
        found.warn(raw.file, raw.header_row, name, "this column is not known and is ignored", fix)
    missing = [name for name in absent if fields[name].is_required()]
    for name in missing:
        found.error(raw.file, raw.header_row, name, "this column is missing", "add it to the header")

    given: dict[int, dict[str, object]] = {number: {} for number in raw.rows}
    unread: set[tuple[int, str | None]] = set()
    numeric = [name for name in known if name not in fields or is_numeric(fields[name].annotation)]
    reader = raw.numbers(numeric)
    content = (lambda number: heat_content(given[number])) if model is Fuel else content
    for name in sorted(known, key=lambda name: name not in HEAT_COLUMNS.values()):
        of_fuel = None if name in HEAT_COLUMNS.values() else content
        values, faults = cells.numbers(raw, name, reader, found, of_fuel) if name in numeric else cells.texts(raw, name)
        found.errors_down(raw.file, name, [(number, *wrong) for number, wrong in faults.items()])
        unread |= {(number, name) for number in faults}
        for number, value in values.items():
            given[number][name] = value
    for number, values_set in (settings or {}).items():
        given[number] |= values_set
    rows, bad_rows = {}, {number for number, _ in unread}
    invalid: dict[str | None, list[tuple[int | None, str, str]]] = {}
    for number, row in given.items():
        try:
            rows[number] = model.model_validate(row)
        except ValidationError as failure:
            for error in failure.errors():
                column = str(error["loc"][0]) if error["loc"] else None
                if column not in missing and (number, column) not in unread:
                    invalid.setdefault(column, []).append((number, *_explained(error)))
    for column, wrongs in invalid.items():
        found.errors_down(raw.file, column, wrongs)
    return TypedTable(raw, {number: row for number, row in rows.items() if number not in bad_rows}, not missing)


def _explained(error: ErrorDetails) -> tuple[str, str]:
    message, fix = explain(error)
    return message, f"{fix}, or delete the row if it is a total or a note" if error["type"] == "missing" else fix
