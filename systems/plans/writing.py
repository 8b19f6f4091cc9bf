"""Rows of changes as a changes.csv."""

import csv
import io
from collections.abc import Sequence

from systems.fields import FieldValue
from systems.files.delimited import as_text
from systems.plans.settings import Change, number_text

ALWAYS = ("year", "action", "names")


def changes_csv(rows: Sequence[Change]) -> bytes:
    """It reads back to equal rows whatever `[files]` says, since commas between cells make a point decimal.

    Keep the rows' order, which can settle which of two retirements holds.
    """
    columns = [
        column
        for column, field in Change.model_fields.items()
        if column in ALWAYS or any(getattr(row, column) != field.default for row in rows)
    ]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns)
    writer.writerows([_cell(getattr(row, column)) for column in columns] for row in rows)
    return text.getvalue().encode("utf-8-sig")  # the mark tells Excel, and the reader, that it is Unicode


def _cell(value: FieldValue) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return number_text(value)
    return as_text("; ".join(value) if isinstance(value, tuple) else value or "")
