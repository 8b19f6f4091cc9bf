"""A case being put together from another format, with a record of what was assumed and what was left out."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime

from systems.arrays import Floats
from systems.importers.source_files import SourceFiles
from systems.resources import variable_kind

Cell = str | float | bool | None
Cells = dict[str, Cell]
YearPath = dict[int, float]
Key = Cell | list[int] | YearPath | dict[str, YearPath]
# Lists of names in a note stop here, so that a large case still gives a note that can be read.
MOST_NAMES = 12
# For a source with no dates. It is a Monday, and begins a year of 365 days.
UNDATED = datetime(2001, 1, 1)


class Notes:
    """Sentences, each said once, with the things that it is true of."""

    def __init__(self) -> None:
        self._names: dict[str, dict[str, None]] = {}

    def add(self, text: str, *names: str) -> None:
        self._names.setdefault(text, {}).update(dict.fromkeys(names))

    def each(self, text: str, names: Iterable[str]) -> None:
        """Says nothing if there are no names."""
        for name in names:
            self.add(text, name)

    def lines(self, most: int | None = MOST_NAMES) -> list[str]:
        lines = []
        for text, names in self._names.items():
            shown = list(names)[:most]
            rest = f" and {len(names) - len(shown):,} more" * (len(names) > len(shown))
            lines.append(f"{text}: {', '.join(shown)}{rest}." if names else f"{text}.")
        return lines


@dataclass
class Draft:
    """`tables` are by file name without `.csv`, and the first cell of a row is its name."""

    name: str
    credit: str
    timezone: str = "UTC"
    first_hour: datetime = UNDATED
    synthetic: list[str] = field(default_factory=list)
    dispatch: Cells = field(default_factory=dict)
    uncertainty: Cells = field(default_factory=dict)
    planning: dict[str, Key] = field(default_factory=dict)
    valuation: Cells = field(default_factory=dict)
    tables: dict[str, list[Cells]] = field(default_factory=lambda: defaultdict(list))
    hourly: dict[str, Floats] = field(default_factory=dict)
    notices: dict[str, bytes] = field(default_factory=dict)
    not_carried: Notes = field(default_factory=Notes)
    assumptions: Notes = field(default_factory=Notes)
    source: SourceFiles = field(default_factory=SourceFiles)
    _taken: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))

    def list_unread(self) -> None:
        """Adds to `not_carried` every filled cell of `source` that the importer has not accounted for."""
        for text, names in self.source.unread():
            self.not_carried.add(text, *names)

    def add(self, table: str, cells: Cells) -> None:
        self.tables[table].append(cells)

    @contextmanager
    def new_resources(self) -> Iterator[list[Cells]]:
        """Once the block ends, the list has the rows of resources that were added in it."""
        before, rows = {table: len(self.tables[table]) for table in ("units", "renewables", "storage")}, list[Cells]()
        yield rows
        rows += [row for table, count in before.items() for row in self.tables[table][count:]]

    def unique(self, among: str, name: str) -> str:
        """`name`, or `name#2` and so on if it is taken."""
        taken, free, copy = self._taken[among], name, 1
        while free in taken:
            copy += 1
            free = f"{name}#{copy}"
        taken.add(free)
        return free

    def own_name(self, among: str, name: str) -> str:
        """For a source that lets different kinds of thing share a name, as a case does not."""
        if (free := self.unique(among, name)) != name:
            self.assumptions.add("Renamed, because the name was taken", free)
        return free

    def column(self, label: str, unit: str, values: Floats) -> str:
        """Adds a column to hourly.csv, under a header that cannot be mistaken for another or for a time."""
        stem = re.sub(r"[^A-Za-z0-9]+", "_", label).strip("_")[:80]
        _, _, copy = self.unique("hourly", stem.replace("_", "").lower()).partition("#")
        header = f"{stem}_copy{copy}_{unit}" if copy else f"{stem}_{unit}"
        self.hourly[header] = values
        return header

    def profile(self, label: str, shares: Floats) -> Cell:
        """A constant where the share never changes, or else a new column."""
        return float(shares[0]) if (shares == shares[0]).all() else self.column(label, "pu", shares)

    def renewable(self, cells: Cells, capacity_mw: float, least_mw: Floats, most_mw: Floats) -> None:
        """A plant that is free to run between two hourly limits."""
        name, scale_mw = cells["name"], capacity_mw or 1
        row = cells | {"capacity_mw": capacity_mw, "profile": self.profile(f"max_{name}", most_mw / scale_mw)}
        if least_mw.any() and (least_mw == most_mw).all():
            row |= {"curtailable": False, "reserves": None}
        elif least_mw.any():
            row["min_profile"] = self.profile(f"min_{name}", least_mw / scale_mw)
        self.add("renewables", row)

    def injection(self, bus: str, output_mw: Floats) -> None:
        """A bus's load cannot be negative, so what it feeds in becomes a plant."""
        name = self.own_name("resources", f"injection_{bus}")
        self.renewable({"name": name, "bus": bus, "kind": "injection"}, float(output_mw.max()), output_mw, output_mw)
        self.assumptions.add("Negative load is a must-take plant in renewables.csv", name)


def kind_of(label: str) -> str:
    """The two kinds that count as variable, from a source's own word for a technology."""
    return variable_kind(label) or label.lower() or "other"
