"""What is kept of a window's solution, and the state that follows from it."""

from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np
import pyomo.core as pyo

from dispatch.checkpoints import SolvedWindow
from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.inputs.running_totals import totals_of, with_totals
from dispatch.model.inputs.window_state import WindowState, assign_to_units
from dispatch.model.solver.matrix import Matrix
from dispatch.periods import periods_of
from systems.arrays import Flags, Floats

RESERVES = ("unit_reserve_mw", "non_spinning_mw", "renewable_reserve_mw", "storage_reserve_mw")
SIGNED = ("injection_mw", "link_mw", "owed_mwh")
RECORDED = (
    *("curtailed_mw", "unserved_mw", "surplus_mw", "shortfall_mw", "overload_mw", "rule_shortfall"),
    *("charge_mw", "discharge_mw", "recovered_mw", "stored_mwh", "less_mw", "more_mw", "chosen_mmbtu"),
    *RESERVES,
    *SIGNED,
)


class WindowTable:
    """Stacks a commitment period's hourly values in one array, and finds them in it again."""

    def __init__(self, agg: AggregatedSystem, m: pyo.ConcreteModel, matrix: Matrix) -> None:
        self._agg, system = agg, agg.system
        ends = [periods_of(system.times, limit.period, agg.span).ends for limit in agg.energy_limits]
        ends += [np.zeros(len(system.times), dtype=bool)] * len(matrix.columns("target_used"))
        self._ends = np.array(ends, dtype=bool).reshape(-1, len(system.times))
        self._columns = {name: matrix.columns(name) for name in RECORDED}
        self._on, self._settled, self._carried, self._target_used = map(
            matrix.columns, ("on", "settled", "carried", "target_used")
        )
        self._sums = {
            "output_mw": matrix.linear(m.output_mw),
            "fuel_mmbtu": matrix.linear(m.running_fuel_mmbtu),
            "ramp_reserve_mw": matrix.linear(m.ramp_reserve_mw),
        }
        sizes = {name: len(columns) for name, columns in self._columns.items()}
        sizes |= {name: rows.shape[0] // agg.horizon_h for name, rows in self._sums.items()}
        sizes |= {"on": len(self._on), "day_ahead": len(self._on) if system.forecast else 0}
        edges = pairwise(accumulate(sizes.values(), initial=0))
        self._rows = {name: slice(*rows) for name, rows in zip(sizes, edges, strict=True)}

    def hourly(self, x: Floats, day_ahead: Floats | None, period_h: int) -> Floats:
        rows = [x[at[:, :period_h]].clip(min=-np.inf if name in SIGNED else 0) for name, at in self._columns.items()]
        rows += [(total @ x).reshape(-1, self._agg.horizon_h)[:, :period_h] for total in self._sums.values()]
        return np.vstack([*rows, x[self._on[:, :period_h]].round(), *([] if day_ahead is None else [day_ahead])])

    def by_name(self, hourly: Floats) -> dict[str, Floats]:
        return {name: hourly[rows] for name, rows in self._rows.items()}

    def totals(self, x: Floats, hour: int, period_h: int) -> Floats:
        t = period_h - 1
        used = x[self._settled[:, t]].clip(min=0) + x[self._carried[:, t]].clip(min=0)
        return np.asarray(np.append(used, x[self._target_used[:, t]]) * ~self._ends[:, hour + t])

    def is_reset(self, window: SolvedWindow) -> Flags:
        """For each total, whether its period ends within the commitment period."""
        hour = window["before"][0]
        return np.asarray(self._ends[:, hour : hour + window["hourly"].shape[1]].any(axis=1))

    def following(self, window: SolvedWindow, state: WindowState) -> SolvedWindow:
        """The same hours after another state, whose running totals they add to."""
        more = totals_of(self._agg, state) - totals_of(self._agg, WindowState(*window["before"]))
        totals, leeway = window["totals"] + more * ~self.is_reset(window), window["leeway"] - more
        return {**window, "before": state.fields, "totals": totals, "leeway": leeway}

    def state_after(self, window: SolvedWindow) -> WindowState:
        agg, state, values = self._agg, WindowState(*window["before"]), self.by_name(window["hourly"])
        run_h: dict[str, float | None] = {}
        above_min_mw: dict[str, float | None] = {}
        last = {
            name: values[name][:, -1].tolist() for name in ("output_mw", "stored_mwh", "owed_mwh", "ramp_reserve_mw")
        }
        for cluster, counts, mw in zip(
            agg.clusters.values(), values["on"].astype(np.int64), last["output_mw"], strict=True
        ):
            each_mw = mw / max(int(counts[-1]), 1)
            for name, hours in zip(cluster.names, assign_to_units(cluster, counts, state)[2], strict=True):
                run_h[name] = hours
                above_min_mw[name] = min(max(each_mw * (hours > 0) - cluster.unit.min_mw, 0), cluster.span_mw)
        stored = zip(agg.system.storage, last["stored_mwh"], strict=True)
        ramp_limited = [g for g, cluster in agg.clusters.items() if cluster.is_ramp_limited]
        after = WindowState(
            state.hour + window["hourly"].shape[1],
            run_h,
            above_min_mw,
            stored_mwh={storage.name: min(max(mwh, storage.min_mwh), storage.max_mwh) for storage, mwh in stored},
            ramp_reserve_mw=dict(zip(ramp_limited, last["ramp_reserve_mw"], strict=True)),
            owed_mwh=dict(zip((load.name for load in agg.system.flexible_loads), last["owed_mwh"], strict=True)),
        )
        return with_totals(agg, replace(after, limits=window["limits"]), window["totals"])
