"""Marginal values: the response to a small fall in one hour's load, with commitment fixed.

They are the system price, the locational marginal prices (LMPs), the marginal resource, and its fuel and O&M.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyomo.core as pyo
from scipy import sparse

from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.solver.highs import Solver
from dispatch.model.solver.matrix import Matrix
from dispatch.model.solver.window import MipSolution
from systems.arrays import Flags, Floats, Ints

FALL_MW = 1e-3
TOLERANCE = 1e-6
# What is marginal when no resource is.
CURTAILMENT, SURPLUS, UNSERVED = "curtailment", "surplus", "unserved load"


class WindowMarginalValues(NamedTuple):
    price_usd_per_mwh: Floats
    resource: Ints  # a position in `MarginalValueReader.resources`
    fuel_mmbtu_per_mwh: Floats  # by fuel and hour
    om_usd_per_mwh: Floats
    lmp_usd_per_mwh: Floats  # by bus and hour, on a network


class MarginalValueReader:
    def __init__(self, agg: AggregatedSystem, m: pyo.ConcreteModel, matrix: Matrix) -> None:
        self.resources = [*agg.clusters, *m.storage, *m.loads, CURTAILMENT, SURPLUS, UNSERVED]
        self._balance = matrix.rows(m.energy_balance).reshape(-1, agg.horizon_h)
        self._agg = agg
        self._horizon_h = agg.horizon_h
        width = matrix.coefficients.shape[1]

        def picks(name: str) -> sparse.csr_array:
            columns = matrix.columns(name).ravel()
            return sparse.csr_array(
                (np.ones(columns.size), columns, np.arange(columns.size + 1)), (columns.size, width)
            )

        def mixed(weights: Sequence[float], hourly: sparse.csr_array) -> sparse.csr_array:
            """Weighted sums over things, hour by hour."""
            each_hour = sparse.kron(np.array(weights, dtype=float, ndmin=2), sparse.eye_array(self._horizon_h))
            return sparse.csr_array(each_hour @ hourly)

        clusters, storage = agg.clusters.values(), agg.system.storage
        output, discharge = matrix.linear(m.output_mw), picks("discharge_mw")
        everywhere = [1] * len(agg.buses)
        # A block of rows for each resource, then for each fuel, then for O&M. Each block has a row an hour.
        blocks = [
            *(output, discharge - picks("charge_mw"), picks("less_mw") - picks("more_mw")),
            -mixed([1] * len(agg.curtailment_groups), picks("curtailed_mw")),
            *(
                -mixed(everywhere, picks("surplus_mw")),
                mixed(everywhere, picks("unserved_mw")),
                matrix.linear(m.burnt_mmbtu),
            ),
            mixed([1] * len(clusters), matrix.linear(m.running_om_usd))
            + mixed([s.vom_usd_per_mwh + s.degradation_usd_per_mwh for s in storage], discharge)
            + mixed([load.vom_usd_per_mwh for load in agg.system.flexible_loads], picks("less_mw")),
        ]
        self._effects = sparse.vstack(blocks).tocsc()
        energy_limited = {*m.storage, *m.loads, *(name for limit in agg.energy_limits for name in limit.resources)}
        self._energy_limited = [at for at, name in enumerate(self.resources[:-3]) if name in energy_limited]

    def read(self, solver: Solver, solution: MipSolution, first_hour: int, period_h: int) -> WindowMarginalValues:
        rows, hours = self._balance[:, :period_h], np.arange(period_h)
        dx, lmps = self._responses(solver, solution, rows, self._weights(slice(first_hour, first_hour + period_h)))
        effects = (self._effects @ dx).toarray().reshape(-1, self._horizon_h, period_h)
        for at, name in enumerate(self._agg.clusters):
            if (prices := self._agg.system.price_usd_per_mwh.get(name)) is not None:
                usd = prices[first_hour : first_hour + self._horizon_h]
                effects[-1, : usd.size] += usd[:, None] * effects[at, : usd.size]
        own_hour, resources = effects[:, hours, hours], len(self.resources)
        # An energy-limited resource makes its energy good in another hour, so only then do other hours count.
        through_storage = (np.abs(own_hour[self._energy_limited]) > TOLERANCE).any(axis=0)
        saved = np.where(through_storage, effects[resources:].sum(axis=1), own_hour[resources:])
        price = dx.T @ (solver.program.cost - solver.program.tie_break)
        return WindowMarginalValues(price, own_hour[:resources].round(6).argmax(axis=0), saved[:-1], saved[-1], lmps)

    def _weights(self, hours: slice) -> Floats:
        """Where load falls, by bus and hour: at the fleet's buses, or with no fleet output where the load is."""
        agg, fleet = self._agg, self._agg.system.fleet_mw_by_bus
        load_mw = np.array([mw[hours] for mw in agg.bus_load_mw])
        fleet_mw = np.array([fleet[bus][hours] if bus in fleet else 0 * load_mw[0] for bus in agg.buses])
        weights = np.where(fleet_mw.any(axis=0), fleet_mw, np.where(load_mw.any(axis=0), load_mw, 1))
        return np.asarray(weights / weights.sum(axis=0))

    def _responses(
        self, solver: Solver, solution: MipSolution, rows: Ints, weights: Floats
    ) -> tuple[sparse.csc_array, Floats]:
        """A column for each hour: the change in every variable per MW of that hour's load, and the LMPs."""
        lmps = solver.duals()[rows] if self._agg.system.network else np.empty((0, rows.shape[1]))
        program, moves, activity = solver.program, solver.responses(rows, weights), solver.by_column @ solution.x

        def hits_limit(moves: sparse.csc_array, hours: Ints) -> Flags:
            ends = np.arange(hours.size + 1) * len(rows)
            loads = sparse.csc_array(
                (weights.T[hours].ravel(), rows.T[hours].ravel(), ends), (activity.size, hours.size)
            )
            by_rows = _hits_limit(solver.by_column @ moves - loads, activity, program.row_lower, program.row_upper)
            return by_rows | _hits_limit(moves, solution.x, solution.lower, solution.upper)

        # At a corner the basis may hold for a rise in load only. Those hours are solved again after the fall: all
        # together, which settles most, and then each that is left by itself.
        found, order = [moves], np.arange(rows.shape[1])
        batches = [np.flatnonzero(hits_limit(moves, order))]
        while batches and (hours := batches.pop(0)).size:
            # Where nothing can take up a fall, as at a bus with no load and no output, the rise has to do.
            left = hours
            if fallen := solver.responses_after(rows[:, hours], weights[:, hours], -FALL_MW):
                holds = ~hits_limit(fallen[0], hours) if hours.size > 1 else np.array([True])
                order[hours[holds]] = sum(some.shape[1] for some in found) + np.flatnonzero(holds)
                lmps[:, hours[holds]] = fallen[1][: len(lmps), holds]
                found, left = [*found, fallen[0]], hours[~holds]
            batches += list(left[:, None]) if hours.size > 1 else []
        return sparse.csc_array(sparse.hstack(found, format="csc")[:, order]) if found[1:] else moves, lmps


def _hits_limit(moves: sparse.csc_array, values: Floats, lower: Floats, upper: Floats) -> Flags:
    """Whether each response would take some value past a limit."""
    which = moves.indices
    fallen = values[which] - FALL_MW * moves.data
    outside = np.flatnonzero((fallen < lower[which] - TOLERANCE) | (fallen > upper[which] + TOLERANCE))
    return np.bincount(np.searchsorted(moves.indptr, outside, side="right") - 1, minlength=moves.shape[1]) > 0
