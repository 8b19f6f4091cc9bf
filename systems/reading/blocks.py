"""A row that stands for several like blocks, as that many resources."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import count
from typing import TypeVar

from systems.arrays import Flags
from systems.fields import Row
from systems.plans.builds import block_names
from systems.reading.curves import Curves
from systems.reading.table import TypedTable
from systems.reading.tables import Tables

R = TypeVar("R", bound=Row)
Parts = Mapping[str, tuple[str, ...]]


def in_blocks(
    blocks: Mapping[str, int], tables: Tables, curves: Curves, on_outage: dict[str, Flags]
) -> tuple[Tables, Curves, dict[str, Flags]]:
    """`blocks` counts them by the row's name. Whatever names the row takes in all its blocks."""
    if not blocks:
        return tables, curves, on_outage
    parts = {name: block_names(name, number) for name, number in blocks.items()}
    tables = replace(
        tables,
        units=_repeated(tables.units, "name", parts),
        storage=_repeated(tables.storage, "name", parts),
        derates=_repeated(tables.derates, "unit", parts),
        groups=_widened(tables.groups, "units", parts),
        budgets=_widened(tables.budgets, "resources", parts),
    )
    own_curves = {
        block: tuple(point.model_copy(update={"unit": block}) for point in curves.get(name, ()))
        for name, names in parts.items()
        for block in names
    }
    own_outages = {block: on_outage[name] for name, names in parts.items() if name in on_outage for block in names}
    return tables, {**curves, **own_curves}, on_outage | own_outages


def _repeated(table: TypedTable[R], column: str, parts: Parts) -> TypedTable[R]:
    rows = {number: row for number, row in table.rows.items() if getattr(row, column) not in parts}
    numbers = count(max(table.rows, default=0) + 1)
    for row in table.rows.values():
        rows |= {next(numbers): row.model_copy(update={column: name}) for name in parts.get(getattr(row, column), ())}
    # A table's names are read from its cells.
    raw = replace(table.raw, header=[column], rows={number: [getattr(row, column)] for number, row in rows.items()})
    return replace(table, raw=raw, rows=rows)


def _widened(table: TypedTable[R], column: str, parts: Parts) -> TypedTable[R]:
    def widened(row: R) -> R:
        names = sorted(block for name in getattr(row, column) for block in parts.get(name, (name,)))
        return row.model_copy(update={column: tuple(names)})

    return replace(table, rows={number: widened(row) for number, row in table.rows.items()})
