"""Solves the planning model for given sizes. Its duals give the slope of the cost by each size."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from dispatch.model.solver.highs import SolverError
from dispatch.planning.crash_basis import STEP_H, HourlyExcess, crash_basis, tie_break
from dispatch.planning.formulation import hour_model
from dispatch.planning.grid import Key, Operation, PlanningGrid
from dispatch.planning.hours import Hours, every_hour, sample_days
from dispatch.planning.linear_program import UPPER, Basis, LinearProgram
from dispatch.planning.program import Affine, YearProgram, stacked, year_program
from dispatch.planning.yearly_limits import Pass, meet_limits
from dispatch.schedule import SimulationError
from systems.arrays import Floats

# Up to this many hours are solved as they stand. Beyond it, a total over more of them than this is met by its price.
FEW_H = 5 * STEP_H
SAMPLE_DAYS = 18
# In each limit on a total, so that one of zero has the price of its first unit, and not just any that is high enough.
ROOM = 1e-4
# The order of size of a limit's price: for a MWh or a tonne, and for an MMBtu.
USUAL_USD, USUAL_USD_PER_MMBTU = 200, 20


@dataclass(frozen=True)
class Solved:
    operation: Operation
    program: YearProgram
    sizes: Floats  # then 1
    x: Floats
    row_duals: Floats

    def hourly(self, key: Key) -> Floats:
        return self.program.reported[key].at(self.x, self.sizes)


def operate(
    grid: PlanningGrid, sizes: Floats, days: int | None, prices_usd: Mapping[Key, float], tolerance: float
) -> Operation:
    """Over every hour, or over that many sample days. `prices_usd` is a guess at its `shadow_usd`."""
    hours = every_hour(grid.span) if days is None else sample_days(grid.system, grid.span, days)
    return solve(grid, hours, sizes, prices_usd, tolerance).operation


def solve(grid: PlanningGrid, hours: Hours, sizes: Floats, prices_usd: Mapping[Key, float], tolerance: float) -> Solved:
    try:
        return _Year(year_program(hour_model(grid), hours, grid.chosen), hours, sizes).solve(prices_usd, tolerance)
    except SolverError as error:
        raise SimulationError(f"The planning model failed: {error}.") from error


class _Year:
    def __init__(self, p: YearProgram, hours: Hours, sizes: Floats) -> None:
        self._p, self._hours, self._sizes = p, hours, (sizes := np.append(sizes, 1))
        lower, upper = (side.fixed + side.sizes @ sizes for side in (p.lower, p.upper))
        most = -(p.rows.sizes @ sizes)
        self._hourly = LinearProgram(
            p.rows.decisions, p.cost, lower, upper, np.where(p.is_equation, most, -np.inf), most
        )
        priced = [key for key, total in p.totals.items() if np.bincount(total.period).max() > FEW_H]
        self._priced, self._kept = (
            _Totals(p, hours, priced),
            _Totals(p, hours, [k for k in p.totals if k not in priced]),
        )

    def solve(self, guess_usd: Mapping[Key, float], tolerance: float) -> Solved:
        p, sizes, priced, kept = self._p, self._sizes, self._priced, self._kept
        first_usd = np.array([guess_usd.get(key, 0.0) for key in priced.keys])
        usual_usd = np.array(
            [USUAL_USD_PER_MMBTU if k in ("untaken", "fuel_over") else USUAL_USD for k, _ in priced.keys]
        )
        mix = meet_limits(self._run_at, first_usd, usual_usd, priced.usd, tolerance)
        best, (height, width) = mix.best.optimum, p.rows.decisions.shape
        x, duals = mix.x[:width], best.column_duals[:width]
        kept_usd = -best.row_duals[height:]
        slopes = p.size_cost - best.row_duals[:height] @ p.rows.sizes
        slopes += kept_usd @ kept.rows.sizes + mix.best.prices_usd @ priced.rows.sizes
        slopes += np.maximum(duals, 0) @ p.lower.sizes + np.minimum(duals, 0) @ p.upper.sizes
        hourly = {key: one.at(x, sizes) for key, one in p.reported.items()}
        operation = Operation(
            cost_usd=mix.cost_usd,
            bound_usd=min(mix.best.bound_usd, mix.cost_usd),
            is_bound=p.is_bound,
            slopes_usd=slopes[:-1],
            sums={key: float(self._hours.weight @ values) for key, values in hourly.items()},
            excess=priced.by_key(mix.excess, np.sum) | kept.by_key(mix.x[width:], np.sum),
            shadow_usd=priced.by_key(mix.best.prices_usd, np.mean) | kept.by_key(kept_usd, np.mean),
            full=sorted({name for (kind, name), mw in hourly.items() if kind.endswith("room_mw") and mw.min() < 1e-6}),
            last_stored_mwh={
                name: float(values[-1]) for (kind, name), values in hourly.items() if kind == "stored_mwh"
            },
        )
        return Solved(operation, p, sizes, x, best.row_duals)

    def _run_at(self, prices_usd: Floats) -> Pass:
        p, sizes, priced, kept = self._p, self._sizes, self._priced, self._kept
        start, first_cost = None, None
        hourly = replace(self._hourly, cost=p.cost + prices_usd @ priced.rows.decisions)
        if (hours := self._hours.at.size) > FEW_H:
            tied = hourly.cost + tie_break(hourly, hours, p.is_carried)
            totals = (p.totals[key] for key in dict.fromkeys(kept.keys))
            daily = [HourlyExcess(one.excess.decisions, -(one.excess.sizes @ sizes), one.usd) for one in totals]
            columns, rows = crash_basis(replace(hourly, cost=tied), hours, daily)
            first_cost = np.append(tied, kept.usd)
            start = Basis(np.pad(columns, (0, kept.usd.size)), np.pad(rows, (0, kept.usd.size), constant_values=UPPER))
        found = hourly.with_soft_rows(kept.rows.decisions, ROOM - kept.rows.sizes @ sizes, kept.usd).solve(
            start, first_cost
        )
        cost_usd = np.append(p.cost, kept.usd) @ found.x + p.size_cost @ sizes
        return Pass(prices_usd, found, float(cost_usd), priced.rows.at(found.x[: p.cost.size], sizes) - ROOM)


class _Totals:
    """Some of the limits on totals, with a row for each period."""

    def __init__(self, p: YearProgram, hours: Hours, keys: list[Key]) -> None:
        parts = [p.totals[key].by_period(hours.weight) for key in keys]
        empty = Affine(*(sparse.csr_array((0, side.shape[1])) for side in p.rows))
        self.rows = stacked([empty, *parts])
        self.keys = [key for key, part in zip(keys, parts, strict=True) for _ in range(part.sizes.shape[0])]
        self.usd = np.array([p.totals[key].usd for key in self.keys])

    def by_key(self, values: Floats, combine: Callable[[Floats], np.floating]) -> dict[Key, float]:
        return {key: float(combine(values[[k == key for k in self.keys]])) for key in dict.fromkeys(self.keys)}
