"""The data of one window: the values of everything in `m.given`."""

from collections import defaultdict
from typing import Any

import numpy as np

from dispatch.model.layout import Layout
from dispatch.model.state import State
from systems.resources import VARIABLE_KINDS
from systems.system import Flags, Floats


def hourly_data(layout: Layout) -> dict[str, Floats]:
    """Each hourly input over the whole case, and a horizon past its end for the last windows to read.

    Those hours cost nothing, and each unit's duties stay as they were, so they cannot reach back into the data.
    """
    system, twins = layout.system, layout.twins.values()
    none = np.zeros_like(system.load_mw)
    must_take_mw = sum((system.available_mw[p.name] for p in system.renewables if not p.curtailable), none)
    variable_mw = sum(
        (
            system.available_mw[p.name]
            for p in system.renewables
            if p.kind in VARIABLE_KINDS and p.name not in system.reserve_exempt
        ),
        none,
    )
    series: dict[str, list[Any]] = {
        "in_data": [none + 1],
        "load_mw": [system.load_mw],
        "must_take_mw": [must_take_mw],
        "available_mw": [pool.available_mw for pool in layout.pools],
        "fuel_usd_per_mmbtu": [system.fuel_usd_per_mmbtu[fuel] for fuel in system.fuels],
        "blocked": [twin.blocked for twin in twins],
        "needed": [twin.needed for twin in twins],
        "needed_soon": [_within_next(twin.needed, twin.min_down_h) for twin in twins],
        "required_mw": [
            r.base_mw + r.load_fraction * system.load_mw + r.variable_fraction * variable_mw for r in system.reserves
        ],
    }
    padding = ((0, 0), (0, layout.horizon_h))
    tables = {name: np.array(rows, dtype=float).reshape(-1, none.size) for name, rows in series.items()}
    duties = {name: np.pad(tables[name], padding, "edge") for name in ("blocked", "needed", "needed_soon")}
    return {name: np.pad(table, padding) for name, table in tables.items()} | duties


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
    history["stored_before_mwh"] = [state.stored_mwh[store.name] for store in layout.system.storage]
    data = defaultdict(lambda: np.empty(0), {name: np.array(values, dtype=float) for name, values in history.items()})
    data.update({name: series[:, state.hour : state.hour + layout.horizon_h] for name, series in hourly.items()})
    return data
