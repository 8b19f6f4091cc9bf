"""What a filing covers: its years, its blocks, its periods, and the runs that they need."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dispatch.scenarios import study_scenarios
from gridworth.results.layout import year_folder
from gridworth.studies.filing.purchase import with_purchase
from systems.plans.plan import Plan
from systems.plans.settings import LONE_PLAN
from systems.problems import InputError, Problem, refusal, suggest
from systems.system import System
from valuation.hawaii.inputs import Period
from valuation.valued_case import ValuedCase

# 18 CFR 292.302(b), and Hawaiʻi Administrative Rules § 6-74-17(a).
LARGEST_BLOCK_MW, LARGEST_SHARE_OF_PEAK = 100, 0.1
COST_YEARS, PLAN_YEARS = 6, 10
DEFAULT_PERIODS = (Period(name="peak", start_hour=7, end_hour=21), Period(name="off-peak", start_hour=21, end_hour=7))


class Level(NamedTuple):
    """One run: a year's grid with so many blocks bought, in one draw of forced outages."""

    folder: str
    label: str
    blocks: int
    system: System


@dataclass(frozen=True)
class FiledYear:
    plan: str
    year: int
    grid: ValuedCase

    def levels(self, block_mw: float) -> Iterator[Level]:
        keys, plans = self.grid.settings.blocks, self.grid.plans
        folder, of = year_folder(bool(plans), self.plan, self.year), f"{self.plan}, " * (len(plans or ()) > 1)
        for key, system in study_scenarios(self.grid).items():
            for blocks in range(keys.count + 1) if key.scenario == "with" else ():
                yield Level(
                    folder + f"draw_{key.draw}/" * (key.draw > 1) + f"blocks_{blocks}",
                    f"{of}{self.year}, buying {blocks * block_mw:,.4g} MW" + f" (draw {key.draw})" * (key.draw > 1),
                    blocks,
                    with_purchase(system, blocks * block_mw, keys.bus),
                )


@dataclass(frozen=True)
class Scope:
    case: ValuedCase
    plans: Sequence[Plan]  # none, if the case is of one year
    current_year: int
    years: Sequence[FiledYear]

    @property
    def peak_mw(self) -> float:
        """The lowest year's, so that one size of block keeps the rule in every year."""
        return min(float(one.grid.system.load_mw.max()) for one in self.years)

    @property
    def largest_block_mw(self) -> float:
        return min(float(LARGEST_BLOCK_MW), float(f"{LARGEST_SHARE_OF_PEAK * self.peak_mw:.12g}"))

    @property
    def block_mw(self) -> float:
        return self.case.settings.blocks.block_mw or self.largest_block_mw

    @property
    def given_periods(self) -> Sequence[Period]:
        return keys.periods if (keys := self.case.valuation.hawaii) else ()

    @property
    def periods(self) -> Sequence[Period]:
        return self.given_periods or DEFAULT_PERIODS

    def plan_years(self, plan: Plan) -> range:
        """Those of the plan for capacity: the current year and the ten that follow, as far as the plan goes."""
        return range(self.current_year, min(self.current_year + PLAN_YEARS + 1, plan.horizon.stop))


def scope_of(case: ValuedCase, plans: Sequence[Plan]) -> Scope:
    """Raises `InputError` if `[blocks]` does not fit the case."""
    keys, known = case.settings.blocks, plans[0].horizon if plans else [_own_year(case)]
    first = keys.current_year or known[0]
    if first not in known:
        covers = f"the plans cover {known[0]} to {known[-1]}" if plans else f"the case is of {known[0]} alone"
        fix = "give one of those years" if plans else "delete this, or add [planning] with years that cover it"
        raise _refused(case, "current_year", f"there is no grid for {first}: {covers}", fix)
    years = [
        FiledYear(plan.name, year, case.in_year(plan, year))
        for plan in plans
        for year in range(first, min(first + keys.years, plan.horizon.stop))
    ]
    scope = Scope(case, plans, first, years or [FiledYear(LONE_PLAN, first, case)])
    if scope.peak_mw <= 0:
        raise refusal("load", "the case has no load for a purchase to serve", "give it some in hourly.csv")
    if keys.bus and not case.system.network:
        raise _refused(case, "bus", "the case is dispatched as one bus", "delete this")
    if case.system.network and keys.bus not in ("", *(buses := case.system.network.buses)):
        fix = suggest(keys.bus, buses, "give a name in buses.csv")
        raise _refused(case, "bus", f"there is no bus '{keys.bus}'", fix)
    return scope


def _own_year(case: ValuedCase) -> int:
    """The year that the case's prices are of."""
    keys, times = case.valuation.hawaii, case.system.times
    return keys.first_year if keys and keys.first_year else int(times[len(times) // 2].year)


def _refused(case: ValuedCase, key: str, message: str, fix: str) -> InputError:
    return InputError([Problem(*case.valuation.document.place(f"blocks.{key}"), message, fix)])
