"""What each target costs, and what the last MW, MWh or tonne of it costs."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from dispatch.expansion.search import Outcome, Search, Trial
from dispatch.expansion.targets import is_met
from dispatch.expansion.years import periods
from dispatch.planning.grid import CO2_CAP, RENEWABLE_TARGET, Key
from systems.arrays import Floats
from systems.system import years_spanned

TargetName = Literal["adequacy", "renewable", "co2"]
KEYS = {RENEWABLE_TARGET: "min_renewable_share", CO2_CAP: "max_co2_t"}


@dataclass(frozen=True)
class TargetCost:
    """The plan's present value less that of the best plan without this target, and the ends that the two gaps allow."""

    usd: float
    low_usd: float
    high_usd: float
    shadow_usd: dict[int, float]  # by each period's first year: for a kW-year, a MWh or a tonne


def target_costs(
    search: Search, outcome: Outcome, gap: float, factors: Floats
) -> Iterator[tuple[TargetName, TargetCost]]:
    """`factors` bring each year of the horizon to present value."""
    problem, master, best = search.problem, search.master, outcome.best
    horizon, (of_cuts, of_adequacy) = problem.plan.horizon, master.multipliers(best.x)

    def cost(eased: Search | None, present_usd: dict[int, float], key: Key | None) -> TargetCost:
        """The price is level over a period, whose builds its worst year decides."""
        shadow_usd = {
            period[0]: max(sum(usd for y, usd in present_usd.items() if y in period), 0)
            / float(sum(factors[horizon.index(year)] for year in period))
            for period in periods(problem.plan)
        }
        free = eased.solve(gap, best) if eased else outcome
        # A cheaper plan that meets the target all the same has only closed some of the gap.
        usd = 0.0 if _meets(search, free.best, key) else best.usd - free.best.usd
        return TargetCost(
            usd, max(outcome.bound_usd - free.best.usd, 0), best.usd - free.bound_usd if eased else 0, shadow_usd
        )

    if search.adequacy:
        by_year = dict.fromkeys(horizon, 0.0)
        for cut, usd in zip(master.adequacy_cuts, of_adequacy, strict=True):
            by_year[cut.year] += usd / 1000
        yield (
            "adequacy",
            cost(search.eased("the adequacy target", None) if master.adequacy_cuts else None, by_year, None),
        )
    for key, field in KEYS.items():
        if any(getattr(targets, field) is not None for targets in search.targets.values()):
            by_year = dict.fromkeys(horizon, 0.0)
            for cut, weight in zip(master.cuts, of_cuts, strict=True):
                grid = problem.years[cut.year].grid
                years = years_spanned(grid.system.times[grid.span.start : grid.span.stop])
                by_year[cut.year] += weight * years * cut.shadow_usd.get(key, 0)
            has_bound = any(cut.shadow_usd.get(key) for cut in master.cuts)
            name: TargetName = "renewable" if key == RENEWABLE_TARGET else "co2"
            yield name, cost(search.eased(f"the {name} target", key) if has_bound else None, by_year, key)


def _meets(search: Search, trial: Trial, key: Key | None) -> bool:
    """None is the adequacy target, as its cuts have it."""
    if key is None:
        return all(cut.at(trial.x) >= 0 for cut in search.master.adequacy_cuts)
    return all(is_met(one.grid, search.targets[y], trial.operations[y], key) for y, one in search.problem.years.items())
