"""CSV files that `case.toml` names."""

from pathlib import Path

from systems.problems import Findings
from systems.reading.prices import read_monthly_prices
from systems.reading.table import read_table
from systems.reading.text import read_grid
from systems.resources import Row
from systems.settings import FixableError


class Attachments:
    """Reads each file once, and adds its bytes to `files` so that a result can record them."""

    def __init__(self, folder: Path, files: dict[str, bytes], found: Findings) -> None:
        self._folder, self._files, self._found = folder, files, found
        self._read: dict[tuple[str, type[Row] | None], list[Row] | list[float]] = {}

    def __call__(self, name: str, model: type[Row] | None) -> list[Row] | list[float]:
        """A table's valid rows, or with no model a history of monthly prices. Faults in the file go to the findings."""
        if (name, model) not in self._read:
            if any(mark in name for mark in "/\\:") or not name.lower().endswith(".csv"):
                raise FixableError(
                    f"'{name}' is not a table", "give the rows, or the name of a CSV file beside case.toml"
                )
            try:
                self._files[name] = (self._folder / name).read_bytes()
            except (OSError, ValueError):
                raise FixableError(f"'{name}' cannot be read", "put it beside case.toml") from None
            grid = read_grid(name, self._files[name], self._found)
            if grid and model:
                self._read[name, model] = list(read_table(grid, model, self._found).rows.values())
            else:
                self._read[name, model] = list(read_monthly_prices(grid, None, self._found).values()) if grid else []
        return self._read[name, model]
