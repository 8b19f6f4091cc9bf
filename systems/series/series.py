"""One column of a file, understood: each value with its unit and the span of time that it covers."""

from dataclasses import dataclass
from datetime import tzinfo

from systems.arrays import Floats, Ints
from systems.series.calendar import DAY, MONTH
from systems.series.measures import Measure
from systems.series.preambles import Preamble


@dataclass(frozen=True)
class Series:
    """Oldest first, NaN where missing. Times are minutes from 1970 in UTC, and `zone` is the file's clock."""

    file: str
    column: str
    cells: int  # how many values the file has, empty ones included
    rows: Ints
    starts: Ints
    ends: Ints
    values: Floats
    measure: Measure | None
    step_min: int
    has_year: bool
    zone: tzinfo
    stamp_after_min: int  # how far a stamp stands after the start of its step
    preamble: Preamble
    origin: str  # the layout, and where the times are from
    notes: list[str]  # what was unusual about the times
    readings: Floats | None = None  # the file's own values, where `values` are their means over regular steps

    @property
    def hours(self) -> Floats:
        """The length of each step."""
        return (self.ends - self.starts) / 60

    @property
    def step(self) -> str:
        names = {60: "1 hour", DAY: "1 day", 7 * DAY: "1 week", MONTH: "1 month"}
        names |= {months * MONTH: f"{months} months" for months in range(2, 13)}
        return names.get(self.step_min, f"{self.step_min} minutes")
