"""Runs a system through time, one window after another."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd
from pyomo.common.gc_manager import PauseGC

from dispatch.model.algebra import build_model
from dispatch.model.columns import Columns
from dispatch.model.given import hourly_data, window_data
from dispatch.model.highs import Solver, SolverError
from dispatch.model.layout import lay_out
from dispatch.model.limits import Binding, Limits
from dispatch.model.margins import MarginReader
from dispatch.model.matrix import Matrix
from dispatch.model.record import Record
from dispatch.model.search import Search
from dispatch.model.shift_factors import shift_factors
from dispatch.model.state import initial_state
from dispatch.schedule import Run, SimulationError
from systems.system import System

# The solver forgets its basis this often, so from such a window on a run depends on its `State` alone.
CHECKPOINT_WINDOWS = 7


def simulate(system: System, span: range, exact: bool = False, advance: Callable[[int], object] | None = None) -> Run:
    """Commits and dispatches the hours in `span`. `advance` is told the hours that each window adds."""
    rules, data_end = system.rules, len(system.times)
    layout = lay_out(system, min(rules.step_hours + rules.lookahead_hours, data_end - span.start))
    with PauseGC():  # collecting among so many new objects takes as long as making them
        m = build_model(layout)
        matrix = Matrix(m)
    factors = shift_factors(system.network) if system.network else None
    limits = Limits(factors, matrix) if factors else None
    solver = Solver(matrix.coefficients, limits.broken if limits else None)
    search, reader = (
        Search(Columns(layout, matrix), solver, rules.gap, exact, rules.max_nodes),
        MarginReader(layout, m, matrix),
    )
    record = Record(layout, m, matrix, span)
    hourly, state = hourly_data(layout), initial_state(system, span.start)

    windows, binding = [], []
    for number, hour in enumerate(span[:: rules.step_hours]):
        kept_h, data_h = min(rules.step_hours, span.stop - hour), min(layout.horizon_h, data_end - hour)
        try:
            solver.load(matrix.program(window_data(layout, hourly, state)), afresh=number % CHECKPOINT_WINDOWS == 0)
            if limits and (carried := limits.begin(state.limits, hour, data_h)):
                solver.append(carried)
            found = search.run(kept_h, data_h)
            binding += limits.binding(found.x, solver.duals(), kept_h) if limits else []
            margins = reader.read(solver, found, hour, kept_h)
        except SolverError as error:
            raise SimulationError(f"The window from {system.times[hour]:%Y-%m-%d %H:%M} failed: {error}.") from error
        state = replace(record.keep(found.x, margins, state, kept_h), limits=limits.to_carry(found.x) if limits else [])
        windows.append((found.objective_usd, found.bound_usd, found.objective_usd - found.bound_usd, found.search))
        if advance:
            advance(kept_h)

    starts = system.times[span.start : span.stop : rules.step_hours]
    table = pd.DataFrame(windows, index=starts, columns=["objective_usd", "bound_usd", "gap_usd", "search"])
    bound = pd.DataFrame(binding, columns=list(Binding._fields))
    bound = bound.drop(columns="hour").set_axis(system.times[bound["hour"].to_numpy(dtype=int)])
    return Run(record.schedule(factors), record.margins(reader.movers), table, bound)
