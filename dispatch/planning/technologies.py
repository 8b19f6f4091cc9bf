"""Units as the planning model runs them: by the MW of capacity, with like units taken together."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from dispatch.planning.grid import PlanningGrid
from systems.arrays import Floats
from systems.system import System
from systems.units import Unit

# Each technology with a commitment slows the solve, so beyond this many the most alike are merged, if this alike.
FEW, ALIKE = 3, 0.08
# Merging hides which of two units is the better to keep, so units that may go are merged only in a grid of more.
FEW_TO_CHOOSE_AMONG = 6
# A point of a fuel curve is kept if it saves this share of full-load heat or cost against the straight line.
BEND = 0.003
# A start is priced as one after a stop of this long, which is about that of a unit that follows the sun.
USUAL_STOP_H = 8


@dataclass(frozen=True)
class Technology:
    """Each figure is for one MW of capacity."""

    units: tuple[Unit, ...]
    output: Floats  # at each point of the fuel curve, from the minimum up
    mmbtu_per_h: Floats
    usd_per_h: Floats
    start_mmbtu: float
    start_usd: float  # with the stop's

    @property
    def unit(self) -> Unit:
        """Which stands for all of them in its fuels, reserves and bus."""
        return self.units[0]

    @property
    def mw(self) -> float:
        return sum(unit.max_mw for unit in self.units)

    @property
    def is_free_to_idle(self) -> bool:
        """Whether being on costs nothing, and each MWh costs the same."""
        return self.output.size == 2 and not (self.output[0] or self.mmbtu_per_h[0] or self.usd_per_h[0])

    @property
    def most_mmbtu_per_mwh(self) -> float:
        """At any point of the curve that makes something."""
        return float(max(self.mmbtu_per_h[self.output > 0] / self.output[self.output > 0]))

    def at(self, output: Floats) -> tuple[Floats, Floats]:
        return np.interp(output, self.output, self.mmbtu_per_h), np.interp(output, self.output, self.usd_per_h)


def technologies(grid: PlanningGrid) -> dict[str, Technology]:
    """By the name of each one's first unit."""
    system, chosen = grid.system, {name for kind, name in grid.chosen if kind == "mw"}
    singles = [_single(unit, system) for unit in system.units if unit.max_mw]
    # What may be built is always told from what is there: a small gain in heat rate may be all that pays for it.
    told_apart = chosen.intersection(grid.in_blocks) if len(singles) > FEW_TO_CHOOSE_AMONG else chosen
    families: dict[Hashable, list[Technology]] = defaultdict(list)
    for one in singles:
        families[_family(one.unit, grid)].append(one)

    def is_blurred(a: Technology, b: Technology) -> bool:
        return not a.is_free_to_idle and told_apart.isdisjoint(unit.name for unit in a.units + b.units)

    while True:
        is_many = sum(not one.is_free_to_idle for family in families.values() for one in family) > FEW
        pairs = (
            (apart, key, i, j)
            for key, family in families.items()
            for (i, a), (j, b) in combinations(enumerate(family), 2)
            if (apart := _distance(a, b)) <= (ALIKE if is_many and is_blurred(a, b) else 1e-9)
        )
        if not (pair := min(pairs, key=lambda pair: pair[0], default=None)):
            return {one.unit.name: one for family in families.values() for one in family}
        _, key, i, j = pair
        families[key][i] = _merged(families[key][i], families[key].pop(j))


def _family(unit: Unit, grid: PlanningGrid) -> Hashable:
    """All that must be the same in the units of one technology."""
    system, own_name = grid.system, grid.twins.get(unit.name, unit.name)
    required = {name for other in system.units for name in other.requires}
    if unit.requires or own_name in required or unit.name in {*system.least, *system.most, *system.price_usd_per_mwh}:
        return unit.name
    is_counted = system.frequency.has_inertia_floor or any(reserve.largest_unit for reserve in system.reserves)
    groups = tuple(group.name for group in system.groups if unit.name in group.units)
    if ("mw", unit.name) in grid.chosen and (
        is_counted or groups
    ):  # the number of units in its technology would not be known
        return unit.name
    return (
        (unit.kind, unit.fuel_choices, unit.blend_fuel, unit.blend_share, unit.must_run, unit.is_quick),
        (frozenset(unit.reserves), unit.bus, groups, tuple(unit.name in b.resources for b in system.budgets)),
        (unit.max_mw, unit.inertia_mws) if is_counted or groups else None,
    )


def _single(unit: Unit, system: System) -> Technology:
    curve, start = system.curves[unit.name], unit.start_after(max(unit.min_down_h, USUAL_STOP_H))
    output, mmbtu, usd = np.array([(p.output_mw, p.fuel_mmbtu_per_h, p.cost_usd_per_h) for p in curve]).T / unit.max_mw
    kept, spent = sorted({0, len(curve) - 1}), mmbtu + usd  # a curve is in one of the two
    while (saved := np.interp(output, output[kept], spent[kept]) - spent).max() > BEND * abs(spent[-1]):
        kept = sorted([*kept, int(saved.argmax())])
    usd = usd + unit.vom_usd_per_mwh * output
    starts = start.fuel_mmbtu / unit.max_mw, (start.cost_usd + unit.shutdown_cost_usd) / unit.max_mw
    return Technology((unit,), output[kept], mmbtu[kept], usd[kept], *starts)


def _distance(a: Technology, b: Technology) -> float:
    """The largest difference, as a share of full load. A start counts as spread over half a day."""
    if a.is_free_to_idle != b.is_free_to_idle:
        return np.inf
    output = np.union1d(a.output, b.output).clip(min=max(a.output[0], b.output[0]))
    # A dollar is weighed against an MMBtu at a usual price of fuel.
    ours, theirs = (
        np.append(mmbtu + usd / 10, (one.start_mmbtu + one.start_usd / 10) / 12)
        for one in (a, b)
        for mmbtu, usd in [one.at(output)]
    )
    heat = np.abs(a.at(output)[0] - b.at(output)[0]).max()
    return float(max(max(np.abs(ours - theirs).max(), heat) / (abs(ours[-2]) or 1), abs(a.output[0] - b.output[0]) / 2))


def _merged(a: Technology, b: Technology) -> Technology:
    """The mean by capacity, at points that lie equally far along each one's range."""

    def along(one: Technology) -> Floats:
        return np.asarray((one.output - one.output[0]) / (1 - one.output[0] or 1))

    steps, share = along(max(a, b, key=lambda one: one.output.size)), a.mw / (a.mw + b.mw)
    ours, theirs = (
        np.array([output, *one.at(output)])
        for one in (a, b)
        for output in [one.output[0] + steps * (1 - one.output[0])]
    )
    starts = (share * x + (1 - share) * y for x, y in ((a.start_mmbtu, b.start_mmbtu), (a.start_usd, b.start_usd)))
    return Technology(a.units + b.units, *(share * ours + (1 - share) * theirs), *starts)
