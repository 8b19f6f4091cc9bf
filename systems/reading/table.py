"""A grid of cells to typed rows."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from pydantic import ValidationError

from systems.problems import Findings, suggest
from systems.reading.text import Grid
from systems.reading.wording import explain
from systems.resources import Fuel, Row

R = TypeVar("R", bound=Row, covariant=True)


@dataclass(frozen=True)
class Table(Generic[R]):
    """The valid rows by row number. `grid` keeps the invalid ones too, so one fault does not hide or cause another."""

    grid: Grid
    rows: dict[int, R]
    readable: bool = True

    @property
    def file(self) -> str:
        return self.grid.file

    @property
    def names(self) -> set[str]:
        return set(self.grid.column("name").values()) - {""}

    @property
    def whole(self) -> bool:
        return self.readable and len(self.rows) == len(self.grid.rows)


def empty_table(file: str, *, readable: bool) -> Table[R]:
    return Table(Grid(file, 1, [], {}), {}, readable)


def read_table(grid: Grid, model: type[R], found: Findings) -> Table[R]:
    fields = model.model_fields
    known = [name for name in grid.header if name in fields or (model is Fuel and name.endswith("_kg_per_mmbtu"))]
    absent = [name for name in fields if name not in grid.header]
    for name in grid.header:
        if name and name not in known:
            choices = [*absent, "co2_kg_per_mmbtu"] if model is Fuel else absent
            fix = suggest(name, choices, "delete it to silence this")
            found.warn(grid.file, grid.header_row, name, "this column is not known and is ignored", fix)
    missing = [name for name in absent if fields[name].is_required()]
    for name in missing:
        found.error(
            grid.file, grid.header_row, name, "this column is missing", "add it to the header, in the first row"
        )
    rows = {}
    for number, cells in grid.rows.items():
        try:
            rows[number] = model.model_validate(
                {name: cell for name, cell in zip(grid.header, cells, strict=True) if cell and name in known}
            )
        except ValidationError as failure:
            for error in failure.errors():
                column = str(error["loc"][0]) if error["loc"] else None
                if column not in missing:
                    found.error(grid.file, number, column, *explain(error))
    return Table(grid, rows, readable=not missing)
