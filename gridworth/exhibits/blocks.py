"""The pieces of a report, as plain data for its template."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import pandas as pd

from gridworth.digits import rounded
from gridworth.exhibits.drawings.base import Spec
from systems.arrays import Floats
from systems.currency import Currency


@dataclass(frozen=True)
class Table:
    caption: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    aligns: str = ""  # l or r for each column; by default all but the first are r
    has_total: bool = False

    def align(self, column: int) -> str:
        return self.aligns[column] if self.aligns else "r" if column else "l"


@dataclass(frozen=True)
class Week:
    """The dispatch chart, with every hour of the run for its picker."""

    spec: Spec
    week: int
    reason: str
    stamps: list[str]
    series: list[Floats]


@dataclass(frozen=True)
class Prose:
    """Markdown from the case."""

    text: str


@dataclass(frozen=True)
class Code:
    text: str


Block = str | Table | Week | Prose | Code | Spec | list[str] | None


@dataclass(frozen=True)
class ReportSection:
    """`pages` are alternatives, of which the reader picks one."""

    title: str
    blocks: Sequence[Block] = ()
    pages: dict[str, Sequence[Block]] = field(default_factory=dict)
    picker: str = "Plan and year"


def frame_table(
    caption: str, frame: pd.DataFrame, money: Currency, digits: int = 4, headers: Iterable[str] | None = None
) -> Table:
    frame = frame.drop(columns="data", errors="ignore").reset_index()
    is_number = [pd.api.types.is_numeric_dtype(kind) for kind in frame.dtypes]
    is_year = [str(name) in ("year", "retired") for name in frame]

    places = [_decimals(frame.iloc[:, at], digits) if number else 0 for at, number in enumerate(is_number)]

    def cell(value: float | str, at: int) -> str:
        if pd.isna(value):
            return ""
        if is_year[at]:
            return f"{value:.0f}"
        return rounded(value, places[at]) if is_number[at] and not isinstance(value, str) else str(value)

    rows = [[cell(value, at) for at, value in enumerate(row)] for row in frame.itertuples(index=False)]
    aligns = "".join("r" if number and at else "l" for at, number in enumerate(is_number))
    return Table(caption, list(headers or (_header(name, money) for name in frame)), rows, aligns)


def _decimals(column: "pd.Series[float]", digits: int) -> int:
    """The largest has that many significant digits, and whole numbers have no point."""
    known = column.dropna().astype(float)
    if not known.any():
        return 0
    return min(digits - 1 - math.floor(math.log10(known.abs().max())), 0 if (known == known.round()).all() else 9)


def _header(name: object, money: Currency) -> str:
    words = str(name)
    for ending, unit in {
        "_usd_per_mwh": f"{money}/MWh",
        "_usd_per_mmbtu": f"{money}/MMBtu",
        "_usd": money.symbol,
        "_mwh": "MWh",
        "_mw": "MW",
    }.items():
        words = words.removesuffix(ending) + f", {unit}" if words.endswith(ending) else words
    words = money.in_heading(words)
    return (words[:1].upper() + words[1:]).replace("_", " ")
