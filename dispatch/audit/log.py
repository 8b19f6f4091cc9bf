"""The comparisons that the audit makes, and the record of those that fail."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

# A tenth of a kW: above the solver's tolerance and the rounding of saved files.
TOLERANCE = 1e-4


@dataclass(frozen=True)
class Violation:
    rule: str
    subject: str
    first_hour: str | None
    hours: int
    detail: str

    def __str__(self) -> str:
        when = f" in {self.hours:,} h, first at {self.first_hour}" if self.first_hour else ""
        return f"{self.rule}, {self.subject}{when}: {self.detail}"


class Log:
    def __init__(self, times: pd.DatetimeIndex) -> None:
        self._times = times
        self.violations: list[Violation] = []
        self.comparisons = 0

    def never(self, rule: str, subject: str, broken: ArrayLike, detail: str) -> None:
        hours = np.flatnonzero(broken)
        self.comparisons += len(self._times)
        if hours.size:
            self.violations.append(
                Violation(rule, subject, f"{self._times[hours[0]]:%Y-%m-%d %H:%M}", hours.size, detail)
            )

    def at_most(self, rule: str, subject: str, value: ArrayLike, limit: ArrayLike) -> None:
        excess = np.subtract(value, limit)
        # Written so that a NaN fails.
        self.never(rule, subject, ~(excess <= TOLERANCE), f"past its limit by up to {excess.max():,.4f}")

    def within(self, rule: str, subject: str, value: ArrayLike, low: ArrayLike, high: ArrayLike) -> None:
        self.at_most(rule, subject, np.maximum(np.subtract(low, value), np.subtract(value, high)), 0)

    def equal(
        self, rule: str, subject: str, value: ArrayLike, expected: ArrayLike, tolerance: float = TOLERANCE
    ) -> None:
        error = np.abs(np.subtract(value, expected))
        self.never(rule, subject, ~(error <= tolerance), f"off by up to {error.max():,.4f}")

    def total(self, name: str, claimed: object, added: float | None, tolerance: float) -> None:
        self.comparisons += 1
        if isinstance(claimed, int | float) and added is not None:
            agrees = math.isclose(claimed, added, rel_tol=1e-8, abs_tol=tolerance)
        else:
            agrees = claimed is None and added is None
        if not agrees:
            self.violations.append(Violation("totals", name, None, 0, f"reported as {claimed}, but adds up to {added}"))
