"""The renewable target and the CO2 cap of each operated year, as the planning model and the dispatch are given them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from dispatch.planning.grid import CO2_CAP, RENEWABLE_TARGET, Key, Operation, PlanningGrid
from systems.plans.plan import Plan
from systems.system import years_spanned

# A miss of this share of the load, or of the cap, is rounding.
ROUNDING = 2e-5


class YearTargets(NamedTuple):
    """Named as the keys of `[dispatch]` are."""

    min_renewable_share: float | None
    max_co2_t: float | None

    def without(self, target: Key) -> "YearTargets":
        return self._replace(min_renewable_share=None) if target == RENEWABLE_TARGET else self._replace(max_co2_t=None)


Targets = Mapping[int, YearTargets]


def stated_targets(plan: Plan, years: Mapping[int, PlanningGrid]) -> dict[int, YearTargets]:
    """The plan's, or those of `[dispatch]` where they are stricter. A written plan is only compared with its own."""
    found = {}
    for year, grid in years.items():
        rules = grid.system.rules
        own = YearTargets(plan.renewable_target(year), plan.co2_cap_t(year)) if plan.offers else YearTargets(None, None)
        shares = [share for share in (own.min_renewable_share, rules.min_renewable_share) if share]
        caps_t = [cap_t for cap_t in (own.max_co2_t, rules.max_co2_t) if cap_t is not None]
        found[year] = YearTargets(max(shares, default=None), min(caps_t, default=None))
    return found


def with_targets(grid: PlanningGrid, targets: YearTargets, price_factor: float) -> PlanningGrid:
    system = replace(grid.system, rules=grid.system.rules.model_copy(update=targets._asdict()))
    return replace(grid, system=system, target_price_factor=price_factor)


def missed_by(grid: PlanningGrid, targets: YearTargets, operation: Operation) -> dict[Key, float]:
    """In MWh or tonnes, over the hours that are run."""
    times, load_mwh = grid.system.times[grid.span.start : grid.span.stop], grid.system.load_mw[grid.span].sum()
    scales = {RENEWABLE_TARGET: load_mwh, CO2_CAP: (targets.max_co2_t or 0) * years_spanned(times) + load_mwh / 100}
    return {
        key: operation.excess[key] for key, scale in scales.items() if operation.excess.get(key, 0) > ROUNDING * scale
    }


def is_met(grid: PlanningGrid, targets: YearTargets, operation: Operation, key: Key) -> bool:
    """By an operation that was not held to it."""
    sums, load_mwh = operation.sums, grid.system.load_mw[grid.span].sum()
    if key == RENEWABLE_TARGET:
        allowed_mwh = (1 - (targets.min_renewable_share or 0)) * (load_mwh - sums["demand_response_mwh", ""])
        return bool(sums["non_renewable_mwh", ""] + sums["unserved_mwh", ""] <= allowed_mwh + ROUNDING * load_mwh)
    years = years_spanned(grid.system.times[grid.span.start : grid.span.stop])
    return targets.max_co2_t is None or sums["co2_t", ""] <= (1 + ROUNDING) * targets.max_co2_t * years
