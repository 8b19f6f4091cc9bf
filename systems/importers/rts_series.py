"""The day-ahead series of RTS-GMLC, found through its table of pointers."""

from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from systems.importers.draft import Floats
from systems.importers.source import Record, down, read_records


class DayAhead:
    """Every file must cover the same hours. Values are in MW as they stand, whatever the scaling factor says."""

    def __init__(self, data: Path) -> None:
        self.data = data
        pointers = read_records(data / "timeseries_pointers.csv")
        self.pointers = {
            (row.name("Object"), row.name("Parameter")): row
            for row in pointers
            if row.name("Simulation") == "DAY_AHEAD"
        }
        self.unused = set(self.pointers)
        self.span: tuple[datetime, int] | None = None
        self._files: dict[str, list[Record]] = {}

    def get(self, name: str, parameter: str, column: str | None = None) -> Floats | None:
        if (pointer := self.pointers.get((name, parameter))) is None:
            return None
        self.unused.discard((name, parameter))
        if (file := pointer.name("Data File")) not in self._files:
            self._files[file] = read_records(self._find(pointer))
            self._check_hours(self._files[file])
        rows = self._files[file]
        if "Period" in rows[0].cells:
            return down(rows, column if column in rows[0].cells else name, least=0)
        return np.column_stack([down(rows, str(hour), least=0) for hour in range(1, 25)]).ravel()

    def _find(self, pointer: Record) -> Path:
        """The pointers were written where letter case does not matter."""
        path, depth = self.data, 1
        for part in pointer.name("Data File").replace("\\", "/").split("/"):
            depth += -1 if part == ".." else part not in ("", ".")
            if depth < 0:
                raise pointer.fault("Data File", "the path leads out of the source", "keep series beside SourceData")
            if part in ("", ".", ".."):
                path = path.resolve().parent if part == ".." else path
                continue
            alike = sorted(p for p in path.iterdir() if p.name.lower() == part.lower()) if path.is_dir() else []
            if not alike:
                raise pointer.fault("Data File", f"there is no '{part}' in {path}", "restore it, or correct the path")
            path = next((p for p in alike if p.name == part), alike[0])
        return path

    def _check_hours(self, rows: list[Record]) -> None:
        step_h = 1 if "Period" in rows[0].cells else 24
        first = _start(rows[0])
        for i, row in enumerate(rows):
            if _start(row) - first != timedelta(hours=i * step_h):
                raise row.fault("Day", "the row does not follow the one before", "restore the missing or moved rows")
        self.span = self.span or (first, len(rows) * step_h)
        if self.span != (first, len(rows) * step_h):
            message = f"the file has {len(rows) * step_h:,} hours from {first:%Y-%m-%d}"
            message += f", and the load has {self.span[1]:,} from {self.span[0]:%Y-%m-%d}"
            raise rows[-1].fault("Day", message, "make every series cover the same hours")


def _start(row: Record) -> datetime:
    year, month, day = (int(row.number(column)) for column in ("Year", "Month", "Day"))
    hour = int(row.number("Period", 1)) - 1
    try:
        return datetime(year, month, day, hour)
    except (ValueError, OverflowError):
        raise row.fault("Day", "this is not a date and an hour", "give a real day, and a Period from 1 to 24") from None
