"""Rows of changes as the cells of a changes.csv."""

from collections.abc import Sequence

from systems.fields import FieldValue
from systems.plans.settings import Change, number_text

ALWAYS = ("year", "action", "names")


def changes_cells(rows: Sequence[Change]) -> list[list[str]]:
    """The header, and then the rows in their order, which can settle which of two retirements holds.

    With commas between them they read back to equal rows whatever `[files]` says, since a point is then decimal.
    """
    columns = [
        column
        for column, field in Change.model_fields.items()
        if column in ALWAYS or any(getattr(row, column) != field.default for row in rows)
    ]
    return [columns, *([_cell(getattr(row, column)) for column in columns] for row in rows)]


def _cell(value: FieldValue) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return number_text(value)
    return "; ".join(value) if isinstance(value, tuple) else value or ""
