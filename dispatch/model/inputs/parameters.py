"""The hourly values of `m.param`, over the whole case."""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np

from dispatch.model.inputs.aggregation import AggregatedSystem, bus_of, must_take_mw
from dispatch.model.inputs.limit_trajectories import limit_trajectories, owed_limits
from dispatch.model.inputs.unit_clusters import forced_states
from systems.arrays import Flags, Floats
from systems.resources import VARIABLE_KINDS, Reserve, Storage
from systems.system import System

Data = dict[str, Floats]  # by parameter
Rows = dict[str, Sequence[Floats | Flags]]  # the same, before each one's rows are stacked


def weather_data(agg: AggregatedSystem) -> Data:
    """What a forecast can get wrong."""
    system = agg.system
    none = np.zeros_like(system.load_mw)
    taken_mw = dict.fromkeys(agg.buses, none)
    for plant in system.renewables:
        taken_mw[bus_of(plant, system)] = taken_mw[bus_of(plant, system)] + must_take_mw(plant, system)
    series: Rows = {
        "load_mw": agg.bus_load_mw,
        "must_take_mw": list(taken_mw.values()),
        "inverter_taken_mw": [
            sum((must_take_mw(p, system) for p in system.renewables if p.kind in VARIABLE_KINDS), none)
        ],
        "available_mw": [group.available_mw for group in agg.curtailment_groups],
        "clipped_mw": [system.clipped_mw[h.name] for h in system.hybrids if h.name in system.clipped_mw],
        "group_in_force": [system.is_in_force(group) for group in system.groups],
        "required_mw": [_required_mw(system, reserve) for reserve in system.reserves],
    }
    return _padded(series, none.size, agg.horizon_h, "constant")


def known_data(agg: AggregatedSystem, burns_mmbtu: Mapping[str, Floats]) -> Data:
    """Prices, and the limits of storage, budgets, fuel contracts and flexible loads."""
    system, loads = agg.system, agg.system.flexible_loads
    none = np.zeros_like(system.load_mw)
    power_mw = [system.most.get(storage.name, none + storage.power_mw) for storage in system.storage]
    owed_mwh = [owed_limits(system, load, agg.span) for load in loads]
    series: Rows = {
        "in_data": [none + 1],
        "fuel_usd_per_mmbtu": [system.fuel_usd_per_mmbtu[fuel] for fuel in system.fuels],
        "price_usd_per_mwh": [system.price_usd_per_mwh[g] for g in agg.clusters if g in system.price_usd_per_mwh],
        "own_draw_mw": [system.flexible_mw[load.name] for load in loads],
        "spare_draw_mw": [(system.most[load.name] - system.flexible_mw[load.name]).clip(min=0) for load in loads],
        "least_owed_mwh": [least for least, _ in owed_mwh],
        "most_owed_mwh": [most for _, most in owed_mwh],
    }
    limits: Rows = {
        "least_stored_mwh": [
            reachable_mwh(system, storage) for storage in system.storage if storage.name in system.least
        ],
        "storage_power_mw": power_mw,
        "storage_inertia_mws": [sum((s.inertia_s * mw for s, mw in zip(system.storage, power_mw, strict=True)), none)],
        **limit_trajectories(agg, burns_mmbtu),
    }
    return _padded(series, none.size, agg.horizon_h, "constant") | _padded(limits, none.size, agg.horizon_h, "edge")


def availability_data(agg: AggregatedSystem, on_outage: Mapping[str, Flags], hours: slice) -> Data:
    """What each unit must and must not do in these hours, which are those of `on_outage`."""
    system, clusters = agg.system, agg.clusters
    unavailable, must_be_on = forced_states(system.units, on_outage)
    none = np.zeros_like(system.load_mw[hours])
    least, most = ({g: limits[g][hours] for g in clusters if g in limits} for limits in (system.least, system.most))
    ramp_limited = {g: cluster for g, cluster in clusters.items() if cluster.is_ramp_limited}
    availability: Rows = {
        "unavailable": [unavailable[g] for g in clusters],
        "must_be_on": [must_be_on[g] for g in clusters],
        "must_be_on_soon": [_within_next(must_be_on[g], cluster.min_down_h) for g, cluster in clusters.items()],
        "least_mw": list(least.values()),
        "most_mw": list(most.values()),
        # A unit can always follow its own hourly limits, and drop into an outage.
        "extra_rise_mw": [_rises(least.get(g, none) * ~unavailable[g], t.unit.min_mw) for g, t in ramp_limited.items()],
        "extra_fall_mw": [
            _rises(-most.get(g, none + t.unit.max_mw), -t.unit.max_mw) + t.span_mw * unavailable[g]
            for g, t in ramp_limited.items()
        ],
    }
    return _padded(availability, none.size, agg.horizon_h, "edge")


def _padded(tables: Rows, hours: int, horizon_h: int, mode: Literal["constant", "edge"]) -> Data:
    """With a horizon past the end, for the last windows to read.

    Those hours cost nothing, and each unit's duties stay as they were, so they cannot reach back into the data.
    """
    return {
        name: np.pad(np.array(rows, dtype=float).reshape(-1, hours), ((0, 0), (0, horizon_h)), mode)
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


def reachable_mwh(system: System, storage: Storage) -> Floats:
    """The least state of charge from which every later minimum can still be met, so that no window spoils the next."""
    least_mwh = system.least[storage.name]
    power_mw = system.most.get(storage.name, np.full(least_mwh.size, storage.power_mw))
    gained_mwh = np.cumsum(power_mw * storage.round_trip_efficiency**0.5)
    return np.asarray(np.maximum.accumulate((least_mwh - gained_mwh)[::-1])[::-1] + gained_mwh)


def _rises(hourly: Floats, floor: float) -> Floats:
    return np.diff(np.maximum(hourly, floor), prepend=floor).clip(min=0)


def _within_next(flags: Flags, hours: int) -> Flags:
    """Whether each hour, or one of the `hours` − 1 after it, is flagged."""
    count = np.append(0, flags.cumsum())
    return np.asarray(count[np.minimum(np.arange(flags.size) + hours, flags.size)] > count[:-1])
