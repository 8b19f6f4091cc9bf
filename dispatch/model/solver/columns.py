"""What the search needs to know about the matrix's columns."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from dispatch.model.formulation.pyomo_types import Model
from dispatch.model.inputs.aggregation import AggregatedSystem, bus_of
from dispatch.model.solver.matrix import Matrix, Program
from systems.arrays import Flags, Floats, Ints

TOLERANCE = 1e-6
# A unit above this share of the mean load is too large for a relaxation to stand in for.
LARGE_UNIT_SHARE = 0.1
BLOCK_H, BLOCK_OVERLAP_H = 6, 1
RAMP_REACH_H = 2  # how far before and after a block ramp-limited units may adjust
# The search settles units before storage, whose binaries count as this share of their power.
STORAGE_WEIGHT = 0.1
INTEGER = ("on", "segment_open", "charging")
DISPATCH = (
    *("segment_mw", "curtailed_mw", "unserved_mw", "surplus_mw"),
    *("unit_reserve_mw", "renewable_reserve_mw", "shortfall_mw", "largest_loss_mw"),
)


def is_fractional(values: Floats) -> Flags:
    return np.asarray(np.abs(values - values.round()) > TOLERANCE)


def fixing(lower: Floats, upper: Floats, chosen: Flags, values: Floats) -> tuple[Floats, Floats]:
    return np.where(chosen, values, lower), np.where(chosen, values, upper)


@dataclass(frozen=True)
class IntegerColumns:
    """Every column that may have to be integer, by variable and hour. `values` reads them off a solution."""

    columns: Ints
    sizes_mw: Floats
    values: Callable[[Floats], Floats]


class Columns:
    """Each array of columns has a row for each unit, segment or storage device, and a column for each hour."""

    def __init__(self, agg: AggregatedSystem, m: Model, matrix: Matrix) -> None:
        if unknown := matrix.integer_families - {*INTEGER}:  # they would be relaxed in silence
            raise ValueError(f"Columns does not know the integer variables {sorted(unknown)}")
        self._width = matrix.coefficients.shape[1]
        self._on, self._segment_open, self._charging = map(matrix.columns, INTEGER)
        self._intake, self._discharge = matrix.linear(m.intake_mw), matrix.columns("discharge_mw")
        storage_buses = [agg.buses.index(bus_of(storage, agg.system)) for storage in agg.system.storage]
        self._surplus = matrix.columns("surplus_mw")[storage_buses]
        self._changes = matrix.columns("start"), matrix.columns("stop")
        self._choices = np.vstack([self._on, self._segment_open])
        self._dispatch = np.vstack([matrix.columns(name) for name in DISPATCH])
        segments = dict(zip(matrix.keys("segment_mw"), matrix.columns("segment_mw"), strict=True))
        self._gated_segments = [
            np.array([columns for (unit, k), columns in segments.items() if unit == g and k >= first])
            for g, first in matrix.keys("segment_open")
        ]

        clusters = agg.clusters.values()
        large_mw = LARGE_UNIT_SHARE * agg.system.load_mw.mean()
        self.commitment = self._flags(self._choices)
        self.of_large_units = self._flags(self._on[np.array([t.unit.max_mw > large_mw for t in clusters], dtype=bool)])
        self._leads_h = [cluster.stop_lead_h * (len(cluster.segments) > 1) for cluster in clusters]
        self._is_wired = agg.system.network is not None
        energy_limited = (
            agg.system.storage,
            agg.energy_limits,
            agg.system.flexible_loads,
            agg.mid_term and agg.mid_term.targets,
        )
        self._carries_energy = any(energy_limited)
        self.hours_interact = any(energy_limited) or any(cluster.is_ramp_limited for cluster in clusters)
        gated_mw = [agg.clusters[g].segments[k].width_mw for g, k in matrix.keys("segment_open")]
        sizes_mw = [
            *(cluster.unit.max_mw for cluster in clusters),
            *gated_mw,
            *(STORAGE_WEIGHT * s.power_mw for s in agg.system.storage),
        ]
        self.integers = IntegerColumns(
            np.vstack([self._choices, self._charging]), np.array(sizes_mw), self._integer_values
        )

    def integer(self, hours: int, data_h: int, with_storage: bool) -> Flags:
        # A fraction of a stop would narrow the cheap segments in the hours before it, and so misstate their fuel.
        later = (on[hours : min(hours + lead_h, data_h)] for on, lead_h in zip(self._on, self._leads_h, strict=True))
        commitment = self._flags(self._choices[:, :hours], *later)
        return commitment | (self._flags(self._charging[:, :hours]) & with_storage)

    def storage_burns_energy(self, x: Floats, hours: int) -> bool:
        """Whether storage discharges while it charges, or into a surplus."""
        return bool(self._is_burning(x)[:, :hours].any())

    def neighbourhood(self, program: Program, relaxed: Floats) -> tuple[Floats, Floats]:
        """Bounds that fix each commitment that the relaxation left integer, and all that follows from those."""
        undecided = is_fractional(relaxed[self._choices])
        bounds = fixing(program.lower, program.upper, self._flags(self._choices[~undecided]), relaxed.round())
        on_undecided = undecided[: len(self._on)]
        may_change = on_undecided | np.hstack([np.ones_like(on_undecided[:, :1]), on_undecided[:, :-1]])
        settled = self._flags(*(columns[~may_change] for columns in self._changes))
        if not (self.hours_interact or self._is_wired):
            settled |= self._flags(self._dispatch[:, ~undecided.any(axis=0)])
        return fixing(*bounds, settled, relaxed)

    def blocks(self, integer: Flags, shifted: bool) -> Iterator[range]:
        """Of the hours that have integers. They overlap, so that a run can cross an edge."""
        integer_h = int(integer[self.integers.columns].any(axis=0).sum())
        for first in range(-BLOCK_H // 2 if shifted else 0, integer_h, BLOCK_H):
            yield range(max(first - BLOCK_OVERLAP_H, 0), min(first + BLOCK_H + BLOCK_OVERLAP_H, integer_h))

    def around(self, program: Program, integer: Flags, block: range, x: Floats) -> tuple[Floats, Floats]:
        """Bounds that hold a solution outside a block of hours. Its dispatch too, unless energy is carried there."""
        hours = np.arange(self._on.shape[1])
        outside = self._flags(self.integers.columns[:, (hours < block.start) | (hours >= block.stop)])
        bounds = fixing(program.lower, program.upper, integer & outside, self._rounded(x))
        if self._carries_energy:
            return bounds
        reach_h = RAMP_REACH_H if self.hours_interact else 0
        is_far = (hours < block.start - reach_h) | (hours >= block.stop + reach_h)
        if not integer[self._on[:, block.stop : block.stop + 1]].all():  # the look-ahead follows the last block
            is_far &= hours < block.start
        return fixing(*bounds, self._flags(self._dispatch[:, is_far], self._on[:, is_far]) & ~integer, x)

    def tidy(self, x: Floats) -> Floats:
        """Rounds, and sets each binary that is free to go either way so that it lets supply fall."""
        rounded = self._rounded(x)
        for gate, beyond in zip(self._segment_open, self._gated_segments, strict=True):
            rounded[gate] *= x[beyond].sum(axis=0) > TOLERANCE
        return rounded

    def _rounded(self, x: Floats) -> Floats:
        rounded = x.round()
        rounded[self._charging] = x[self._discharge] <= np.maximum(self._absorbed_mw(x), TOLERANCE)
        return rounded

    def _integer_values(self, x: Floats) -> Floats:
        """Storage that burns no energy keeps its rule, even if its binary is fractional."""
        values = x[self.integers.columns]
        if self._charging.size:
            values[len(self._choices) :] *= self._is_burning(x)
        return values

    def _is_burning(self, x: Floats) -> Flags:
        return np.asarray(np.minimum(self._absorbed_mw(x), x[self._discharge]) > TOLERANCE)

    def _absorbed_mw(self, x: Floats) -> Floats:
        return np.asarray((self._intake @ x).reshape(self._surplus.shape) + x[self._surplus])

    def _flags(self, *columns: Ints) -> Flags:
        flags = np.zeros(self._width, dtype=bool)
        for some in columns:
            flags[some] = True
        return flags
