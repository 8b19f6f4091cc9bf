"""The values of `m.param` that a mid-term schedule gives a window."""

from collections.abc import Mapping

import numpy as np

from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.inputs.parameters import Data
from dispatch.model.inputs.window_state import WindowState
from systems.fuels import Fuel
from systems.system import System
from systems.units import Unit

# Stored energy is worth this share less above the schedule's level, and as much more below it. It is under any usual
# round-trip loss, so that storage is not filled from the very fuel that it would later displace.
SPREAD = 0.04
# What keeps storage on its schedule where energy is worth nothing.
LEAST_SHORT_USD_PER_MWH = 1
BOUNDLESS = 1e12


def mid_term_data(agg: AggregatedSystem, state: WindowState) -> Data:
    if not (schedule := agg.mid_term):
        return {}
    last = min(state.hour + agg.horizon_h, agg.span.stop) - 1
    is_last, storage = np.arange(agg.horizon_h) == last - state.hour, agg.system.storage
    most_usd = np.array([s.round_trip_efficiency**0.5 for s in storage]) * agg.system.rules.unserved_usd_per_mwh
    usd = np.array([schedule.stored_usd_per_mwh[s.name][last] for s in storage]).clip(0, (1 - 2 * SPREAD) * most_usd)
    # What is left when the run ends is in no account, so it earns nothing.
    spare_usd = (1 - SPREAD) * usd * (last + 1 < agg.span.stop)
    return {
        "scheduled_mwh": np.outer([schedule.stored_mwh[s.name][last] for s in storage], is_last),
        "stored_usd_per_mwh": np.outer(spare_usd, is_last),
        "short_usd_per_mwh": np.outer((1 + SPREAD) * usd - spare_usd + LEAST_SHORT_USD_PER_MWH, is_last),
        "target_allowed": np.array([np.where(is_last, one.allowed[last], BOUNDLESS) for one in schedule.targets]),
        "target_used_before": np.array(state.target_used or [0.0] * len(schedule.targets)),
    }


def most_target_usd(system: System) -> float:
    """For a MWh or a tonne. At more, it could pay a window to shed load."""
    most_t_per_mwh = 1.0
    for unit in system.units if system.rules.max_co2_t is not None else ():
        kg = max((system.fuels[fuel].kg_per_mmbtu.get("co2", 0) for fuel in unit.fuels), default=0)
        points = (point for point in system.curves[unit.name] if point.output_mw)
        most_t_per_mwh = max([most_t_per_mwh, *(kg / 1000 * p.fuel_mmbtu_per_h / p.output_mw for p in points)])
    return system.rules.unserved_usd_per_mwh / 4 / most_t_per_mwh


def non_renewable_share(unit: Unit, choices: tuple[str, ...], fuels: Mapping[str, Fuel]) -> float:
    """Of its output, if what its blend leaves is one of `choices`. Demand response generates nothing."""
    if not unit.fuel:
        return float(unit.kind not in ("hydro", "demand_response"))
    blended = unit.blend_share * (not fuels[unit.blend_fuel].renewable) if unit.blend_share else 0
    return blended + (1 - unit.blend_share) * any(not fuels[name].renewable for name in choices)
