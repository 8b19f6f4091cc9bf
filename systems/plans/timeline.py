"""One plan's changes in order: what is in service, and what each changed cell holds, in any year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from pydantic import BaseModel

from systems.fields import FieldValue, as_number
from systems.plans.builds import Size, Vintage, share_left, total
from systems.plans.settings import Change
from systems.resource_groups import Hybrid

RESOURCES = ("units", "renewables", "storage", "flexible_loads")
RATINGS = dict(zip(RESOURCES, ("max_mw", "capacity_mw", "power_mw", "capacity_mw"), strict=True))
# What a plan can change: a table and a name in it, or a section of case.toml and no name.
Element = tuple[str, str]


@dataclass(frozen=True)
class Edit:
    """A row of changes.csv, for one of the elements that it names."""

    row: int
    change: Change
    element: Element
    values: Mapping[str, FieldValue]
    among: int = 1  # how many elements share the row's lump sum

    @property
    def year(self) -> int:
        return self.change.year

    @property
    def is_service(self) -> bool:
        return self.change.action in ("add", "retire")

    @property
    def is_mark(self) -> bool:
        """A build of nothing, which only says that its element is a pattern."""
        return self.change.action == "build" and not self.change.builds


@dataclass(frozen=True)
class Timeline:
    """`originals` has each element that any plan changes. A candidate is out of service until a plan adds it.

    A pattern is in service while any MW of it is built. Its cells are those of its own row, but for its `number`s.
    """

    edits: Sequence[Edit]  # by year, retirements first
    originals: Mapping[Element, BaseModel]
    candidates: frozenset[Element]
    first_year: int
    patterns: frozenset[Element] = frozenset()

    @cached_property
    def pattern_of(self) -> dict[Element, Element]:
        """For each resource that is a pattern, or part of one."""
        return {member: pattern for pattern in sorted(self.patterns) for member in self.members(pattern)}

    @cached_property
    def vintages(self) -> dict[Element, list[Vintage]]:
        """By pattern."""
        found: dict[Element, list[Vintage]] = {pattern: [] for pattern in sorted(self.patterns)}
        for edit in (edit for edit in self.edits if edit.change.builds):
            found[edit.element].append(self.vintage(edit))
        return found

    @property
    def last_year(self) -> int:
        """Of any change, or end of a build's life."""
        ends = (vintage.years.stop for some in self.vintages.values() for vintage in some)
        return max([self.first_year, *(edit.year for edit in self.edits), *ends])

    def members(self, element: Element) -> tuple[Element, ...]:
        """A hybrid's plant and then its storage. Anything else is its own."""
        row = self.originals[element]
        return (("renewables", row.plant), ("storage", row.store)) if isinstance(row, Hybrid) else (element,)

    def is_split(self, pattern: Element) -> bool:
        """Whether its blocks are resources of their own. A hybrid has only one storage."""
        stores = {row.store for row in self.originals.values() if isinstance(row, Hybrid)}
        return pattern[0] in ("units", "storage") and pattern[1] not in stores

    def vintage(self, build: Edit) -> Vintage:
        change, mw = build.change, build.change.mw or 0
        own_mwh = getattr(self.originals[self.members(build.element)[-1]], "energy_mwh", 0)
        mwh = 0 if not own_mwh else self._scaled(build.element, own_mwh, mw)
        size = Size(mw, mwh if change.mwh is None else change.mwh, change.block_mw)
        return Vintage(range(change.year, change.year + (change.life_years or 0)), size)

    def built(self, pattern: Element, year: int) -> Size:
        return total(self._serving(pattern, year))

    def in_service(self, element: Element, year: int) -> bool:
        if pattern := self.pattern_of.get(element):
            return any(vintage.size.mw for vintage in self._serving(pattern, year))
        last = self._last_service(element, year)
        return last.change.action == "add" if last else element not in self.candidates

    def since(self, element: Element, year: int) -> int:
        """The year in which it was last added, or the first year."""
        added = (edit.year for edit in self.edits if edit.element == element and edit.change.action == "add")
        return max([self.first_year, *(first for first in added if first <= year)])

    def values(self, element: Element, year: int) -> dict[str, FieldValue]:
        columns = {column: None for edit in self.edits if edit.element == element for column in edit.values}
        return {column: self.cell(element, column, year) for column in columns}

    def cell(self, element: Element, column: str, year: int) -> FieldValue:
        value: FieldValue = getattr(self.originals[element], column)
        for edit in (edit for edit in self.edits if edit.element == element and column in edit.values):
            if edit.year <= year:
                value = edit.values[column]
            elif edit.change.action == "grow" and year > (start := self.growth_start(edit)):
                first, last = as_number(value), as_number(edit.values[column])
                return first + (last - first) * (year - start) / (edit.year - start)
        return value

    def number(self, element: Element, column: str, year: int) -> float:
        value = as_number(self.cell(element, column, year))
        if (pattern := self.pattern_of.get(element)) and column in (RATINGS[element[0]], "energy_mwh"):
            size = self.built(pattern, year)
            return size.mwh if column == "energy_mwh" else self._scaled(pattern, value, size.mw)
        return value

    def growth_start(self, grow: Edit) -> int:
        """The last year before it begins to grow: that of the cell's last change, or since which it is in service."""
        same = (e.year for e in self.edits if e.element == grow.element and e.values.keys() & grow.values.keys())
        before = grow.year - 1
        return min(max([self.since(grow.element, before), *(year for year in same if year <= before)]), before)

    def turning_year(self, first: int, last: int) -> int | None:
        """One between the two in which something is as it is in neither, or lies outside what it is in both."""

        def states(edit: Edit, year: int) -> list[FieldValue]:
            if edit.change.builds:
                return list(self.built(edit.element, year)[:2])
            return [
                self.in_service(edit.element, year),
                *(self.cell(edit.element, column, year) for column in edit.values),
            ]

        events = [(edit, edit.year) for edit in self.edits]
        events += [(edit, self.vintage(edit).years.stop) for edit in self.edits if edit.change.builds]
        for edit, at in ((edit, at) for edit, at in events if first < at < last):
            for before, now, after in zip(*(states(edit, year) for year in (first, at, last)), strict=True):
                numbers = [value for value in (before, now, after) if isinstance(value, int | float)]
                is_between = len(numbers) == 3 and min(numbers) < numbers[1] < max(numbers)
                if now not in (before, after) and not is_between:
                    return at
        return None

    def output_factor(self, element: Element, year: int, degradation: float) -> float:
        """The share of a plant's rating that is left, with each year's added MW ageing from that year."""
        if pattern := self.pattern_of.get(element):
            return share_left(self._serving(pattern, year), year, self.first_year, degradation)
        since = self.since(element, year)
        ratings_mw = [self.number(element, "capacity_mw", y) for y in range(since, max(year, since) + 1)]
        left_mw = ratings_mw[0]
        for before_mw, now_mw in pairwise(ratings_mw):
            left_mw *= 1 - degradation
            left_mw = left_mw * now_mw / before_mw if now_mw < before_mw else left_mw + now_mw - before_mw
        return float(left_mw / ratings_mw[-1]) if ratings_mw[-1] else 1

    def _serving(self, pattern: Element, year: int) -> list[Vintage]:
        return [vintage for vintage in self.vintages[pattern] if year in vintage.years]

    def _scaled(self, pattern: Element, figure: float, mw: float) -> float:
        """A figure of the pattern's own rows, at that size."""
        table, name = self.members(pattern)[0]
        own_mw: float = getattr(self.originals[table, name], RATINGS[table])
        return mw * (figure / own_mw) if own_mw else mw

    def _last_service(self, element: Element, year: int) -> Edit | None:
        return next((e for e in reversed(self.edits) if e.element == element and e.is_service and e.year <= year), None)


def on_path(path: Mapping[int, float], year: int, growth: float) -> float:
    """Straight lines between the years given, and growth after the last."""
    years = sorted(path)
    return float(np.interp(year, years, [path[y] for y in years]) * (1 + growth) ** max(year - years[-1], 0))
