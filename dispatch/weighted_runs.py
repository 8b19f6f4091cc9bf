"""The runs that a difference is taken over, each with its weight."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from dispatch.simulation import AuditedRun
from dispatch.slope import CurvePoint, Measure


@dataclass(frozen=True)
class WeightedRuns:
    measure: Measure
    runs: Mapping[float, AuditedRun]  # by the fleet's size

    @classmethod
    def plain(cls, with_fleet: AuditedRun, without: AuditedRun) -> "WeightedRuns":
        """The run without the fleet minus the run with it, in which the fleet's size plays no part."""
        return cls(Measure(1), {0: without, 1: with_fleet})

    @property
    def terms(self) -> list[tuple[float, AuditedRun]]:
        return [(weight, self.runs[mw]) for mw, weight in self.measure.weights().items()]

    @property
    def curve(self) -> dict[float, CurvePoint]:
        return {mw: CurvePoint.of(run.totals) for mw, run in self.runs.items()}

    def fall(self, amount: Callable[[AuditedRun], float]) -> float:
        """How much less of it there is with the fleet. Each is taken from the first, so that equal runs give 0."""
        amounts = [(weight, amount(run)) for weight, run in self.terms]
        return float(sum(weight * (own - amounts[0][1]) for weight, own in amounts))
