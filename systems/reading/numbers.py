"""Long columns of numbers, where one slip can repeat in thousands of rows."""

import math

import numpy as np

from systems.problems import Findings
from systems.reading.text import Grid
from systems.reading.wording import not_a_number
from systems.resources import LARGEST
from systems.system import Floats

# A fault that runs down a whole column would otherwise bury the others.
MOST_FAULTS_A_COLUMN = 10


def number(cell: str) -> float:
    """NaN if the cell is not a number."""
    try:
        return float(cell)
    except ValueError:
        return math.nan


def read_numbers(grid: Grid, name: str, found: Findings, least: float = 0, most: float = LARGEST) -> Floats:
    cells = grid.column(name)
    values = [number(cell) for cell in cells.values()]
    faults = []
    for (row, cell), value in zip(cells.items(), values, strict=True):
        if math.isnan(value):
            faults.append((row, *not_a_number(cell)))
        elif not least <= value <= most:
            faults.append((row, f"{cell} is out of range", f"give a value from {least:g} to {most:g}"))
    report_faults(grid, name, faults, found)
    return np.array(values)


def report_faults(grid: Grid, column: str, faults: list[tuple[int, str, str]], found: Findings) -> None:
    for row, message, fix in faults[:MOST_FAULTS_A_COLUMN]:
        found.error(grid.file, row, column, message, fix)
    if rest := faults[MOST_FAULTS_A_COLUMN:]:
        message = f"{len(rest):,} more faults in this column, from here to row {rest[-1][0]}"
        found.error(grid.file, rest[0][0], column, message, rest[0][2])
