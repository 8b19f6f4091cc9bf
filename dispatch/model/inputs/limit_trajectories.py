"""Prorates each energy limit and flexible load to each hour, so that no window makes a later one infeasible."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.inputs.energy_limits import EnergyLimit
from dispatch.periods import periods_of
from systems.arrays import Floats
from systems.resources import FlexibleLoad
from systems.system import System


def limit_trajectories(agg: AggregatedSystem, burns_mmbtu: Mapping[str, Floats]) -> dict[str, list[Floats]]:
    """A contract falls due in step with `burns_mmbtu`, and a budget with its mid-term schedule or its capacity."""
    system, rows = agg.system, []
    for limit in agg.energy_limits:
        weights = burns_mmbtu.get(limit.name, 0) if limit.is_fuel else _in_service_mw(system, limit)
        if agg.mid_term and not limit.is_fuel:
            weights = agg.mid_term.budget_mwh[limit.name]
        rows.append(_paced(system, limit, agg.span, np.zeros_like(system.load_mw) + weights + 1e-9))
    return {name: [row[at] for row in rows] for at, name in enumerate(("ends_period", "due", "paced", "allowed"))}


def _in_service_mw(system: System, limit: EnergyLimit) -> Floats:
    never = np.zeros(len(system.times), dtype=bool)
    ratings_mw = system.capacity_mw
    return np.asarray(
        sum(system.most.get(name, ratings_mw[name]) * ~system.on_outage.get(name, never) for name in limit.resources)
    )


def _paced(system: System, limit: EnergyLimit, span: range, weights: Floats) -> tuple[Floats, ...]:
    ends, part, share = periods_of(system.times, limit.period, span)
    elapsed = pd.Series(weights).groupby(part).cumsum().to_numpy() / np.bincount(part, weights)[part]
    holds = (system.times.month == limit.month) | (limit.month is None)
    most = (limit.most or 0) * share
    limits = (np.where(holds, amount, limit.unlimited) for amount in (most * elapsed, most))
    return ends.astype(float), holds * limit.least * share * elapsed, *limits


def owed_limits(system: System, load: FlexibleLoad, span: range) -> tuple[Floats, Floats]:
    """The least and the most that it can be owed at each hour's end, and still be even when the run ends."""
    own_mw = system.flexible_mw[load.name]
    drawn_mwh, after = np.append(0, own_mw.cumsum()), np.arange(1, own_mw.size + 1)
    late_mwh = drawn_mwh[after] - drawn_mwh[np.maximum(after - load.delay_h, 0)]
    early_mwh = drawn_mwh[np.minimum(after + load.advance_h, own_mw.size)] - drawn_mwh[after]

    def reachable(limit_mwh: Floats, way_back_mw: Floats) -> Floats:
        limit_mwh[[span.stop - 1, -1]] = 0
        regained_mwh = way_back_mw.cumsum()
        return np.asarray(np.minimum.accumulate((limit_mwh + regained_mwh)[::-1])[::-1] - regained_mwh).clip(min=0)

    return -reachable(early_mwh, own_mw), reachable(late_mwh, (system.most[load.name] - own_mw).clip(min=0))
