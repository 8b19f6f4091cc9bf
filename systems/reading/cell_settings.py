"""`[cells]`: values in `case.toml`, or given with `--set`, that take the place of a table's own."""

from collections.abc import Mapping
from dataclasses import replace

from systems.fields import Named, Row
from systems.files.raw_table import RawTable
from systems.files.sheet import NumericCell
from systems.fuels import Fuel
from systems.problems import Findings, suggest
from systems.reading.table import FACTOR, is_numeric
from systems.reading.toml import Document, as_toml

ByRow = Mapping[str, Mapping[str, object]]


def check_table_names(
    cells: Mapping[str, ByRow], models: Mapping[str, type[Row]], document: Document, found: Findings
) -> None:
    named = [name for name, model in models.items() if issubclass(model, Named)]
    for table in sorted(cells.keys() - named):
        message = "this table's rows have no names of their own" if table in models else "there is no such table"
        found.error(
            *document.place(f"cells.{table}"), message, suggest(table, named, f"choose from: {', '.join(named)}")
        )


def with_cells_set(
    raw: RawTable, table: str, model: type[Row], by_row: ByRow, document: Document, found: Findings
) -> tuple[RawTable, dict[int, dict[str, object]]]:
    """The table, and the numbers that are set by row. A name that it lacks adds a row, if enough is given for one."""
    if not by_row or not issubclass(model, Named) or "name" not in raw.header:
        return raw, {}
    header, rows = list(raw.header), {number: list(cells) for number, cells in raw.rows.items()}
    numbers = {name: number for number, name in raw.column("name").items()}
    needed = {column for column, field in model.model_fields.items() if field.is_required()} - {"name"}
    values: dict[int, dict[str, object]] = {}
    for name, columns in by_row.items():
        section = f"cells.{table}.{name}"
        if name not in numbers and (lacking := sorted(needed - columns.keys())):
            fix = suggest(name, numbers, f"to add one, give its {', '.join(lacking)} too")
            found.error(*document.place(section), f"{raw.file} has no row '{name}'", fix)
            continue
        if is_new := name not in numbers:
            numbers[name] = max(rows, default=raw.header_row) + 1
            rows[numbers[name]] = [name * (column == "name") for column in header]
            found.set_at[raw.file, numbers[name], None] = document.place(section)
        for column, value in columns.items():
            number, place = numbers[name], document.place(f"{section}.{column}")
            if wrong := _fault(model, column, value):
                found.error(*place, *wrong)
                continue
            if column not in header:
                header.append(column)
                rows = {at: [*cells, ""] for at, cells in rows.items()}
            was = rows[number][header.index(column)]
            if is_number := _takes_numbers(model, column) and value != "":
                values.setdefault(number, {})[column] = value
            # A number bypasses the cell, whose header may state another unit.
            rows[number][header.index(column)] = "" if is_number else _as_cell(value)
            found.set_at[raw.file, number, column] = place
            whose = f"a new row '{name}'" if is_new else f"'{name}'"
            found.read_as(raw.file, column, f"{whose} has {as_toml(value)} by [cells]" + f", not {was}" * bool(was))
    return replace(raw, header=header, rows=rows), values


def _takes_numbers(model: type[Row], column: str) -> bool:
    return column not in model.model_fields or is_numeric(model.model_fields[column].annotation)


def _fault(model: type[Row], column: str, value: object) -> tuple[str, str] | None:
    if column == "name":
        return "a row cannot be renamed here", "rename it in the table"
    if column not in model.model_fields and not (model is Fuel and column.endswith(FACTOR)):
        return "the table has no such column", suggest(column, model.model_fields, "delete it")
    if _takes_numbers(model, column) and value != "" and type(value) not in (int, float):
        return f"{as_toml(value)} is not a number", 'give one in the unit of the name, or "" to empty the cell'
    if isinstance(value, dict):
        return "this is a section, not a value", "write cells.TABLE.ROW.COLUMN = value"
    return None


def _as_cell(value: object) -> str:
    if isinstance(value, list):
        return "; ".join(map(str, value))
    return NumericCell(value) if isinstance(value, float) else value if isinstance(value, str) else as_toml(value)
