"""Solves a run's parts, each from a guessed state, and joins them into one schedule.

Overlapping parts are the temporal decomposition of Barrows et al. (2014), "Time domain partitioning of electricity
production cost simulations". Here a window is used only where it fits the true state, so no seam has a jump.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from dispatch.checkpoints import Checkpoint, Checkpoints, SolvedWindow
from dispatch.model.inputs.parameters import reachable_mwh
from dispatch.model.inputs.running_totals import Pace, totals_of, with_totals
from dispatch.model.inputs.window_state import WindowState, initial_state
from dispatch.model.rolling_horizon import RollingHorizon
from dispatch.model.seams import TOLERANCE, Aim
from dispatch.model.solver.highs import SolverError
from dispatch.parts import parts_of
from dispatch.schedule import Run, SimulationError

# The solver forgets its basis this often, so such a leg of a run depends on its first `WindowState` alone.
# A cold start costs as much as a window of the default search, and little beside one that proves the MIP gap.
CHECKPOINT_WINDOWS, EXACT_CHECKPOINT_WINDOWS = 28, 7
# A part begins this much early, so that by its first hour it has all but forgotten its guess.
LEAD_H = 24
# Steering doubles a window's work, so it is tried only this often in a leg.
MOST_STEERED = 7


class SplitRun:
    """Every leg is a function of the job alone. So it does not matter which process solved it, or when."""

    def __init__(self, horizon: RollingHorizon, checkpoints: Checkpoints) -> None:
        self._horizon, self._checkpoints, self._agg = horizon, checkpoints, horizon.agg
        self._parts = parts_of(horizon.agg.system, horizon.agg.span)
        self._solved: dict[tuple[int, int], Checkpoint] = {}

    def solve_part(self, part: int) -> None:
        if part:
            list(self._guessed_legs(part))
            return
        state = initial_state(self._agg.system, self._agg.span.start)
        for hours in self._legs(0):
            state = self._horizon.table.state_after(self._true_leg(hours, state, [])["windows"][-1])

    def joined(self) -> Run:
        """Once a whole leg has taken nothing from its part, the rest is solved in sequence and no more is guessed."""
        state, windows = initial_state(self._agg.system, self._agg.span.start), list[SolvedWindow]()
        in_sequence_from = None
        for part in range(len(self._parts)):
            is_guessed = part > 0 and in_sequence_from is None
            while is_guessed and (other := self._checkpoints.turn(part)) != part:
                self.solve_part(other)
            guessed = self._guessed_legs(part)
            for hours in self._legs(part):
                leg = self._true_leg(hours, state, next(guessed, []) if is_guessed else [])
                if is_guessed and not leg["taken"]:
                    is_guessed, in_sequence_from = False, hours.start
                    self._checkpoints.turn(len(self._parts))
                windows += leg["windows"]
                state = self._horizon.table.state_after(windows[-1])
            if len(self._parts) > 1:
                self._reached(windows[-1])
        return replace(self._horizon.run(windows), in_sequence_from=in_sequence_from)

    def _legs(self, part: int) -> list[range]:
        """The first hours of each leg's windows."""
        starts = self._parts[part][:: self._agg.system.rules.step_hours]
        size = EXACT_CHECKPOINT_WINDOWS if self._horizon.proves_gap else CHECKPOINT_WINDOWS
        if len(self._parts) == 1:
            return [starts[first : first + size] for first in range(0, len(starts), size)]
        count = max(len(starts) // size, 1)  # a stub of a leg would have little chance to meet its part
        return [starts[first:end] for first, end in pairwise(k * len(starts) // count for k in range(count + 1))]

    def _true_leg(self, hours: range, state: WindowState, guessed: list[SolvedWindow]) -> Checkpoint:
        if leg := self._found(0, hours.start):
            return leg
        horizon, windows, solved = self._horizon, [], 0
        for k, hour in enumerate(hours):
            if k < len(guessed) and horizon.seams.fits(guessed[k], state):
                windows.append(horizon.table.following(guessed[k], state))
            else:
                aim = Aim(*guessed[k : k + 2]) if k + 1 < len(guessed) and solved < MOST_STEERED else None
                try:
                    windows.append(horizon.solve_window(state, not solved, aim))
                except SolverError as error:
                    first = self._agg.system.times[hour]
                    raise SimulationError(f"The window from {first:%Y-%m-%d %H:%M} failed: {error}.") from error
                solved += 1
                self._reached(windows[-1])
            state = horizon.table.state_after(windows[-1])
        leg = Checkpoint(part=0, first_hour=hours.start, windows=windows, taken=len(hours) - solved)
        if solved and state.hour < self._agg.span.stop:
            self._checkpoints.keep(leg)
        return leg

    def _guessed_legs(self, part: int) -> Iterator[list[SolvedWindow]]:
        """They end early if a window cannot be solved, which may be the guess's fault."""
        state = None
        for hours in self._legs(part):
            if not (leg := self._found(part, hours.start)):
                leg = self._solved[part, hours.start] = self._guessed_leg(part, hours, state)
                self._checkpoints.keep(leg)
            yield leg["windows"]
            if len(leg["windows"]) < len(hours):
                return
            state = self._horizon.table.state_after(leg["windows"][-1])

    def _guessed_leg(self, part: int, hours: range, state: WindowState | None) -> Checkpoint:
        leg, afresh = Checkpoint(part=part, first_hour=hours.start, windows=[], taken=0), state is not None
        try:
            state = state or self._led_in(hours.start)
            for hour in hours:
                leg["windows"].append(window := self._horizon.solve_window(state, afresh and hour == hours.start))
                state = self._horizon.table.state_after(window)
                self._reached(window)
        except SolverError:
            pass
        return leg

    def _led_in(self, hour: int) -> WindowState:
        """Units start free, storage on its schedule, and each running total on its pace."""
        agg, horizon, step_h = self._agg, self._horizon, self._agg.system.rules.step_hours
        first = max(hour + -LEAD_H // step_h * step_h, agg.span.start)
        state, pace = initial_state(agg.system, first), Pace(agg, horizon.burns_mmbtu)
        if first > agg.span.start:
            free: dict[str, float | None] = dict.fromkeys(state.run_h)
            stored_mwh = dict(state.stored_mwh)
            for s in agg.system.storage:
                mwh = agg.mid_term.stored_mwh[s.name][first - 1] if agg.mid_term else stored_mwh[s.name]
                least_mwh = reachable_mwh(agg.system, s)[first - 1] if s.name in agg.system.least else 0
                stored_mwh[s.name] = float(np.clip(max(mwh, least_mwh), s.min_mwh, s.max_mwh))
            state = with_totals(agg, WindowState(first, free, free, stored_mwh), pace.if_binding(first))
        for at in range(first, hour, step_h):
            state = horizon.table.state_after(window := horizon.solve_window(state, at == first))
        is_slack = (np.diff(window["leeway"], axis=0)[0] > TOLERANCE) & ~horizon.table.is_reset(window)
        return with_totals(agg, state, np.where(is_slack, pace.if_slack(hour), totals_of(agg, state)))

    def _found(self, part: int, hour: int) -> Checkpoint | None:
        kept = (one for one in self._checkpoints.earlier if (one["part"], one["first_hour"]) == (part, hour))
        return self._solved.get((part, hour)) or next(kept, None)

    def _reached(self, window: SolvedWindow) -> None:
        self._checkpoints.advance(window["before"][0] + window["hourly"].shape[1] - self._agg.span.start)
