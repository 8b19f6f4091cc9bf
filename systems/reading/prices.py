"""A history of monthly prices: a column of dates, and one of prices."""

import re
from itertools import pairwise

from systems.problems import Findings, suggest
from systems.reading.numbers import read_numbers, report_faults
from systems.reading.text import Grid, column_name

_MONTH = re.compile(r"(\d{4})[-/](0?[1-9]|1[0-2])(?:[-/]\d\d?(?:[ T][\d:]+)?)?")


def read_monthly_prices(grid: Grid, column: str | None, found: Findings) -> dict[str, float]:
    """By month, as 2015-03, the earliest first."""
    dates = next((name for name in grid.header if name in ("date", "month")), grid.header[0])
    others = [name for name in grid.header if name and name != dates]
    name = column_name(column) if column else others[0] if len(others) == 1 else "price"
    if name not in others:
        fix = suggest(name, others, "put dates in the first column, and name the prices' column price or with --column")
        found.error(grid.file, grid.header_row, name, "this column is missing", fix)
        return {}
    prices = read_numbers(grid, name, found, least=1e-9)
    months, faults = [], []
    for (row, cell), price in zip(grid.column(dates).items(), prices, strict=True):
        if match := _MONTH.fullmatch(cell):
            months.append((12 * int(match[1]) + int(match[2]) - 1, row, float(price)))
        else:
            faults.append((row, f"'{cell}' is not a month", "write it as 2015-03 or 2015-03-01"))
    months.sort()
    if not faults:
        faults = [
            (row, f"{_label(month)} follows {_label(before)}", "give one price for every month, with none missing")
            for (before, _, _), (month, row, _) in pairwise(months)
            if month != before + 1
        ]
    report_faults(grid, dates, faults, found)
    return {_label(month): price for month, _, price in months if price > 0}


def _label(month: int) -> str:
    return f"{month // 12}-{month % 12 + 1:02}"
