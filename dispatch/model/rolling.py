"""Runs a system through time, one window after another."""

from collections.abc import Callable

import pandas as pd
from pyomo.common.gc_manager import PauseGC

from dispatch.model.algebra import build_model
from dispatch.model.columns import Columns
from dispatch.model.given import hourly_data, window_data
from dispatch.model.highs import Solver, SolverError
from dispatch.model.layout import lay_out
from dispatch.model.margins import MarginReader
from dispatch.model.matrix import Matrix
from dispatch.model.record import Record
from dispatch.model.search import Search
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
    solver = Solver(matrix.coefficients)
    search, reader = Search(Columns(layout, matrix), solver, rules.gap, exact), MarginReader(layout, m, matrix)
    record = Record(layout, m, matrix, span)
    hourly, state = hourly_data(layout), initial_state(system, span.start)

    windows = []
    for number, hour in enumerate(span[:: rules.step_hours]):
        kept_h = min(rules.step_hours, span.stop - hour)
        try:
            solver.load(matrix.program(window_data(layout, hourly, state)), afresh=number % CHECKPOINT_WINDOWS == 0)
            found = search.run(kept_h, min(layout.horizon_h, data_end - hour))
            margins = reader.read(solver, found, kept_h)
        except SolverError as error:
            raise SimulationError(f"The window from {system.times[hour]:%Y-%m-%d %H:%M} failed: {error}.") from error
        state = record.keep(found.x, margins, state, kept_h)
        windows.append((found.objective_usd, found.bound_usd, found.objective_usd - found.bound_usd, found.search))
        if advance:
            advance(kept_h)

    starts = system.times[span.start : span.stop : rules.step_hours]
    table = pd.DataFrame(windows, index=starts, columns=["objective_usd", "bound_usd", "gap_usd", "search"])
    return Run(record.schedule(), record.margins(reader.movers), table)
