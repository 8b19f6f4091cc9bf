"""What a fleet avoids, as a weighted sum of runs at several sizes of it.

The plain difference has two runs, weighted 1 and -1. Where their MIP gaps would hide a short stretch of the cost curve,
its fall is read from the parabola through three runs that are far apart, in Lagrange's form. With the outer runs
equally far from the stretch, that is a central difference. With both on one side, it is Richardson extrapolation.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from dispatch.run_totals import RunTotals

# By the fleet's size in MW. They add up to zero.
Weights = dict[float, float]


class CurvePoint(NamedTuple):
    """One run."""

    cost_usd: float
    gap_usd: float
    penalty_usd: float = 0

    @classmethod
    def of(cls, totals: RunTotals) -> "CurvePoint":
        return cls(totals["production_cost_usd"], totals["gap_usd"], totals["penalty_usd"])


CostCurve = Mapping[float, CurvePoint]


class Bar(NamedTuple):
    usd: float
    low_usd: float
    high_usd: float

    @property
    def arm_usd(self) -> float:
        return max(self.usd - self.low_usd, self.high_usd - self.usd)


@dataclass(frozen=True)
class Stretch:
    """A part of the cost curve, and the sizes of the three runs that it is read from, in rising order."""

    from_mw: float
    to_mw: float
    through_mw: tuple[float, float, float]

    @property
    def weights(self) -> Weights:
        found = {}
        for size_mw in self.through_mw:
            a, b = (other for other in self.through_mw if other != size_mw)
            tilt_mw = 0 if math.isclose(a + b, self.from_mw + self.to_mw) else a + b - self.from_mw - self.to_mw
            found[size_mw] = (self.to_mw - self.from_mw) * tilt_mw / ((size_mw - a) * (size_mw - b))
        return found

    def curvature_usd(self, curve: CostCurve) -> float:
        """How far the reading is from the further of the two chords, between which a convex curve's own slope lies.

        Only cost and penalties together are convex: a run that sheds load looks cheap. So both are counted.
        """

        def from_chords(usd: Mapping[float, float]) -> float:
            fall_usd, width_mw = sum(w * usd[mw] for mw, w in self.weights.items()), self.to_mw - self.from_mw
            return max(abs(fall_usd - width_mw * (usd[a] - usd[b]) / (b - a)) for a, b in pairwise(self.through_mw))

        costs, penalties = ({mw: curve[mw][part] for mw in self.through_mw} for part in (0, 2))
        return from_chords(costs) + from_chords(penalties)


@dataclass(frozen=True)
class Measure:
    """The plain difference from no fleet to `plain_mw`, and then each stretch in turn."""

    plain_mw: float
    stretches: tuple[Stretch, ...] = ()

    def weights(self, since: "Measure | None" = None) -> Weights:
        """With `since`, of the increment from that smaller size."""
        parts = [{0.0: 1.0, self.plain_mw: -1.0}] if self.plain_mw else []
        parts += [stretch.weights for stretch in self.stretches]
        parts += [{mw: -weight for mw, weight in since.weights().items()}] if since else []
        return {mw: sum(part.get(mw, 0) for part in parts) for mw in sorted({mw for part in parts for mw in part})}

    def curvature_usd(self, curve: CostCurve, since: "Measure | None" = None) -> float:
        shared = since.stretches if since else ()
        own = [one for one in (*self.stretches, *shared) if (one in self.stretches) != (one in shared)]
        return sum(stretch.curvature_usd(curve) for stretch in own)

    def bar(self, curve: CostCurve, since: "Measure | None" = None) -> Bar:
        return bar_of([(w, curve[mw]) for mw, w in self.weights(since).items()], self.curvature_usd(curve, since))


def bar_of(terms: list[tuple[float, CurvePoint]], curvature_usd: float = 0) -> Bar:
    """A run can only cost too much, so its gap widens one arm: the low one if its weight is positive."""
    usd = sum(weight * point.cost_usd for weight, point in terms)
    over_usd, under_usd = (sum(max(sign * weight, 0) * point.gap_usd for weight, point in terms) for sign in (1, -1))
    return Bar(usd, usd - over_usd - curvature_usd, usd + under_usd + curvature_usd)
