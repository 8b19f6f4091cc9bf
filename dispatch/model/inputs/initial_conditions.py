"""The values of `m.param` that follow from where the last window left off."""

from collections import defaultdict

import numpy as np
from numpy.typing import ArrayLike

from dispatch.model.inputs.aggregation import AggregatedSystem, non_spinning_mw
from dispatch.model.inputs.mid_term import mid_term_data
from dispatch.model.inputs.parameters import Data
from dispatch.model.inputs.window_state import WindowState


def window_data(agg: AggregatedSystem, hourly: Data, state: WindowState) -> Data:
    """`hourly` is cut to the window."""
    system, hours = agg.system, np.arange(agg.horizon_h)
    history: dict[str, list[ArrayLike]] = defaultdict(list)
    for cluster in agg.clusters.values():
        run_h = [state.run_h[name] or 0.0 for name in cluster.names]
        on_before, none = sum(h > 0 for h in run_h), np.zeros_like(hours)
        history["fewest_on_before"].append(on_before)
        history["most_on_before"].append(on_before if any(run_h) else cluster.count)
        history["held_on"].append(sum((hours < cluster.min_up_h - h for h in run_h if 0 < h < cluster.min_up_h), none))
        history["held_off"].append(
            sum((hours < cluster.min_down_h + h for h in run_h if 0 < -h < cluster.min_down_h), none)
        )
        if any(non_spinning_mw(cluster, reserve) for reserve in system.reserves):
            history["in_min_down"].append(sum((hours + 1 < cluster.min_down_h + h for h in run_h if h < 0), none))
        above_min_mw = state.above_min_mw[cluster.unit.name]
        history["least_above_min_before_mw"].append(above_min_mw or 0)
        history["most_above_min_before_mw"].append(cluster.span_mw if above_min_mw is None else above_min_mw)
        room_mw = cluster.span_mw if cluster.stop_room_mw is None else cluster.stop_room_mw
        last_mw = (above_min_mw or 0) + state.ramp_reserve_mw.get(cluster.unit.name, 0)
        history["may_stop"].append(on_before > 0 and last_mw <= room_mw + 1e-6)
        history["off_briefly"] += [
            (hours - run_h[0] < start.after_h) & (run_h[0] < 0) for start in cluster.start_types[1:]
        ]
    history["stored_before_mwh"] = [state.stored_mwh[storage.name] for storage in system.storage]
    history["owed_before_mwh"] = [state.owed_mwh.get(load.name, 0) for load in system.flexible_loads]
    history["used_before"] = [*state.used] or [0] * len(agg.energy_limits)
    data = {name: np.array(values, dtype=float) for name, values in history.items()}
    return defaultdict(lambda: np.empty(0), hourly | data | _settlements(agg, hourly) | mid_term_data(agg, state))


def _settlements(agg: AggregatedSystem, hourly: Data) -> Data:
    settles = hourly["ends_period"].copy()
    settles[:, -1] = 1
    room = np.array([limit.unlimited for limit in agg.energy_limits])[:, None]
    return {"most_settled": room * settles, "most_carried": room * (1 - settles), "due": hourly["due"] * settles}
