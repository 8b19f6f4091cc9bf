"""All that one window hands to the next."""

from dataclasses import dataclass, field

import numpy as np

from dispatch.checkpoints import StateFields
from dispatch.model.inputs.unit_clusters import UnitCluster
from systems.arrays import Floats, Ints
from systems.system import System

# Longer than any minimum time.
LONG_AGO_H = 1e10


@dataclass(frozen=True)
class WindowState:
    """Plain numbers by name, so it can be stored as JSON. None is a unit whose first hour is free."""

    hour: int
    run_h: dict[str, float | None]  # hours on (positive) or off (negative)
    above_min_mw: dict[str, float | None]
    stored_mwh: dict[str, float]
    ramp_reserve_mw: dict[str, float] = field(default_factory=dict)  # in the last hour, which a stop must allow for
    owed_mwh: dict[str, float] = field(default_factory=dict)  # to each flexible load
    used: list[float] = field(default_factory=list)  # of each energy limit, in the period under way
    limits: list[list[int]] = field(default_factory=list)  # those on the network that bound or came close
    target_used: list[float] = field(default_factory=list)  # of each target of a mid-term schedule

    @property
    def fields(self) -> StateFields:
        return tuple(vars(self).values())


def initial_state(system: System, hour: int) -> WindowState:
    above_min_mw: dict[str, float | None] = {}
    for unit in system.units:
        if unit.initial_mw is not None:
            above_min_mw[unit.name] = max(unit.initial_mw - unit.min_mw, 0)
        else:
            above_min_mw[unit.name] = 0 if (unit.initial_h or 0) < 0 else None
    stored_mwh = {storage.name: storage.initial_soc * storage.energy_mwh for storage in system.storage}
    return WindowState(hour, {unit.name: unit.initial_h for unit in system.units}, above_min_mw, stored_mwh)


def assign_to_units(cluster: UnitCluster, counts: Ints, state: WindowState) -> tuple[Ints, Floats, list[float]]:
    """Names the units behind an hourly count: who is on, the fuel of their starts, and each one's run at the end.

    The unit that has waited longest changes first, which keeps every minimum time that the count keeps.
    """
    known = [state.run_h[name] for name in cluster.names]
    run_h = [(LONG_AGO_H if i < counts[0] else -LONG_AGO_H) if h is None else h for i, h in enumerate(known)]
    on = np.repeat(np.array(run_h)[:, None] > 0, counts.size, axis=1).astype(np.int64)
    start_mmbtu = np.zeros(on.shape)
    changed_at = [-abs(h) for h in run_h]
    running = sum(h > 0 for h in run_h)
    for t, count in enumerate(counts.tolist()):
        if count != running:
            rising = count > running
            waiting = sorted((i for i in range(cluster.count) if on[i, t] != rising), key=changed_at.__getitem__)
            for i in waiting[: abs(count - running)]:
                start_mmbtu[i, t] = rising and cluster.unit.start_after(t - changed_at[i]).fuel_mmbtu
                on[i, t:], changed_at[i] = rising, t
            running = count
    return on, start_mmbtu, [(counts.size - t) * (1 if on[i, -1] else -1) for i, t in enumerate(changed_at)]
