"""Whether a window that was solved from a guessed state may follow the true one, and how to steer the run to it."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dispatch.checkpoints import SolvedWindow
from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.inputs.running_totals import totals_of
from dispatch.model.inputs.unit_clusters import UnitCluster
from dispatch.model.inputs.window_state import WindowState
from dispatch.model.solver.matrix import Matrix, Program
from dispatch.model.window_table import WindowTable
from systems.arrays import Floats, Ints

# In MW, MWh or MMBtu: above the solver's tolerance, and a hundredth of the audit's.
TOLERANCE = 1e-6


class Aim(NamedTuple):
    """A part's own window for the hours being solved, and its next."""

    now: SolvedWindow
    then: SolvedWindow


class Seams:
    def __init__(self, agg: AggregatedSystem, matrix: Matrix, table: WindowTable) -> None:
        self._agg, self._table = agg, table
        names = "on", "stored_mwh", "owed_mwh", "carried", "target_used"
        self._columns = {name: matrix.columns(name) for name in names}
        self._memory_h = [_memory_h(cluster) for cluster in agg.clusters.values()]

    def fits(self, window: SolvedWindow, state: WindowState) -> bool:
        """Whether no constraint or cost can tell `state` from the one that the window was solved from."""
        own = WindowState(*window["before"])
        more, (least, most) = totals_of(self._agg, state) - totals_of(self._agg, own), window["leeway"]
        return bool(
            (np.abs(self._seen(state) - self._seen(own)) <= TOLERANCE).all()
            and ((least - TOLERANCE <= more) & (more <= most + TOLERANCE)).all()
        )

    def held_to(self, aim: Aim, program: Program, free: SolvedWindow) -> Program | None:
        """The program with its commitment period bound to end as the aim's does, unless its own bounds forbid that."""
        lower, upper, columns = program.lower.copy(), program.upper.copy(), self._columns
        wanted, period_h = self._table.by_name(aim.now["hourly"]), aim.now["hourly"].shape[1]
        held: list[tuple[Ints, Floats, Floats]] = []  # columns, with their least and their most
        for name in ("stored_mwh", "owed_mwh"):
            held.append((columns[name][:, period_h - 1], wanted[name][:, -1], wanted[name][:, -1]))
        for g, memory_h in enumerate(self._memory_h):
            hours = slice(max(period_h - max(memory_h), 0), period_h)
            held.append((columns["on"][g, hours], wanted["on"][g, hours], wanted["on"][g, hours]))
        # Only a total that is at its limit anyway is moved. What a run has saved of one is not thrown away.
        moved = (np.diff(free["leeway"], axis=0)[0] <= TOLERANCE) & ~self._table.is_reset(free)
        moved[: len(columns["carried"])] &= period_h < self._agg.horizon_h
        totals = np.vstack([columns["carried"], columns["target_used"]])[moved, period_h - 1]
        held.append((totals, *(totals_of(self._agg, WindowState(*aim.then["before"])) + aim.then["leeway"])[:, moved]))
        for at, least, most in held:
            if (least > upper[at] + TOLERANCE).any() or (most < lower[at] - TOLERANCE).any():
                return None
            lower[at], upper[at] = np.clip(least, lower[at], upper[at]), np.clip(most, lower[at], upper[at])
        return replace(program, lower=lower, upper=upper)

    def lost_mwh(self, free: Floats, steered: Floats) -> float:
        """How much less storage holds at the end of the look-ahead."""
        at = self._columns["stored_mwh"][:, -1]
        return float((free[at] - steered[at]).clip(min=0).sum())

    def _seen(self, state: WindowState) -> Floats:
        """A cluster's units may stand in for each other, since they are named after the parts are joined."""
        seen: list[float] = [*state.stored_mwh.values(), *state.owed_mwh.values()]
        for (g, cluster), (on_h, off_h) in zip(self._agg.clusters.items(), self._memory_h, strict=True):
            seen += sorted(max(min(state.run_h[name] or 0, on_h), -off_h) for name in cluster.names)
            if cluster.is_ramp_limited:
                above_mw = state.above_min_mw[g] or 0
                room_mw = cluster.span_mw if cluster.stop_room_mw is None else cluster.stop_room_mw
                seen += above_mw, above_mw + state.ramp_reserve_mw[g] <= room_mw + TOLERANCE
        return np.array(seen, dtype=float)


def _memory_h(cluster: UnitCluster) -> tuple[int, int]:
    """The hours on, and the hours off, beyond which one more makes no difference."""
    return cluster.min_up_h, max(cluster.min_down_h, math.ceil(cluster.unit.start_types[-1].after_h))
