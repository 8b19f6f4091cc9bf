"""PyPSA's snapshots as the hours of a case."""

from contextlib import suppress
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import numpy as np

from systems.arrays import Floats
from systems.files.size_limits import MOST_YEARS
from systems.importers.draft import Draft
from systems.importers.source import Record

HOUR = timedelta(hours=1)
YEAR_H = 8784


class Snapshots:
    """Evenly spaced times last until the next. Others last as long as their weighting, if that is whole hours."""

    def __init__(self, draft: Draft, rows: list[Record], *, expands: bool = False) -> None:
        self._draft, self._rows = draft, rows
        self.labels = [row.name(_time_column(row)) for row in rows] or ["now"]
        self.lengths_h = self._lengths_h()
        self.step_h = float(self.lengths_h.mean())
        self.hours = self.by_hour(self.lengths_h).size
        # A plan scales its hours up to a year, so only the weightings' proportions matter to it.
        (self.check_proportions if expands else self.check_weighting)("objective")
        if self.step_h < 1:
            draft.not_carried.add(f"Changes within the hour, since snapshots of {self.step_h:g} h are averaged")

    def by_hour(self, values: Floats) -> Floats:
        if self.step_h >= 1:
            return np.repeat(values, self.lengths_h.round().astype(int))
        each = round(1 / self.step_h)
        return np.array([values[i : i + each].mean() for i in range(0, values.size, each)])

    def check_weighting(self, column: str) -> None:
        if (abs(self._weights(column) - self.lengths_h) > 1e-6).any():
            counted = f"{self.step_h:g} h" if np.ptp(self.lengths_h) == 0 else "its objective weighting"
            self._draft.not_carried.add(f"Snapshot weightings, since each snapshot counts for {counted}", column)

    def check_proportions(self, column: str) -> None:
        if not np.allclose(self._weights(column) / self.total_h(column), self.lengths_h / self.lengths_h.sum(), atol=0):
            self._draft.not_carried.add("Unequal snapshot weightings, since every hour counts alike", column)

    def total_h(self, column: str) -> float:
        if not (hours := float(self._weights(column).sum())) > 0:
            raise self._rows[0].fault(column, "the weightings add up to no time", "give each snapshot its hours")
        return hours

    @property
    def weighted_h(self) -> float:
        return self.total_h("objective")

    def _weights(self, column: str) -> Floats:
        return np.array([row.number(column if column in row.cells else "weightings", 1) for row in self._rows] or [1.0])

    def _lengths_h(self) -> Floats:
        draft, count = self._draft, len(self.labels)
        times: list[datetime] = []
        with suppress(ValueError, OverflowError):
            stamps = [datetime.fromisoformat(label) for label in self.labels]
            times = [time.astimezone(UTC).replace(tzinfo=None) if time.tzinfo else time for time in stamps]
        gaps, weights = [later - earlier for earlier, later in pairwise(times)], self._weights("objective")
        is_whole = (weights >= 1).all() and not (weights % 1).any() and weights.sum() <= max(YEAR_H, count)
        lengths_h = weights if is_whole else np.ones(count)
        if len(set(gaps)) == 1 and (step := gaps[0]) > timedelta(0) and not (step % HOUR and HOUR % step):
            is_in_reach = HOUR <= step * count <= HOUR * YEAR_H * MOST_YEARS
            lengths_h = np.full(count, step / HOUR) if is_in_reach else lengths_h
        if times and 1900 < times[0].year < 2200 and np.allclose([gap / HOUR for gap in gaps], lengths_h[:-1]):
            draft.first_hour = times[0].replace(minute=0, second=0, microsecond=0)
            draft.assumptions.add("Snapshots are in UTC")
        else:
            draft.synthetic.append("the dates, since the snapshots are not times that follow on from one another")
        if lengths_h.max() > 1:
            draft.assumptions.add(f"Snapshots of up to {lengths_h.max():g} h are held by the hour")
        return lengths_h


def _time_column(row: Record) -> str:
    return next((column for column in ("timestep", "snapshot", "name") if column in row.cells), next(iter(row.cells)))
