"""The exact distribution of available capacity in each hour, for independent units (a capacity outage table)."""

import math
from dataclasses import dataclass

import numpy as np

from systems.resources import Unit
from systems.system import Floats, Ints, System

WATTS_PER_MW = 1_000_000
# A load this close to the available capacity is a tie, and is served.
TIE_MW = 1e-6
# All tables together, at 8 bytes each. Past this, capacities are rounded to a coarser step.
MOST_ENTRIES = 30_000_000


@dataclass(frozen=True)
class OutageTables:
    """One table for each set of units on scheduled outage. Entry k is P(available < k × step_mw)."""

    step_mw: float
    rounded: bool
    tables: list[tuple[Ints, Floats]]  # the hours that it holds for, and the table

    def loss_probability(self, net_load_mw: Floats) -> Floats:
        probability = np.zeros_like(net_load_mw)
        for hours, below in self.tables:
            probability[hours] = below[self._steps(net_load_mw[hours], below.size)]
        return probability

    def expected_unserved_mw(self, net_load_mw: Floats) -> Floats:
        """The integral of P(available < x) up to the load."""
        unserved_mw = np.zeros_like(net_load_mw)
        for hours, below in self.tables:
            k = np.maximum(self._steps(net_load_mw[hours], below.size), 1)
            part_step_mw = np.maximum(net_load_mw[hours] - (k - 1) * self.step_mw, 0)
            unserved_mw[hours] = self.step_mw * np.cumsum(below)[k - 1] + part_step_mw * below[k]
        return unserved_mw

    def _steps(self, load_mw: Floats, size: int) -> Ints:
        return np.ceil((load_mw - TIE_MW) / self.step_mw).clip(0, size - 1).astype(np.int64)


def convolve(system: System) -> OutageTables:
    states = [_states(system, unit) for unit in system.units]
    out = np.array([system.on_outage[unit.name] for unit in system.units], dtype=bool).reshape(-1, len(system.times))
    patterns, pattern_of_hour = np.unique(out.T, axis=0, return_inverse=True)

    exact_step_w = math.gcd(*(watts for unit in states for watts, _ in unit)) or WATTS_PER_MW
    total_w = sum(unit[0][0] for unit in states)
    step_w = exact_step_w
    while len(patterns) * total_w / step_w > MOST_ENTRIES:
        step_w = 10 ** len(str(step_w))

    def with_units(probability: Floats, present: Ints) -> Floats:
        for g in present:
            grown = np.zeros(probability.size + round(states[g][0][0] / step_w))
            for watts, chance in states[g]:
                shift = round(watts / step_w)
                grown[shift : shift + probability.size] += chance * probability
            probability = grown
        return probability

    sometimes_out = out.any(axis=1)
    always_present = with_units(np.ones(1), np.flatnonzero(~sometimes_out))
    tables = []
    for number, pattern in enumerate(patterns):
        probability = with_units(always_present, np.flatnonzero(sometimes_out & ~pattern))
        tables.append((np.flatnonzero(pattern_of_hour == number), np.append(0, probability.cumsum().clip(max=1))))
    return OutageTables(step_w / WATTS_PER_MW, step_w != exact_step_w, tables)


def _states(system: System, unit: Unit) -> list[tuple[int, float]]:
    """Available watts and their probability, full output first."""
    reduced = [(0.0, unit.forced_outage_rate)] + [(d.available_mw, d.probability) for d in system.derates[unit.name]]
    full = (unit.max_mw, max(1 - sum(chance for _, chance in reduced), 0))
    return [(round(mw * WATTS_PER_MW), chance) for mw, chance in [full, *reduced]]
