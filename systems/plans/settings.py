"""The keys of `[planning]`, `[plans]` and `[sweep]`, and the columns of `changes.csv`."""

import re
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from systems.fields import (
    Amount,
    Fraction,
    Life,
    Lower,
    NameList,
    Names,
    Positive,
    PositiveFraction,
    Row,
    Seed,
    Total,
    Year,
)
from systems.sections import FixableError, Section

LONE_PLAN = "reference"
LONGEST_YEARS = 100


def _year_key(key: object) -> int:
    if not re.fullmatch(r"[12][0-9]{3}", str(key)):
        raise FixableError(f"'{key}' is not a year", "write a path as { 2030 = 10.5, 2040 = 12 }")
    return int(str(key))


def _folder_name(name: str) -> str:
    if not re.fullmatch(r"[\w-]{1,40}", name) or re.fullmatch(r"(?i)inputs|con|prn|aux|nul|(com|lpt)\d", name):
        raise FixableError(f"'{name}' cannot name a folder of results", "use letters, digits, - and _")
    return name


YearKey = Annotated[int, BeforeValidator(_year_key)]
PlanName = Annotated[str, AfterValidator(_folder_name)]


class Escalation(NamedTuple):
    """The valuation's yearly rates, which a plan's grid follows too."""

    degradation: float = 0
    fuel_escalation: float = 0
    om_escalation: float = 0
    co2_escalation: float = 0
    capital_escalation: float = 0  # inflation, where the dollars are nominal


class PlanKeys(Section):
    """One [resource plan](plans.md). A key given here overrides the same key in `[planning]`. A plan's name takes
    letters, digits, `-` and `_`."""

    years: list[Year] = []
    """The years to simulate. A study [adds any others that it needs](plans.md#which-years-are-simulated). Those in
    `[planning]` set the planning horizon, and the fleet's life starts in the first of them. A plan may add years within
    that horizon."""
    load_growth: Annotated[float, Field(ge=-0.2, le=0.2)] = 0
    "Annual load growth from the first year. Every hour grows at this rate."
    load_gwh: dict[YearKey, Positive] = {}
    """A path of annual energy, in place of growth. `load_growth` applies after its last year, and `load.scale`
    multiplies it. A plan with its own `load_growth` keeps only the first year of a path in `[planning]`."""
    fuel_prices: dict[str, dict[YearKey, Amount]] = {}
    """For each fuel, a path in place of its `price_usd_per_mmbtu`. Any [index and delivery](fuels.md#price) are added,
    and a price series keeps its shape."""
    co2_usd_per_t: dict[YearKey, Amount] = {}
    "A path of the carbon price that the dispatch responds to, in place of `dispatch.co2_usd_per_t`."
    renewable_target: dict[YearKey, Fraction] = {}
    """The renewable share of net generation that is required, from each year given until the next. What is
    [chosen from candidates](expansion.md#targets) meets it. A written plan is only compared with it."""
    co2_cap_t: dict[YearKey, Total] = {}
    """A cap on a year's metric tons of CO2, from each year given until the next. What is chosen from candidates meets
    it. A written plan is only compared with it."""


class Market(Section):
    """Fuels whose prices move together."""

    fuels: NameList
    "Names in `fuels.csv`, each in one market only. An indexed part of a price moves with its index."
    volatility: Fraction
    "The standard deviation of a year's change in the logarithm of their price."


class RiskSettings(Section):
    """Random fuel prices, for each plan's [cost risk](comparison.md#figures-that-re-price-a-fixed-dispatch)."""

    markets: dict[str, Market] = {}
    "With none, cost risk is not valued."
    correlation: Fraction | None = None
    "The correlation between any two markets' price changes. It is required if there are two or more."
    reversion: Fraction = 0
    "Mean reversion: the share of a departure from the planned price that fades each year."
    paths: Annotated[int, Field(ge=1000, le=1_000_000)] = 20_000
    "How many price paths are drawn."
    seed: Seed = 0
    "The random seed."

    @model_validator(mode="after")
    def _each_once(self) -> Self:
        fuels = [fuel for market in self.markets.values() for fuel in market.fuels]
        if twice := [fuel for fuel in fuels if fuels.count(fuel) > 1]:
            raise FixableError(f"'{twice[0]}' is named twice", "keep it in one market", "markets")
        if len(self.markets) > 1 and self.correlation is None:
            raise FixableError("nothing says how far the markets move together", "add it, from 0 to 1", "correlation")
        return self


class PlanningSettings(PlanKeys):
    """What the [resource plans](plans.md) share. It needs `years`."""

    break_even_fuel: str = ""
    """The fuel whose [break-even price](comparison.md#figures-that-re-price-a-fixed-dispatch) is found. By default it
    is the one of which a plan buys most beyond the first plan."""
    voll_usd_per_mwh: Positive | None = None
    """The first year's [value of lost load](comparison.md#equal-service) (VOLL), at which a plan's unserved energy is
    costed. By default it is `dispatch.unserved_usd_per_mwh`."""
    gap: Annotated[float, Field(ge=1e-6, le=0.2)] = 0.001
    "The planning gap: how far above the least cost a [chosen plan](expansion.md) may be, as a share of its cost."
    meet_adequacy: bool = True
    "False lets a chosen plan miss the [adequacy target](capacity-credit.md#target)."
    risk: RiskSettings = RiskSettings()
    "Random fuel prices."


class SweepSettings(Section):
    """The sizes and the added battery of a [sweep](sweep.md)."""

    sizes_mw: list[Positive] = []
    "The fleet's sizes, by default ½, 1, 1½ and 2 times its rating. `--sizes-mw` sets it too."
    storage_mw_per_mw: Annotated[float, Field(ge=0, le=10)] = 0.5
    "The added battery's power, for each MW of the fleet. 0 leaves that series out."
    storage_hours: Annotated[float, Field(gt=0, le=1000)] = 4
    "The added battery's duration, in hours at full power."
    storage_round_trip_efficiency: PositiveFraction = 0.88
    "The added battery's round-trip efficiency."
    storage_reserves: NameList = []
    "The reserves that the added battery may provide."


class Change(Row):
    """One change that [resource plans](plans.md#changescsv) make to the grid."""

    year: Year
    "The change holds from this year's first hour."
    plans: Names = ()
    "The plans that make it. Empty is every plan."
    action: Annotated[Literal["add", "build", "retire", "convert", "set", "grow"], Lower]
    """`add`, [`build`](plans.md#builds), `retire`, `convert`, `set` or `grow`. `grow` reaches the value by equal
    increments in the years up to this one."""
    names: Names = ()
    "The rows that change. The fleet cannot be named: it is the same in every plan."
    key: str = ""
    """What is set or grown, as `units.min_mw` or `frequency.min_inertia_mws`. To add or retire something other than a
    resource, such as a line, give its table."""
    value: str = ""
    "The new value, or a conversion's fuels."
    mw: Amount | None = None
    """For a build, its rating, or that of a hybrid's plant. 0 builds nothing, and only marks the resource as a
    pattern."""
    mwh: Amount | None = None
    "For a build of storage or a hybrid, its energy capacity. Empty keeps the pattern's duration."
    block_mw: Positive | None = None
    "For a build, the size of the blocks that make up `mw`. Each block of a unit or storage is a resource of its own."
    capital_usd_per_kw: Amount | None = None
    "[Capital cost](comparison.md#capital) on what is added, built or converted, in that year's dollars."
    capital_usd_per_kwh: Amount | None = None
    "For a build, capital cost on its energy capacity, in that year's dollars."
    capital_usd: Total | None = None
    "Capital cost of the whole row, in that year's dollars. For a retirement it is the cost of decommissioning or exit."
    life_years: Life | None = None
    """The book life, over which capital cost is annualized. It is required with any capital cost but a retirement's. A
    build requires it, and leaves service when it ends."""
    step: bool | None = None
    """True makes it a step change, so that this year and the one before are both simulated. Empty follows [the default
    rule](plans.md#which-years-are-simulated)."""
    deferrable: bool = False
    """True for an addition or a build that is needed only for reliability. [The year of capacity
    need](plans.md#the-year-of-need) is found without it."""
    note: str = ""
    "Its source, or that it is assumed. It changes no result."

    @property
    def builds(self) -> bool:
        """False for a build that only marks its pattern."""
        return self.action == "build" and bool(self.mw or self.mwh)


def number_text(number: float) -> str:
    """The shortest that reads back to the same float."""
    return repr(float(number) + 0.0).removesuffix(".0")
