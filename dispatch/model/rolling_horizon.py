"""The rolling horizon: solves one window after another, and makes each one's commitment period final."""

import time
from dataclasses import astuple, replace

import pandas as pd
from pyomo.common.gc_manager import PauseGC

from dispatch.checkpoints import BindingFields, Checkpoint, Checkpoints, WindowFields
from dispatch.mid_term_schedule import MidTermSchedule
from dispatch.model.forecast import WindowForecast, with_day_ahead_commitment
from dispatch.model.formulation import aggregate, build_model
from dispatch.model.fuel_allocation import expected_burns
from dispatch.model.inputs.initial_conditions import window_data
from dispatch.model.inputs.shift_factors import shift_factors
from dispatch.model.inputs.window_state import WindowState, initial_state
from dispatch.model.marginal_prices import MarginalValueReader
from dispatch.model.schedule_builder import ScheduleBuilder
from dispatch.model.security_constraints import Binding, LineLimits
from dispatch.model.solver.columns import Columns
from dispatch.model.solver.highs import Solver, SolverError
from dispatch.model.solver.highs_mip import HighsMip
from dispatch.model.solver.matrix import Matrix, Program
from dispatch.model.solver.search import Search
from dispatch.model.solver.window import MipMethod, MipSolution, WindowSolver
from dispatch.schedule import NODE_LIMIT, Run, SimulationError
from systems.system import System

# The solver forgets its basis this often, so from such a window on a run depends on its `WindowState` alone.
# A cold start costs as much as a window of the default search, and little beside one that proves the MIP gap.
CHECKPOINT_WINDOWS, EXACT_CHECKPOINT_WINDOWS = 28, 7
# A checkpoint is passed over unless this much work would be lost.
MIN_CHECKPOINT_INTERVAL_S = 1.0


def simulate(
    system: System, span: range, exact: bool, checkpoints: Checkpoints, mid_term: MidTermSchedule | None = None
) -> Run:
    """Commits and dispatches the hours in `span`."""
    horizon = RollingHorizon(system, span, exact, mid_term)
    earlier = {checkpoint["first_hour"]: checkpoint for checkpoint in checkpoints.earlier}
    while checkpoint := earlier.get(horizon.state.hour):
        horizon.restore(checkpoint)
    saved_s = time.monotonic()
    while horizon.state.hour < span.stop:
        if checkpoints.keep and horizon.can_checkpoint and time.monotonic() - saved_s >= MIN_CHECKPOINT_INTERVAL_S:
            checkpoints.keep(horizon.checkpoint())
            saved_s = time.monotonic()
        try:
            horizon.solve_window()
        except SolverError as error:
            first = system.times[horizon.state.hour]
            raise SimulationError(f"The window from {first:%Y-%m-%d %H:%M} failed: {error}.") from error
        checkpoints.advance(horizon.state.hour - span.start)
    return horizon.run()


class RollingHorizon:
    """The model is built and compiled once. A window changes only its bounds and costs."""

    def __init__(self, system: System, span: range, exact: bool, mid_term: MidTermSchedule | None = None) -> None:
        rules = system.rules
        self._agg = agg = aggregate(system, span, mid_term)
        with PauseGC():  # collecting among so many new objects takes as long as making them
            m = build_model(agg)
            self._matrix = matrix = Matrix(m)
        self._on, self._target_used = matrix.columns("on"), matrix.columns("target_used")
        self._factors = shift_factors(system.network) if system.network else None
        self._limits = LineLimits(self._factors, matrix) if self._factors else None
        self._solver = solver = Solver(matrix.coefficients, self._limits.broken if self._limits else None)
        columns = Columns(agg, m, matrix)
        method: MipMethod = (
            HighsMip(solver, rules.gap, rules.max_nodes)
            if rules.solver == "highs"
            else Search.of(agg, m, matrix, columns, solver, exact)
        )
        self._window_solver = WindowSolver(columns, solver, method, rules.gap, exact)
        self._cold_start_every = EXACT_CHECKPOINT_WINDOWS if method.proves_gap else CHECKPOINT_WINDOWS
        self._reader, self._builder = MarginalValueReader(agg, m, matrix), ScheduleBuilder(agg, m, matrix)
        self._forecast = WindowForecast(agg, mid_term.burns_mmbtu if mid_term else expected_burns(agg, m, matrix))
        self._windows: list[WindowFields] = []
        self._binding: list[BindingFields] = []
        self.state = initial_state(system, span.start)
        self._mark_saved()

    def solve_window(self) -> None:
        """With a forecast there are two stages: the day-ahead commitment, then the dispatch on what happened."""
        agg, matrix, limits, state = self._agg, self._matrix, self._limits, self.state
        period_h, afresh = min(agg.system.rules.step_hours, agg.span.stop - state.hour), self._is_cold_start
        seen = window_data(agg, self._forecast.at(state.hour, period_h), state)
        program, stages = matrix.program(seen), []
        if agg.system.forecast:
            planned = window_data(agg, self._forecast.at(state.hour, 0), state)
            stages.append(self._solve(matrix.program(planned), period_h, afresh))
            day_ahead = stages[0].x[self._on[:, :period_h]].round()
            self._builder.add_day_ahead(day_ahead, state)
            program = with_day_ahead_commitment(agg, program, self._on, day_ahead, planned, seen)
        stages.append(found := self._solve(program, period_h, afresh and not stages))
        self._binding += limits.binding(found.x, self._solver.duals(), period_h) if limits else []
        marginal = self._reader.read(self._solver, found, state.hour, period_h)
        after = self._builder.add_window(found.x, marginal, state, period_h)
        used = found.x[self._target_used[:, period_h - 1]].tolist()
        self.state = replace(after, limits=limits.to_carry(found.x) if limits else [], target_used=used)
        gap_usd = sum(stage.objective_usd - stage.bound_usd for stage in stages)
        how = NODE_LIMIT if found.search == NODE_LIMIT else stages[0].search
        self._windows.append((found.objective_usd, found.objective_usd - gap_usd, gap_usd, how))

    def run(self) -> Run:
        system, span = self._agg.system, self._agg.span
        starts = system.times[span.start : span.stop : system.rules.step_hours]
        windows = pd.DataFrame(self._windows, index=starts, columns=["objective_usd", "bound_usd", "gap_usd", "search"])
        binding = pd.DataFrame(self._binding, columns=list(Binding._fields))
        binding = binding.drop(columns="hour").set_axis(system.times[binding["hour"].to_numpy(dtype=int)])
        marginal = self._builder.marginal_values(self._reader.resources)
        return Run(self._builder.schedule(self._factors), marginal, windows, binding)

    @property
    def can_checkpoint(self) -> bool:
        return self._is_cold_start and self.state.hour > self._saved_hour

    def checkpoint(self) -> Checkpoint:
        hourly, marginal = self._builder.since(range(self._saved_hour, self.state.hour), self._saved_windows)
        checkpoint = Checkpoint(
            first_hour=self._saved_hour,
            state=astuple(self.state),
            hourly=hourly,
            marginal=marginal,
            windows=self._windows[self._saved_windows :],
            binding=self._binding[self._saved_binding :],
        )
        self._mark_saved()
        return checkpoint

    def restore(self, checkpoint: Checkpoint) -> None:
        self.state = WindowState(*checkpoint["state"])
        self._builder.restore(range(checkpoint["first_hour"], self.state.hour), checkpoint)
        self._windows += checkpoint["windows"]
        self._binding += checkpoint["binding"]
        self._mark_saved()

    def _mark_saved(self) -> None:
        self._saved_hour = self.state.hour
        self._saved_windows, self._saved_binding = len(self._windows), len(self._binding)

    @property
    def _is_cold_start(self) -> bool:
        return len(self._windows) % self._cold_start_every == 0

    def _solve(self, program: Program, period_h: int, afresh: bool) -> MipSolution:
        data_h = min(self._agg.horizon_h, len(self._agg.system.times) - self.state.hour)
        self._solver.load(program, afresh=afresh)
        if self._limits and (carried := self._limits.begin(self.state.limits, self.state.hour, data_h)):
            self._solver.append(carried)
        return self._window_solver.solve(period_h, data_h)
