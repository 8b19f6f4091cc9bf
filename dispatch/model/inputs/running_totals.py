"""The running totals that tie a window to the whole run: the use of each energy limit, and then of each target."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.inputs.limit_trajectories import limit_trajectories
from dispatch.model.inputs.parameters import Data
from dispatch.model.inputs.window_state import WindowState
from systems.arrays import Floats


def totals_of(agg: AggregatedSystem, state: WindowState) -> Floats:
    targets = len(agg.mid_term.targets) if agg.mid_term else 0
    return np.array([*(state.used or [0] * len(agg.energy_limits)), *(state.target_used or [0] * targets)], dtype=float)


def with_totals(agg: AggregatedSystem, state: WindowState, totals: Floats) -> WindowState:
    count = len(agg.energy_limits)
    return replace(state, used=totals[:count].tolist(), target_used=totals[count:].tolist())


def leeway(agg: AggregatedSystem, data: Data, settled: Floats, target_used: Floats) -> Floats:
    """The least and the most by which each total could have been greater before a solved window.

    Within them its solution pays nothing more, and no cheaper one is let in, so its bound is still a proof.
    """
    ranges = []
    for k, limit in enumerate(agg.energy_limits):
        t = np.flatnonzero(data["most_settled"][k])[0]  # later hours belong to another period
        before, due, cap = data["used_before"][k], data["due"][k, t], data["paced"][k, t]
        reach = before + (t + 1) * limit.unlimited / len(agg.system.times)
        is_capped = limit.most is not None and cap < limit.unlimited
        least = 0 if is_capped and reach > cap else min(due - settled[k, t], 0) if due else -np.inf
        most = 0 if before < due else max(cap - settled[k, t], 0) if is_capped else np.inf
        ranges.append((least, most))
    for k, used in enumerate(target_used):
        ranges.append((0, max((data["target_allowed"][k] - used).min(), 0)))
    return np.array(ranges, dtype=float).reshape(-1, 2).T


class Pace:
    """Guesses the totals at an hour that the run has not yet come to."""

    def __init__(self, agg: AggregatedSystem, burns_mmbtu: Mapping[str, Floats]) -> None:
        self._agg, self._burns_mmbtu, self._paths = agg, burns_mmbtu, limit_trajectories(agg, burns_mmbtu)

    def if_binding(self, hour: int) -> Floats:
        agg, totals = self._agg, []
        for k, limit in enumerate(agg.energy_limits):
            first = self._period(k, hour).start
            due, cap = (self._paths[name][k][hour - 1] * (hour > first) for name in ("due", "paced"))
            if limit.most is None or cap >= limit.unlimited:
                totals.append(due)
            elif limit.is_fuel and limit.least and limit.name in self._burns_mmbtu:
                totals.append(np.clip(self._burns_mmbtu[limit.name][first:hour].sum(), due, cap))
            else:
                totals.append(cap)
        return np.array([*totals, *(one.allowed[hour - 1] for one in (agg.mid_term.targets if agg.mid_term else ()))])

    def if_slack(self, hour: int) -> Floats:
        """As far from each limit as can be, so that a window solved from there holds for many a true total."""
        totals = np.zeros_like(self.if_binding(hour))
        for k, limit in enumerate(self._agg.energy_limits):
            period, due, cap = self._period(k, hour), self._paths["due"][k], self._paths["paced"][k]
            if due[hour] and hour > period.start:
                totals[k] = due[period[-1]] if limit.most is None else (due[hour - 1] + cap[hour - 1]) / 2
        return totals

    def _period(self, k: int, hour: int) -> range:
        starts = np.flatnonzero(self._paths["ends_period"][k]) + 1
        return range(starts[starts <= hour].max(initial=0), starts[starts > hour].min())
