"""One valuation's place in a book: its inputs, its simulated quantities, and its sheets."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from systems.arrays import Ints
from systems.currency import Currency
from valuation.interface import Details
from valuation.sheets.book import Book, Sheet
from valuation.sheets.terms import UNKNOWN, Term, Terms

Path = tuple[str | int, ...]
# What tells one row of a table in [valuation] from another.
ROW_NAMES = ("name", "technology", "pollutant", "forecast", "account", "year", "years", "fuel")


@dataclass(frozen=True)
class SavedValuation(Generic[Details]):
    """One method's part of a result, as summary.json and the tables beside it hold it."""

    section: str  # of case.toml
    inputs: Mapping[str, object]  # every key of that section, with its default where the case has none
    levelized_usd_per_mwh: Mapping[str, float | None]
    details: Details
    tables: Mapping[str, pd.DataFrame]


@dataclass(frozen=True)
class MethodSheets(Generic[Details]):
    """What a method's formulas read from, and write to."""

    book: Book
    label: str
    saved: SavedValuation[Details]
    is_simulated: bool
    given: Collection[str] = ()  # the keys that the case sets
    is_compact: bool = False  # on one sheet
    scenario: str = ""
    # Cells that a later calculation reads, each by the name of its column in the yearly table.
    kept: dict[str, Terms] = field(default_factory=dict, init=False)
    _sheets: dict[str, Sheet] = field(default_factory=dict, init=False)
    _series: dict[str, Terms] = field(default_factory=dict, init=False)

    @property
    def currency(self) -> Currency:
        return self.book.currency

    @property
    def details(self) -> Details:
        return self.saved.details

    @cached_property
    def yearly(self) -> pd.DataFrame:
        return self.saved.tables.get(f"{self.scenario or 'value'}_by_year", pd.DataFrame())

    @property
    def is_along_plan(self) -> bool:
        """Then each year has quantities of its own, and the table says whether they are simulated or interpolated."""
        return "source" in self.yearly

    @cached_property
    def years(self) -> Ints:
        return self.yearly.index.to_numpy()

    @cached_property
    def elapsed(self) -> Terms:
        return self.sheet("Years").column("years since the first", np.arange(self.years.size), "year")

    def sheet(self, name: str, note: str = "") -> Sheet:
        name = "" if self.is_compact else name
        if name not in self._sheets:
            title = ": ".join(filter(None, (self.label, name)))
            short = " ".join(filter(None, (self.label[:14], name))) if name else self.label
            has_table = name != "Quantities" or self.is_along_plan
            self._sheets[name] = self.book.sheet(short, title, note * bool(name), self.years.tolist() * has_table)
        return self._sheets[name]

    def setting(self, *path: str | int) -> Any:
        """As it stands, for what shapes the formulas and so cannot be changed in them."""
        value: Any = self.saved.inputs[self.scenario] if self.scenario else self.saved.inputs
        for part in path:
            value = value.get(part) if isinstance(value, Mapping) else value and value[part]
        return value

    def key(self, *path: str | int, needs_simulation: bool = False) -> Term:
        """A named input. A scenario that does not set it shares the middle one's."""
        if (value := self.setting(*path)) is None:
            return UNKNOWN
        section, name = self.saved.section, ".".join(self._spelled(path))
        own = f"{section}.{self.scenario}.{name}"
        is_own = self.scenario and any(f"{own}.".startswith(f"{key}.") for key in self.given)
        return self.book.input(own if is_own else f"{section}.{name}", value, needs_simulation)

    def quantity(self, label: str, value: float | None) -> Term:
        """What was simulated, or worked out from hourly series."""
        if value is None or np.isnan(value):
            return UNKNOWN
        return self._quantities.figure(label, float(value), "simulated")

    def given_or_found(self, key: str, value: float | None) -> Term:
        return self.quantity(key, value) if self.setting(key) is None else self.key(key)

    def delivered_share(self, kwh_per_kwh: float) -> Terms:
        """With no storage it is 1, and takes no cell."""
        return 1 if kwh_per_kwh == 1 else self.quantity("kWh delivered for each kWh of output", kwh_per_kwh)

    def series(self, label: str, values: ArrayLike) -> Terms:
        """Written once, however often it is asked for."""
        if label not in self._series:
            self._series[label] = self._quantities.column(label, np.asarray(values, dtype=float), "simulated")
        return self._series[label]

    @property
    def _quantities(self) -> Sheet:
        return self.sheet("Quantities", "From the simulation or the hourly series. They change only with a new run.")

    def _spelled(self, path: Path) -> list[str]:
        parts = []
        for at, part in enumerate(path):
            row = self.setting(*path[: at + 1])
            if isinstance(part, str) or not isinstance(row, Mapping):
                parts.append(part if isinstance(part, str) else str(part + 1))
                continue
            names = [
                [str(one[k]).removesuffix(".0") for k in ROW_NAMES if one.get(k)] for one in self.setting(*path[:at])
            ]
            parts += names[part] + [str(part + 1)] * (names.count(names[part]) > 1)
        return parts
