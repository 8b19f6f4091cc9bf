"""The summary of `blocks`."""

from typing import Literal, TypedDict

from gridworth.results.schema.header import SavedHeader
from gridworth.results.schema.runs import RunSummary

CapacityAction = Literal["add", "enlarge", "convert", "reduce", "retire"]


class BlockPlace(TypedDict):
    """Which block a row is of."""

    plan: str
    "The plan, which is `reference` if the case has none."
    year: int
    "The year."
    block: int
    "The block, counted from 1."
    from_mw: float
    "What is bought before it."
    to_mw: float
    "What is bought with it."


class BlockCost(TypedDict):
    """What a block avoids in some hours."""

    cents_per_kwh: float
    "Avoided energy cost, in hundredths of the case's currency for each kWh bought."
    low_cents_per_kwh: float
    "The low end of its [error bar](blocks.md#the-error-bar)."
    high_cents_per_kwh: float
    "The high end."
    basis: Literal["current", "projected"]
    "Whether it is the current year's cost, or a later year's."
    hours: int
    "The hours that were run. Nothing is scaled up to a year."
    purchase_mwh: float
    "The block's energy in those hours."
    saving_usd: float
    "The production cost that it saves."
    saving_low_usd: float
    "The low end of that saving's error bar."
    saving_high_usd: float
    "The high end."


class BlockPeriod(BlockPlace, BlockCost):
    """One block in one period. Its four parts add up to its saving, and a block's periods to its whole saving."""

    period: str
    "The period's name."
    running_usd: float
    "Fuel and variable O&M that are saved in the period's own hours."
    starts_usd: float
    "Its share of the starts, start fuel and shutdowns that are saved."
    take_or_pay_usd: float
    "What is taken back because the fuel saved is paid for anyway."
    storage_usd: float
    "What storage moves to it from other periods. It adds up to zero over the periods."


class BlockTotal(BlockPlace, BlockCost):
    """One block over all hours."""

    cost_before_usd: float
    "Production cost with the blocks before it."
    cost_after_usd: float
    "Production cost with this block too."
    added_curtailment_mwh: float
    "The curtailment that it adds, with surplus."
    added_surplus_mwh: float
    "The part of that which no plant can be curtailed for."
    avoided_unserved_mwh: float
    "The unserved energy that it ends."
    avoided_reserve_shortfall_mwh: float
    "The shortfall of reserve that it ends."
    avoided_overload_mwh: float
    "The overloads that it ends."
    avoided_rule_shortfall: float
    "The shortfall of soft constraints that it ends, each in its own unit."
    added_store_drawdown_mwh: float
    "How much lower storage ends the run."


class CapacityChange(TypedDict):
    """One planned change in capacity. A cost that the case does not give is null."""

    plan: str
    "The plan."
    year: int
    "The first year in which it holds."
    action: CapacityAction
    "What is done. A build is retired when its life ends."
    name: str
    "The resource."
    kind: str
    "Its type, such as `thermal`, `purchase`, `solar` or `storage`."
    mw: float
    "The rating that is added, converted or taken away."
    mwh: float | None
    "The same for storage's energy capacity."
    capital_usd: float | None
    "Its capital cost at completion."
    capital_usd_per_kw: float | None
    "That cost for each kW, with any cost of energy capacity."
    fixed_om_usd_per_kw_year: float | None
    "Its fixed O&M in that year."
    energy_cents_per_kwh: float | None
    "A unit's running cost at full load and that year's mean prices, in hundredths of the currency."


class FilingPeriod(TypedDict):
    """One entry of `valuation.periods`, or of the default."""

    name: str
    "Its name."
    start_hour: int
    "Its first hour on the local clock."
    end_hour: int
    "The hour at which it ends."
    months: list[int]
    "Its months. Empty is all."
    days: str
    "`all`, `weekdays` or `weekends`."


class Filing(TypedDict):
    """The figures of a [filing](blocks.md)."""

    current_year: int
    "The year whose costs are current."
    dollar_year: int | None
    "The year of real dollars. It is null if each figure is in its own year's dollars."
    block_mw: float
    "The size of a block."
    largest_block_mw: float
    "The largest that the rule allows."
    peak_mw: float
    "The peak load that sets it, which is the lowest of any year that is run."
    periods: list[FilingPeriod]
    "The periods. An hour goes to the first that fits it, or else to `other hours`."
    periods_are_default: bool
    "True if the case gives none."
    blocks: list[BlockPeriod]
    "A row for each plan, year, block and period."
    block_totals: list[BlockTotal]
    "A row for each plan, year and block."
    capacity_plan_years: list[int]
    "The years that `capacity_plan` covers. There are none if the case has no plans."
    capacity_plan: list[CapacityChange]
    "What is added and retired in those years."
    schedules_saved: bool
    "Whether each run's whole schedule is among the tables."


class BlocksSummary(Filing, SavedHeader):
    """`gridworth blocks`."""

    command: Literal["blocks"]
    "The command."
    exact: bool
    "Whether `--exact` was given."
    runs: dict[str, RunSummary]
    "Each run's totals, by its folder."
