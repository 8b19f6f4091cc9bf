"""The rolling horizon: solves a window from the state before it, and makes its commitment period final."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from pyomo.common.gc_manager import PauseGC

from dispatch.checkpoints import SolvedWindow
from dispatch.mid_term_schedule import MidTermSchedule
from dispatch.model.forecast import WindowForecast, with_day_ahead_commitment
from dispatch.model.formulation import aggregate, build_model
from dispatch.model.fuel_allocation import expected_burns
from dispatch.model.inputs.initial_conditions import window_data
from dispatch.model.inputs.running_totals import leeway
from dispatch.model.inputs.shift_factors import shift_factors
from dispatch.model.inputs.window_state import WindowState
from dispatch.model.marginal_prices import MarginalValueReader
from dispatch.model.schedule_builder import ScheduleBuilder
from dispatch.model.seams import Aim, Seams
from dispatch.model.security_constraints import Binding, LineLimits
from dispatch.model.solver.columns import Columns
from dispatch.model.solver.highs import Solver, SolverError
from dispatch.model.solver.highs_mip import HighsMip
from dispatch.model.solver.matrix import Matrix, Program
from dispatch.model.solver.search import Search
from dispatch.model.solver.window import MipMethod, MipSolution, WindowSolver
from dispatch.model.window_table import WindowTable
from dispatch.schedule import NODE_LIMIT, Run
from systems.arrays import Floats
from systems.system import System


class RollingHorizon:
    """The model is built and compiled once. A window changes only its bounds and costs.

    Nothing but the solver's basis is kept from one window to the next.
    """

    def __init__(
        self,
        system: System,
        span: range,
        exact: bool,
        mid_term: MidTermSchedule | None = None,
        burns_mmbtu: Mapping[str, Floats] | None = None,
    ) -> None:
        rules = system.rules
        self.agg = agg = aggregate(system, span, mid_term)
        with PauseGC():  # collecting among so many new objects takes as long as making them
            m = build_model(agg)
            self._matrix = matrix = Matrix(m)
        self._on, self._settled, self._target_used = map(matrix.columns, ("on", "settled", "target_used"))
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
        self.proves_gap = method.proves_gap
        self._reader, self.table = MarginalValueReader(agg, m, matrix), WindowTable(agg, m, matrix)
        self.seams = Seams(agg, matrix, self.table)
        if burns_mmbtu is None:
            burns_mmbtu = mid_term.burns_mmbtu if mid_term else expected_burns(agg, m, matrix)
        self.burns_mmbtu, self._forecast = dict(burns_mmbtu), WindowForecast(agg, burns_mmbtu)

    def solve_window(self, state: WindowState, afresh: bool, aim: Aim | None = None) -> SolvedWindow:
        """With a forecast there are two stages: the day-ahead commitment, then the dispatch on what happened."""
        agg, matrix, limits = self.agg, self._matrix, self._limits
        period_h = min(agg.system.rules.step_hours, agg.span.stop - state.hour)
        seen = window_data(agg, self._forecast.at(state.hour, period_h), state)
        program, earlier, day_ahead = matrix.program(seen), [], None
        if agg.system.forecast:
            planned = window_data(agg, self._forecast.at(state.hour, 0), state)
            earlier.append(self._solve(matrix.program(planned), state, period_h, afresh))
            day_ahead = earlier[0].x[self._on[:, :period_h]].round()
            program = with_day_ahead_commitment(agg, program, self._on, day_ahead, planned, seen)

        def read(found: MipSolution) -> SolvedWindow:
            x, stages = found.x, [*earlier, found]
            gap_usd = sum(stage.objective_usd - stage.bound_usd for stage in stages)
            how = NODE_LIMIT if found.search == NODE_LIMIT else stages[0].search
            ranges = np.array([leeway(agg, seen, one.x[self._settled], one.x[self._target_used]) for one in stages])
            return SolvedWindow(
                before=state.fields,
                hourly=self.table.hourly(x, day_ahead, period_h),
                binding=[*limits.binding(x, self._solver.duals(), period_h)] if limits else [],
                marginal=self._reader.read(self._solver, found, state.hour, period_h),
                costs=(found.objective_usd, found.objective_usd - gap_usd, gap_usd, how),
                limits=limits.to_carry(x) if limits else [],
                totals=self.table.totals(x, state.hour, period_h),
                leeway=np.array([ranges[:, 0].max(axis=0), ranges[:, 1].min(axis=0)]),
            )

        window = read(free := self._solve(program, state, period_h, afresh and not earlier))
        return (aim and self._steered(program, free, window, aim, read)) or window

    def run(self, solved: Sequence[SolvedWindow]) -> Run:
        system, span = self.agg.system, self.agg.span
        starts, columns = (
            system.times[span.start : span.stop : system.rules.step_hours],
            ["objective_usd", "bound_usd", "gap_usd", "search"],
        )
        windows = pd.DataFrame([window["costs"] for window in solved], index=starts, columns=columns)
        binding = pd.DataFrame([row for window in solved for row in window["binding"]], columns=list(Binding._fields))
        binding = binding.drop(columns="hour").set_axis(system.times[binding["hour"].to_numpy(dtype=int)])
        builder = ScheduleBuilder(self.agg, self._matrix, self.table, solved)
        return Run(builder.schedule(self._factors), builder.marginal_values(self._reader.resources), windows, binding)

    def _steered(
        self,
        program: Program,
        free: MipSolution,
        window: SolvedWindow,
        aim: Aim,
        read: Callable[[MipSolution], SolvedWindow],
    ) -> SolvedWindow | None:
        """The window again, held to end where `aim` does, if that costs no more than the MIP gap's tolerance.

        It keeps the bound of the free window, so whatever it does cost is counted in its MIP gap.
        """
        if self.seams.fits(aim.then, self.table.state_after(window)):
            return None
        if not (held := self.seams.held_to(aim, program, window)):
            return None
        try:
            found = self._solve(held, WindowState(*window["before"]), window["hourly"].shape[1], False)
        except SolverError:
            return None
        gap_usd = program.gap_usd(self.agg.system.rules.gap, free.x)
        most_usd = max(free.objective_usd, (free.bound_usd if self.proves_gap else free.objective_usd) + gap_usd)
        # Energy that is left after the look-ahead is in no objective, but a later window would have used it.
        lost_usd = self.seams.lost_mwh(free.x, found.x) * np.max(window["marginal"][0], initial=0)
        if found.objective_usd + lost_usd > most_usd + 1e-6:
            return None
        steered = read(replace(found, bound_usd=min(free.bound_usd, found.objective_usd), search=free.search))
        return steered if self.seams.fits(aim.then, self.table.state_after(steered)) else None

    def _solve(self, program: Program, state: WindowState, period_h: int, afresh: bool) -> MipSolution:
        data_h = min(self.agg.horizon_h, len(self.agg.system.times) - state.hour)
        self._solver.load(program, afresh=afresh)
        if self._limits and (carried := self._limits.begin(state.limits, state.hour, data_h)):
            self._solver.append(carried)
        return self._window_solver.solve(period_h, data_h)
