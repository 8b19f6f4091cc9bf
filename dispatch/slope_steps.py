"""Whether a step in the fleet's size is lost in the MIP gap, and at which sizes to run the grid instead."""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

from dispatch.resized_fleet import smallest_mw
from dispatch.slope import CurvePoint, Stretch, bar_of
from systems.network import Line, Link
from systems.system import System

# A step is lost if the gaps' arm is over this share of its value. The wider runs aim at half of that, which leaves
# the other half for curvature.
LOST_SHARE = 0.1
AIMED_SHARE = 0.05
# No further run moves the fleet by more than these shares of the peak load, and of what the lines at its bus carry.
REACH_OF_PEAK = 0.1
REACH_OF_LINES = 0.25
# Two more runs are made only if they should leave at most this share of the gaps' arm.
WORTHWHILE_SHARE = 0.5
# A sweep's own run serves in place of a new one if it is from this share to this multiple of the distance wanted.
NEAR_ENOUGH = 0.8, 1.5


class Increment(NamedTuple):
    from_mw: float
    to_mw: float
    gap_usd: float  # the larger of its two runs' gaps
    value_usd: float  # a first estimate, as a size

    @property
    def is_lost(self) -> bool:
        return self.gap_usd > max(LOST_SHARE * self.value_usd, 0.01)


def choose_stretches(system: System, fleet: Collection[str], increments: Sequence[Increment]) -> list[Stretch | None]:
    """For each increment, in rising order. Neighbours share their three runs as far as they can."""
    reach_mw, floor_mw = _reach_mw(system, fleet), smallest_mw(system, fleet)
    known_mw, found = {0.0, *(one.to_mw for one in increments)}, list[Stretch | None]()
    while len(found) < len(increments):
        first, *later = increments[len(found) :]
        if not first.is_lost:
            found.append(None)
            continue
        width_mw = first.to_mw - first.from_mw
        span_mw = width_mw * first.gap_usd / (AIMED_SHARE * first.value_usd) if first.value_usd else 2 * reach_mw
        group = [first]
        for one in later:
            if not one.is_lost or one.to_mw - first.from_mw > min(span_mw / 2, reach_mw):
                break
            group.append(one)
        through_mw = _sizes_mw(first.from_mw, group[-1].to_mw, span_mw, reach_mw, floor_mw, known_mw)
        tried = [Stretch(one.from_mw, one.to_mw, through_mw) for one in group]
        found += [stretch if _is_worthwhile(stretch) else None for stretch in tried]
        known_mw.update(through_mw if any(found[-len(group) :]) else ())
    return found


def _sizes_mw(
    from_mw: float, to_mw: float, span_mw: float, reach_mw: float, floor_mw: float, known_mw: Collection[float]
) -> tuple[float, float, float]:
    def beyond(start_mw: float, step_mw: float) -> float:
        near = [mw for mw in known_mw if step_mw and NEAR_ENOUGH[0] <= (mw - start_mw) / step_mw <= NEAR_ENOUGH[1]]
        return min(near, key=lambda mw: abs(mw - start_mw - step_mw), default=round(start_mw + step_mw, 9))

    step_mw = _two_digits(min((span_mw - (to_mw - from_mw)) / 2, reach_mw))
    if from_mw - floor_mw >= step_mw / 2:
        return max(beyond(from_mw, -step_mw), floor_mw), from_mw, beyond(to_mw, step_mw)
    # From one side the gaps count four times over, so the runs should reach four times as far. But the value of storage
    # falls fast with its size, so they stop at half the reach if that still leaves only a quarter of the gaps' arm.
    far_mw = min(4 * span_mw, max(reach_mw / 2, 16 * (to_mw - from_mw)), reach_mw)
    step_mw = _two_digits(far_mw / 2)
    middle_mw = beyond(from_mw, step_mw)
    return from_mw, middle_mw, beyond(middle_mw, step_mw)


def _is_worthwhile(stretch: Stretch) -> bool:
    """Were every run's gap the same."""
    low_mw, middle_mw, high_mw = stretch.through_mw
    if not low_mw < middle_mw < high_mw or stretch.to_mw > high_mw:
        return False
    return bar_of([(weight, CurvePoint(0, 1)) for weight in stretch.weights.values()]).arm_usd <= WORTHWHILE_SHARE


def _reach_mw(system: System, fleet: Collection[str]) -> float:
    """Of the fleet's rating. Past it, the wider runs would be of another grid."""
    reaches_mw = [REACH_OF_PEAK * float(system.load_mw.max())]
    ratings_mw, rating_mw = system.capacity_mw, system.rating_mw(fleet)
    for bus in {r.bus for r in system.resources if r.name in fleet} if system.network else ():
        assert system.network
        there_mw = sum(ratings_mw[r.name] for r in system.resources if r.name in fleet and r.bus == bus)
        branches: list[Line | Link] = [*system.network.lines, *system.network.links]
        limits_mw = [math.inf if b.limit_mw is None else b.limit_mw for b in branches if bus in (b.from_bus, b.to_bus)]
        if there_mw and limits_mw:
            reaches_mw.append(REACH_OF_LINES * sum(limits_mw) * max(rating_mw / there_mw, 1))
    for load in (load for load in system.flexible_loads if load.name in fleet and system.flexible_mw[load.name].any()):
        # It is a part of its bus's load, and cannot outgrow that.
        drawn_mw, whole_mw = system.flexible_mw[load.name], system.bus_load_mw.get(load.bus, system.load_mw)
        reaches_mw.append(rating_mw * (float((whole_mw[drawn_mw > 0] / drawn_mw[drawn_mw > 0]).min()) - 1) / 2)
    return max(min(reaches_mw), 0)


def _two_digits(mw: float) -> float:
    """So that a small change in a gap or a price seldom calls for new runs."""
    return float(f"{mw:.2g}")
