"""A PyPSA CSV folder: each component's static and changing attributes."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path

import numpy as np

from systems.arrays import Floats
from systems.importers.draft import Draft
from systems.importers.planning import PATTERN_MW
from systems.importers.pypsa_attributes import COMMITMENT, DEFAULTS, INVESTMENT, MAINTENANCE, NO_BEARING, declare
from systems.importers.pypsa_snapshots import Snapshots
from systems.importers.source import Record, by_name
from systems.problems import InputError, refusal

# A solver leaves this much either side of zero.
SOLVER_NOISE_MW = 1e-4
SIZES = {"generators": "p", "storage_units": "p", "links": "p", "stores": "e", "lines": "s", "transformers": "s"}


class Folder:
    def __init__(self, path: Path, draft: Draft, *, expands: bool = False) -> None:
        self.path, self.draft, self.source, self.expands = path, draft, draft.source, expands
        self._series: dict[str, list[Record]] = {}
        # By kind and attribute, the components whose series needs no listing. No attribute stands for all of them.
        self.settled: dict[tuple[str, str], set[str]] = defaultdict(set)
        rows = self.source.records("snapshots.csv", required=False)
        if len(periods := {row.text("period") for row in rows}) > 1:
            fix = "export one period, after n.set_snapshots with that period's snapshots"
            raise refusal(path / "snapshots.csv", f"the network has {len(periods)} investment periods", fix)
        if (path / "scenarios.csv").exists():
            fix = "export one of them, from n.get_scenario(name)"
            raise refusal(path / "scenarios.csv", "the network is stochastic, with several scenarios", fix)
        self.period = rows[0].number("period") if any(periods) else None
        declare(self.source, has_periods=self.period is not None)
        self.snapshots = Snapshots(draft, rows, expands=expands)
        self.hours = self.snapshots.hours

    def table(self, kind: str) -> dict[str, Record]:
        rows = self.source.records(f"{kind}.csv", required=kind == "buses")
        return by_name(rows, next(iter(rows[0].cells)) if rows else "")

    def components(self, kind: str) -> Iterator["Component"]:
        """The active ones."""
        for name, row in self.table(kind).items():
            item = Component(self, kind, name, row)
            if not row.flag("active", True):
                item.drop("Inactive components")
            elif self.period is not None and not 0 <= self.period - row.number("build_year", 0) < row.limit("lifetime"):
                item.drop(f"Components that are not in service in {self.period:g}")
            else:
                if not row.peek().flag("maintainable"):
                    item.settle(*MAINTENANCE)
                if not row.peek().flag("committable"):
                    item.settle(*COMMITMENT)
                yield item

    @cached_property
    def is_solved(self) -> bool:
        """An export leaves out a column of zeros, so an optimized size of 0 is known only from the rest."""
        tables = {kind: self.table(kind).values() for kind in SIZES}
        has_sizes = any(row.number(f"{SIZES[kind]}_nom_opt", 0) for kind, rows in tables.items() for row in rows)
        network = self.source.records("network.csv", required=False)
        return has_sizes or any(row.has("objective") or row.has("_objective") for row in network)

    @cached_property
    def is_before_1_0(self) -> bool:
        network = self.source.records("network.csv", required=False)
        return any(row.text("pypsa_version").startswith("0.") for row in network)

    def series(self, kind: str, attribute: str) -> list[Record]:
        """A row for each snapshot, in order. PyPSA has labelled these rows both by time and by position."""
        if (file := f"{kind}-{attribute}.csv") not in self._series:
            rows, labels = self.source.records(file, required=False, by_column=True), self.snapshots.labels
            if rows and len(rows) != len(labels):
                message = f"there are {len(rows):,} rows for {len(labels):,} snapshots"
                raise refusal(self.path / file, message, "give a row for each row of snapshots.csv")
            for i, (row, label) in enumerate(zip(rows, labels, strict=False)):
                first = next(iter(row.cells))
                column = "timestep" if "timestep" in row.cells else first
                if (own := row.cells[column]) not in (label, str(i)) and not _same_time(own, label):
                    raise row.fault(column or "column 1", f"'{own}' is not snapshot '{label}'", "follow snapshots.csv")
                row.settle(first, column)
            self._series[file] = rows
        return self._series[file]

    def settle_series(self) -> None:
        """What holds for a component's static cell holds for its column in a series."""
        for path in sorted(self.path.glob("*-*.csv")):
            kind, _, attribute = path.stem.partition("-")
            if (kind in SIZES or kind == "loads") and not any(fnmatchcase(attribute, name) for name in NO_BEARING):
                with suppress(InputError):  # it is then listed whole
                    rows = self.series(kind, attribute)
                    if names := self.settled[kind, attribute] | self.settled[kind, ""]:
                        for row in rows:
                            row.settle(*names)
                    if rows and attribute in DEFAULTS:
                        self.source.defaults(path.name, dict.fromkeys(rows[0].cells, DEFAULTS[attribute]))


@dataclass(frozen=True)
class Component:
    folder: Folder
    kind: str
    name: str
    row: Record

    def lose(self, text: str) -> None:
        self.folder.draft.not_carried.add(text, self.name)

    def settle(self, *attributes: str) -> None:
        self.row.settle(*attributes)
        for attribute in attributes or ("",):
            self.folder.settled[self.kind, attribute].add(self.name)

    def drop(self, text: str) -> None:
        self.lose(text)
        self.settle()

    def varies(self, attribute: str) -> bool:
        rows = self.folder.series(self.kind, attribute)
        return bool(rows) and self.name in rows[0].cells

    def each(self, attribute: str, read: Callable[[Record, str], float]) -> Floats:
        """A value for each snapshot. A series takes the place of the static cell."""
        if not self.varies(attribute):
            return np.full(len(self.folder.snapshots.labels), read(self.row, attribute), dtype=float)
        self.row.settle(attribute)
        return np.array([read(row, self.name) for row in self.folder.series(self.kind, attribute)], dtype=float)

    def values(self, attribute: str, default: float) -> Floats:
        return self.each(attribute, lambda row, column: row.number(column, default))

    def hourly(self, attribute: str, default: float) -> Floats:
        return self.folder.snapshots.by_hour(self.values(attribute, default))

    def steady(self, attribute: str, default: float) -> float:
        """For what a case cannot change by the hour."""
        if ((values := self.hourly(attribute, default)) == values[0]).all():
            return float(values[0])
        self.lose(f"Changes over time in {attribute}, whose mean is used")
        return float(values.mean())

    def cost(self, attribute: str) -> float:
        """For one that a case cannot have below zero."""
        if (usd := self.steady(attribute, 0)) < 0:
            self.lose(f"A negative {attribute}, which becomes 0")
        return max(usd, 0)

    @property
    def is_candidate(self) -> bool:
        is_resource = self.kind in ("generators", "storage_units", "stores")
        return self.folder.expands and is_resource and self.row.flag(f"{SIZES[self.kind]}_nom_extendable")

    def rating(self) -> float:
        """That of a candidate is its pattern's."""
        row, column = self.row, f"{SIZES[self.kind]}_nom"
        if self.is_candidate:
            return row.amount(f"{column}_mod", 0) or PATTERN_MW
        given = row.limit(column) if row.has(column) else 0
        self.settle(f"{column}_min", f"{column}_max", f"{column}_set")
        if not row.peek().flag("committable"):  # a committable one is committed module by module
            self.settle(f"{column}_mod")
        if not row.flag(f"{column}_extendable"):
            self.settle(*INVESTMENT)
            return given
        if self.folder.is_solved:
            self.lose(f"Capacity expansion ({column}_extendable), since the optimized size is fixed")
            size = row.number(f"{column}_opt", 0, least=-SOLVER_NOISE_MW)
            return size if size > SOLVER_NOISE_MW else 0
        self.lose(
            f"Capacity expansion ({column}_extendable), since the network is unsolved and the given size is fixed"
        )
        size = min(max(given, row.number(f"{column}_min", 0)), row.limit(f"{column}_max"))
        return row.amount(f"{column}_set", size)


def _same_time(one: str, other: str) -> bool:
    try:
        return datetime.fromisoformat(one) == datetime.fromisoformat(other)
    except ValueError:
        return False
