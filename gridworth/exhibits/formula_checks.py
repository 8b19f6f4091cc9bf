"""Holds the workbook's formulas to the result's own figures."""

import math
from collections.abc import Mapping

from dispatch.schedule import SimulationError
from valuation.sheets.terms import UNKNOWN, Term

# Cells by the column of a block of the sheet Summary, and then by its row.
Columns = dict[str, dict[str, Term]]


class MismatchError(SimulationError):
    """A formula does not give the figure that the result holds."""

    def __init__(self, name: str, worked_out: float, claimed: float | None) -> None:
        super().__init__(f"The workbook's formula for {name} gives {worked_out}, where gridworth has {claimed}.")
        self.name, self.worked_out, self.claimed = name, worked_out, claimed


def checked(found: Mapping[str, Term], expected: Mapping[str, float | None]) -> dict[str, Term]:
    parts = {name: found.get(name, UNKNOWN) for name in expected if name != "total"}
    for name, one in parts.items():
        usd = expected[name]
        if one.is_known if usd is None else not math.isclose(one.value, usd, rel_tol=1e-8, abs_tol=1e-7):
            raise MismatchError(name, one.value, usd)
    return parts
