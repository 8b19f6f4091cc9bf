"""The data of one window: the values of everything in `m.given`."""

from collections import defaultdict
from typing import Any

import numpy as np

from dispatch.model.layout import Layout, bus_of, must_take_mw
from dispatch.model.state import State
from systems.resources import VARIABLE_KINDS, Reserve, Storage
from systems.system import Flags, Floats, System


def hourly_data(layout: Layout) -> dict[str, Floats]:
    """Each hourly input over the whole case, and a horizon past its end for the last windows to read.

    Those hours cost nothing, and each unit's duties stay as they were, so they cannot reach back into the data.
    """
    system, twins = layout.system, layout.twins.values()
    none = np.zeros_like(system.load_mw)
    taken_mw = dict.fromkeys(layout.buses, none)
    for plant in system.renewables:
        taken_mw[bus_of(plant, system)] = taken_mw[bus_of(plant, system)] + must_take_mw(plant, system)
    slow = [twin for twin in twins if twin.is_slow]
    series: dict[str, list[Any]] = {
        "in_data": [none + 1],
        "load_mw": layout.bus_load_mw,
        "must_take_mw": list(taken_mw.values()),
        "available_mw": [pool.available_mw for pool in layout.pools],
        "fuel_usd_per_mmbtu": [system.fuel_usd_per_mmbtu[fuel] for fuel in system.fuels],
        "required_mw": [_required_mw(system, reserve) for reserve in system.reserves],
    }
    duties: dict[str, list[Any]] = {
        "blocked": [twin.blocked for twin in twins],
        "needed": [twin.needed for twin in twins],
        "needed_soon": [_within_next(twin.needed, twin.min_down_h) for twin in twins],
        "least_mw": [system.least[g] for g in layout.twins if g in system.least],
        "most_mw": [system.most[g] for g in layout.twins if g in system.most],
        # A unit can always follow its own hourly limits, and drop into an outage.
        "extra_rise_mw": [_rises(system.least.get(t.unit.name, none) * ~t.blocked, t.unit.min_mw) for t in slow],
        "extra_fall_mw": [
            _rises(-system.most.get(t.unit.name, none + t.unit.max_mw), -t.unit.max_mw) + t.span_mw * t.blocked
            for t in slow
        ],
        "least_stored_mwh": [_reachable_mwh(system, store) for store in system.storage if store.name in system.least],
        "store_power_mw": [system.most.get(store.name, none + store.power_mw) for store in system.storage],
    }
    return {
        name: np.pad(np.array(rows, dtype=float).reshape(-1, none.size), ((0, 0), (0, layout.horizon_h)), mode)  # type: ignore[call-overload]
        for tables, mode in ((series, "constant"), (duties, "edge"))
        for name, rows in tables.items()
    }


def _required_mw(system: System, reserve: Reserve) -> Floats:
    zone_of, none = system.zone_of, np.zeros_like(system.load_mw)
    load_mw = system.load_mw
    if reserve.zone:
        load_mw = sum((mw for bus, mw in system.bus_load_mw.items() if zone_of[bus] == reserve.zone), none)
    variable = [p for p in system.renewables if p.kind in VARIABLE_KINDS and p.name not in system.reserve_exempt]
    variable_mw = sum((system.available_mw[p.name] for p in variable if reserve.zone in ("", zone_of.get(p.bus))), none)
    fixed_mw = reserve.base_mw + system.reserve_series_mw.get(reserve.name, 0)
    return fixed_mw + reserve.load_fraction * load_mw + reserve.variable_fraction * variable_mw


def _reachable_mwh(system: System, store: Storage) -> Floats:
    """The least charge from which every later minimum can still be met, so that no window spoils the next."""
    least_mwh = system.least[store.name]
    power_mw = system.most.get(store.name, np.full(least_mwh.size, store.power_mw))
    gained_mwh = np.cumsum(power_mw * store.round_trip_efficiency**0.5)
    return np.asarray(np.maximum.accumulate((least_mwh - gained_mwh)[::-1])[::-1] + gained_mwh)


def _rises(hourly: Floats, floor: float) -> Floats:
    return np.diff(np.maximum(hourly, floor), prepend=floor).clip(min=0)


def _within_next(flags: Flags, hours: int) -> Flags:
    """Whether each hour, or one of the `hours` − 1 after it, is flagged."""
    count = np.append(0, flags.cumsum())
    return np.asarray(count[np.minimum(np.arange(flags.size) + hours, flags.size)] > count[:-1])


def window_data(layout: Layout, hourly: dict[str, Floats], state: State) -> dict[str, Floats]:
    hours = np.arange(layout.horizon_h)
    history: dict[str, list[Any]] = defaultdict(list)
    for twin in layout.twins.values():
        run_h = [state.run_h[name] or 0.0 for name in twin.names]
        on_before, none = sum(h > 0 for h in run_h), np.zeros_like(hours)
        history["fewest_on_before"].append(on_before)
        history["most_on_before"].append(on_before if any(run_h) else twin.count)
        history["held_on"].append(sum((hours < twin.min_up_h - h for h in run_h if 0 < h < twin.min_up_h), none))
        history["held_off"].append(sum((hours < twin.min_down_h + h for h in run_h if 0 < -h < twin.min_down_h), none))
        above_min_mw = state.above_min_mw[twin.unit.name]
        history["least_above_min_before_mw"].append(above_min_mw or 0)
        history["most_above_min_before_mw"].append(twin.span_mw if above_min_mw is None else above_min_mw)
        room_mw = twin.span_mw if twin.stop_room_mw is None else twin.stop_room_mw
        last_mw = (above_min_mw or 0) + state.ramp_reserve_mw.get(twin.unit.name, 0)
        history["may_stop"].append(on_before > 0 and last_mw <= room_mw + 1e-6)
        history["off_briefly"] += [
            (hours - run_h[0] < start.after_h) & (run_h[0] < 0) for start in twin.start_types[1:]
        ]
    history["stored_before_mwh"] = [state.stored_mwh[store.name] for store in layout.system.storage]
    data = defaultdict(lambda: np.empty(0), {name: np.array(values, dtype=float) for name, values in history.items()})
    data.update({name: series[:, state.hour : state.hour + layout.horizon_h] for name, series in hourly.items()})
    return data
