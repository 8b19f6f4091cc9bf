"""The mid-term schedule of a run, from the planning model."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dispatch.mid_term_schedule import MidTermSchedule, TargetName, TargetPath
from dispatch.model.inputs.energy_limits import USUAL_MMBTU_PER_MWH
from dispatch.model.inputs.mid_term import most_target_usd
from dispatch.planning.grid import CO2_CAP, RENEWABLE_TARGET, Key, PlanningGrid
from dispatch.planning.hours import every_hour
from dispatch.planning.operation import FEW_H, SAMPLE_DAYS, Solved, operate, solve
from systems.arrays import Floats
from systems.system import System

TOLERANCE = 2e-4
# A run may get this share of a target's allowance ahead of the plan at first, and none by its end.
CUSHION = 0.02


def mid_term_schedule(system: System, span: range) -> MidTermSchedule:
    # A target's price enters the worth of stored energy. At more than a window charges, fuel would be burnt to save it.
    factor = most_target_usd(system) / system.rules.unserved_usd_per_mwh
    cycle, no_sizes = PlanningGrid(system, span, target_price_factor=factor), np.zeros(0)
    guess = operate(cycle, no_sizes, SAMPLE_DAYS, {}, 0).shadow_usd if len(span) > FEW_H else {}
    solved = solve(replace(cycle, starts_as_stated=True), every_hour(span), no_sizes, guess, TOLERANCE)

    def whole(hourly: Floats) -> Floats:
        return np.pad(hourly, (span.start, len(system.times) - span.stop), "edge")

    def by_name(kind: str) -> dict[str, Floats]:
        return {key[1]: whole(solved.hourly(key)).clip(min=0) for key in solved.program.reported if key[0] == kind}

    def worth_usd(name: str) -> Floats:
        """A MWh at the end of one hour enters the next one's balance. The last level is held at its own price."""
        usd = -solved.row_duals[solved.program.rows_of["storage_energy", name]]
        return whole(np.append(usd[1:], max(usd[0], usd[-1])))

    sums = solved.operation.sums
    return MidTermSchedule(
        stored_mwh=by_name("stored_mwh"),
        stored_usd_per_mwh={device.name: worth_usd(device.name) for device in system.storage},
        burns_mmbtu=by_name("burnt_mmbtu"),
        budget_mwh=by_name("budget_mwh"),
        targets=tuple(TargetPath(name, whole(allowed), usd) for name, allowed, usd in _targets(solved)),
        mixed_mwh_per_mmbtu=sums["mixed_mwh", ""] / (sums["mixed_mmbtu", ""] or np.inf) or 1 / USUAL_MMBTU_PER_MWH,
    )


def _targets(solved: Solved) -> Iterator[tuple[TargetName, Floats, float]]:
    counted: dict[TargetName, tuple[Key, Key]] = {
        "renewable": (RENEWABLE_TARGET, ("non_renewable_mwh", "")),
        "co2": (CO2_CAP, ("co2_t", "")),
    }
    for name, (limit, counts) in counted.items():
        if total := solved.program.totals.get(limit):
            used = solved.hourly(counts).cumsum()
            room = max(-total.excess.at(solved.x, solved.sizes).sum(), 0)
            elapsed = np.arange(1, used.size + 1) / used.size
            allowed = used + room * elapsed + CUSHION * (used[-1] + room) * (1 - elapsed)
            yield name, allowed, solved.operation.shadow_usd[limit]
