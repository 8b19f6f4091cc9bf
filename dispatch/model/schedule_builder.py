"""Turns a run's windows into named units' hours, and those into its schedule and its marginal values."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

import numpy as np
import pandas as pd

from dispatch.checkpoints import SolvedWindow
from dispatch.model import disaggregation
from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.inputs.shift_factors import ShiftFactors
from dispatch.model.inputs.window_state import WindowState, assign_to_units
from dispatch.model.marginal_prices import WindowMarginalValues
from dispatch.model.solver.matrix import Matrix
from dispatch.model.window_table import RESERVES, WindowTable
from dispatch.periods import periods_of
from dispatch.schedule import MarginalValues, NetworkHours, Schedule
from dispatch.soft_constraints import soft_constraints
from systems.arrays import Floats, Ints

Label = TypeVar("Label", str, tuple[str, str])
SETTLED = ("budget_under", "budget_over", "fuel_over")


class ScheduleBuilder:
    def __init__(
        self, agg: AggregatedSystem, matrix: Matrix, table: WindowTable, windows: Sequence[SolvedWindow]
    ) -> None:
        span, system = agg.span, agg.system
        self._agg, self._matrix, self._span = agg, matrix, span
        self._ends = {
            (limit.is_fuel, limit.name): periods_of(system.times, limit.period, span).ends[span.start : span.stop]
            for limit in agg.energy_limits
        }
        self._values = values = table.by_name(np.hstack([window["hourly"] for window in windows]))
        self._marginal = [WindowMarginalValues(*window["marginal"]) for window in windows]
        names = [unit.name for unit in system.units]
        self._on = {name: np.zeros(len(span), dtype=np.int64) for name in names}
        self._planned = {name: np.zeros(len(span), dtype=np.int64) for name in names if system.forecast}
        self._output_mw = {name: np.zeros(len(span)) for name in names}
        self._fuel_mmbtu = {name: np.zeros(len(span)) for name in names}
        first = WindowState(*windows[0]["before"])
        for g, cluster in enumerate(agg.clusters.values()):
            counts = values["on"][g].astype(np.int64)
            on, start_mmbtu, _ = assign_to_units(cluster, counts, first)
            shares = on / np.maximum(counts, 1)
            for i, name in enumerate(cluster.names):
                self._on[name] = on[i]
                self._output_mw[name] = shares[i] * values["output_mw"][g]
                self._fuel_mmbtu[name] = shares[i] * values["fuel_mmbtu"][g] + start_mmbtu[i]
        for window in windows if system.forecast else ():
            self._add_day_ahead(table.by_name(window["hourly"])["day_ahead"], WindowState(*window["before"]))

    def _add_day_ahead(self, counts: Floats, state: WindowState) -> None:
        first = state.hour - self._span.start
        for cluster, count in zip(self._agg.clusters.values(), counts.astype(np.int64), strict=True):
            for name, on in zip(cluster.names, assign_to_units(cluster, count, state)[0], strict=True):
                self._planned[name][first : first + on.size] = on

    def schedule(self, factors: ShiftFactors | None) -> Schedule:
        system, values = self._agg.system, self._values
        storage = [storage.name for storage in system.storage]
        net_mw = dict(zip(storage, values["discharge_mw"] - values["charge_mw"], strict=True))
        loads = [load.name for load in system.flexible_loads]
        net_mw |= dict(zip(loads, values["less_mw"] - values["more_mw"], strict=True))
        output_mw = self._output_mw | disaggregation.renewable_mw(self._agg, values["curtailed_mw"]) | net_mw
        totals = {family: dict(zip(self._matrix.keys(family), values[family], strict=True)) for family in RESERVES}
        clipping = [hybrid.name for hybrid in system.hybrids if hybrid.name in system.clipped_mw]
        # Before a period's end, an energy limit's slack only steers the pace.
        shortfall = {
            rule.column: amounts * (self._ends[rule.kind == "fuel_over", rule.name] if rule.kind in SETTLED else 1)
            for rule, amounts in zip(soft_constraints(system), values["rule_shortfall"], strict=True)
        }
        return Schedule(
            first_hour=self._span.start,
            commitment=self._table(self._on),
            output_mw=self._table(output_mw),
            fuel_mmbtu=self._pairs(disaggregation.fuel_mmbtu(self._agg, self._fuel_mmbtu, values["chosen_mmbtu"])),
            reserve_mw=self._pairs(disaggregation.reserve_mw(self._agg, totals, self._on, output_mw)),
            stored_mwh=self._table(dict(zip(storage, values["stored_mwh"], strict=True))),
            reserve_shortfall_mw=self._table(
                {reserve.name: mw for reserve, mw in zip(system.reserves, values["shortfall_mw"], strict=True)}
            ),
            unserved_mw=pd.Series(values["unserved_mw"].sum(axis=0), self._times),
            surplus_mw=pd.Series(values["surplus_mw"].sum(axis=0), self._times),
            rule_shortfall=self._table(shortfall),
            recovered_mw=self._table(dict(zip(clipping, values["recovered_mw"], strict=True))),
            day_ahead_commitment=self._table(self._planned),
            network=self._network(factors) if factors else None,
        )

    def _network(self, factors: ShiftFactors) -> NetworkHours:
        network, values = factors.network, self._values
        flows = factors.ptdf @ np.vstack([values["injection_mw"], values["link_mw"]])
        limited, links = (
            [limit.name for limit in (*network.lines, *network.interfaces)],
            [k.name for k in network.links],
        )
        return NetworkHours(
            flow_mw=self._table(dict(zip(limited + links, [*flows, *values["link_mw"]], strict=True))),
            overload_mw=self._table(dict(zip(limited, values["overload_mw"], strict=True))),
            unserved_mw=self._table(dict(zip(network.buses, values["unserved_mw"], strict=True))),
            surplus_mw=self._table(dict(zip(network.buses, values["surplus_mw"], strict=True))),
        )

    def marginal_values(self, resources: list[str]) -> MarginalValues:
        names = []
        for hour, resource in enumerate(np.concatenate([window.resource for window in self._marginal])):
            members = self._agg.clusters[resources[resource]].names if resource < len(self._agg.clusters) else ()
            names.append(next((name for name in members if self._on[name][hour]), resources[resource]))
        fuel = np.hstack([window.fuel_mmbtu_per_mwh for window in self._marginal])
        lmps = np.hstack([window.lmp_usd_per_mwh for window in self._marginal])
        return MarginalValues(
            pd.Series(np.concatenate([window.price_usd_per_mwh for window in self._marginal]), self._times),
            pd.Series(names, self._times),
            self._table(dict(zip(self._agg.system.fuels, fuel, strict=True))),
            pd.Series(np.concatenate([window.om_usd_per_mwh for window in self._marginal]), self._times),
            # Three decimals hide the trace that settles ties.
            self._table(dict(zip(self._agg.buses, lmps.round(3) + 0.0, strict=False))),
        )

    @property
    def _times(self) -> pd.DatetimeIndex:
        return self._agg.system.times[self._span.start : self._span.stop]

    def _table(self, columns: Mapping[Label, Floats | Ints]) -> pd.DataFrame:
        return pd.DataFrame(columns, index=self._times)

    def _pairs(self, columns: dict[tuple[str, str], Floats]) -> pd.DataFrame:
        return self._table(columns).set_axis(pd.MultiIndex.from_tuples(list(columns), names=[None, None]), axis=1)
