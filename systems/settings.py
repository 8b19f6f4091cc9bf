"""The keys of `case.toml`. Each valuation method defines its own."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from systems.adequacy import AdequacySettings
from systems.currency import CurrencyCode
from systems.fields import Amount, Fraction, NameList, Positive, Seed, Total, Year
from systems.plans.settings import PlanKeys, PlanName, PlanningSettings, SweepSettings
from systems.records import BackcastSettings, RecordSource
from systems.sections import FixableError, Section, Zone
from systems.sources import FileSettings, LoadSettings, PriceSource, ProfileSource, TableSource

CASE_FORMAT = 1


class FleetSettings(Section):
    """The fleet: the resources under study."""

    resources: NameList = []
    "Any renewables, storage, hybrids, units or flexible loads. A study needs at least one."
    integration_cost: bool = False
    "Adds a third run to a study, to measure [what the fleet's reserve costs](study.md#integration-cost)."
    measure: Literal["auto", "difference"] = "auto"
    """`auto` measures [a fleet that is lost in the MIP gap](small-projects.md) by the slope of the cost curve, in two
    more runs. `difference` always takes the run without the fleet minus the run with it."""


class DispatchSettings(Section):
    """How the grid is [run](dispatch.md), and the price at which each rule may be broken. Those prices never enter
    avoided cost."""

    step_hours: Annotated[int, Field(ge=1)] = 24
    "The commitment period: the hours of each window whose schedule is final."
    lookahead_hours: Annotated[int, Field(ge=0)] = 12
    "The look-ahead: further hours that each window optimizes, and that the next window decides again."
    gap: Annotated[float, Field(ge=0, lt=1)] = 0.001
    "The MIP gap: the [search](dispatch.md#the-search)'s tolerance, as a share of a window's production cost."
    max_nodes: Annotated[int, Field(ge=1, le=2_000_000_000)] | None = None
    """The branch-and-bound nodes after which `--exact`, or `solver = "highs"`, gives up proving the MIP gap in a
    window. By default neither does."""
    solver: Literal["search", "highs"] = "search"
    """What solves each window's mixed-integer program (MIP). `search` is gridworth's own method. `highs` hands the
    window to HiGHS's MIP solver, with no unit clusters, and proves `gap`. It is much slower, and is a reference and a
    way out. With either, commitment in the look-ahead is relaxed unless `--exact` is given."""
    unserved_usd_per_mwh: Positive = 10_000
    "The value of lost load (VOLL): the price of load not served."
    reserve_shortfall_usd_per_mwh: Positive = 1_000
    "The price of reserve not held."
    surplus_usd_per_mwh: Positive = 500
    "The price of output that nothing can absorb."
    overload_usd_per_mwh: Positive = 3_000
    "The price of flow past the limit of a line or interface."
    inertia_shortfall_usd_per_mws: Positive = 100
    "The price of each MW·s short of the [inertia floor](frequency.md#the-inertia-floor), in each hour."
    group_shortfall_usd_per_h: Positive = 20_000
    "The price of each unit that a [group](frequency.md#units-on) lacks, in each hour."
    inverter_excess_usd_per_mwh: Positive = 1_000
    "The price of output past the [inverter cap](frequency.md#the-inverter-cap)."
    budget_shortfall_usd_per_mwh: Positive = 1_000
    """The price of energy that a [budget](resources.md#budgets) or a [group's floor](frequency.md#units-on) calls for
    and that is not taken."""
    pace_usd_per_mwh: Positive = 500
    "The price of using a [budget](resources.md#budgets) ahead of its pace. It is in no reported cost."
    fuel_price_factor: Amount = 1
    "Multiplies every fuel's delivered price, whether from `fuels.csv`, a series or a plan."
    co2_usd_per_t: Amount = 0
    "A price on each metric ton of CO2, which the dispatch responds to. A run reports it inside fuel cost."
    mid_term: bool = False
    """True first plans the whole run in one linear program, and has each window follow that [mid-term
    schedule](dispatch.md#the-mid-term-schedule). Storage that carries energy over days needs it."""
    min_renewable_share: Fraction | None = None
    "A renewable share of energy that the dispatch keeps to, by a mid-term schedule."
    max_co2_t: Total | None = None
    "A cap on a year's metric tons of CO2 that the dispatch keeps to, by a mid-term schedule."
    reserves: bool = True
    "False drops every reserve."
    network: Literal["none", "limits", "n-1"] = "n-1"
    """How a [network](network.md) is enforced. `n-1` keeps every limit with all lines in, and each line's emergency
    limit with any other out. `limits` keeps only the first, and `none` makes the case one bus."""

    @property
    def has_mid_term(self) -> bool:
        return self.mid_term or bool(self.min_renewable_share) or self.max_co2_t is not None


class FrequencySettings(Section):
    """Constraints for [frequency security](frequency.md). Each is off unless it is given."""

    nominal_hz: Positive = 60
    "Nominal system frequency."
    rocof_hz_per_s: Positive | None = None
    "The limit on the rate of change of frequency (RoCoF) just after the largest contingency."
    largest_loss_mw: Amount = 0
    """A contingency that is covered in every hour, such as the loss of a wind farm, a hybrid or a cable. It needs
    `rocof_hz_per_s`."""
    min_inertia_mws: Amount = 0
    "A fixed minimum of system inertia, in MW·s."
    max_inverter_share: Fraction | None = None
    "The cap on the share of load that inverter-based resources supply."

    @property
    def mw_per_mws(self) -> float:
        """The loss that each MW·s of inertia holds to the limit, by the swing equation."""
        return 2 * (self.rocof_hz_per_s or 0) / self.nominal_hz

    @property
    def has_inertia_floor(self) -> bool:
        return bool(self.rocof_hz_per_s or self.min_inertia_mws)


class UncertaintySettings(Section):
    """[Forecasts and forced outages](uncertainty.md) in the dispatch."""

    day_ahead: bool = False
    """True commits units on the day-ahead forecast, then dispatches on actual values. It must be stated if
    `load_forecast` or any error is given."""
    load_forecast: str = ""
    """Your forecast of load: a column of `hourly.csv` or a name under `[profiles]`, in MW. It is measured and scaled as
    the load is."""
    load_error: Fraction = 0
    "In place of `load_forecast`, the standard deviation of a synthetic forecast error, as a share of the actual load."
    solar_error: Fraction = 0
    "The same for solar plants with no `forecast_profile`."
    wind_error: Fraction = 0
    "The same for wind plants with no `forecast_profile`."
    error_correlation: Fraction = 0.8
    "The autocorrelation of the synthetic error from one hour to the next."
    outage_draws: Annotated[int, Field(ge=0, le=100)] = 0
    "How many samples of forced outages a study runs. `dispatch` runs the first."
    seed: Seed = 0
    "The random seed of the forecast errors and outages."


class SensitivitySettings(Section):
    """What [`sensitivity`](valuation.md#sensitivity) runs when it is given no `--vary`."""

    vary: dict[str, list[Any]] = {}
    """For each key, the values to try, as in `{ "load.scale" = [0.9, 1.1] }`."""
    grid: bool = False
    "True runs every pair of values of two keys. Otherwise each key moves alone."


class BlocksSettings(Section):
    """The purchases and the years of a [filing](blocks.md)."""

    block_mw: Annotated[float, Field(ge=0.001, le=100_000)] | None = None
    """The size of a block, by default the largest that the rule allows: a tenth of the peak load, and at most 100 MW.
    `--block-mw` sets it too."""
    count: Annotated[int, Field(ge=1, le=100)] = 5
    "The number of blocks. `--count` sets it too."
    current_year: Year | None = None
    "The filing's first year, whose costs are called current. By default it is the plans' first, or the case's own."
    years: Annotated[int, Field(ge=1, le=100)] = 6
    "For how many years avoided cost is found, as far as the plans go."
    bus: str = ""
    "The bus at which the purchase is delivered. By default each bus of a network takes its share of the load."
    save_schedules: bool = False
    "True saves each run's whole schedule, for `audit` to check again. Otherwise only its hourly costs are saved."


class SharingSettings(Section):
    """What a result takes with it when you [send it to someone](how-to/send-a-result.md)."""

    only_read: bool = False
    """True leaves out of a result's `inputs` every sheet, column and row that was not read. `--only-read` sets it."""
    outside_files: bool = True
    "False refuses any file that is outside the case's folder. Give it with `--set` for a case that you were sent."


class Settings(Section):
    """The keys above the first section, and the sections."""

    format: int
    "The version of the case format, which is 1."
    name: str
    "Shown with every result."
    timezone: Zone
    "The grid's time zone, as an IANA name such as `Pacific/Honolulu` or `UTC`."
    currency: CurrencyCode = "USD"
    """The [currency](cases.md#currency) of every price and cost, as an ISO 4217 code such as `EUR`. Keys and columns
    keep `usd` in their names. Nothing is converted."""
    synthetic: str = ""
    "Says which data is synthetic. Every result repeats it."
    fleet: FleetSettings = FleetSettings()
    "The resources under study."
    files: FileSettings = FileSettings()
    "How to read a file that is ambiguous."
    tables: dict[str, TableSource] = {}
    "Tables from your own files, by the table's name."
    cells: dict[str, dict[str, dict[str, Any]]] = {}
    """Values that [take the place of a table's own](cases.md#change-one-cell), by table, row name and column, as in
    `cells.storage.battery.power_mw = 20`."""
    load: LoadSettings = LoadSettings()
    "Where the load is from, and which of its hours are run."
    profiles: dict[str, ProfileSource] = {}
    "Hourly series from your own files or from weather, by the name that tables use."
    fuel_prices: dict[str, PriceSource] = {}
    "Price series, by the fuel's name."
    record: dict[str, RecordSource] = {}
    "What really happened, by the name of a resource, a group, a fuel or a kind."
    backcast: BackcastSettings = BackcastSettings()
    "How the case is set against that record."
    dispatch: DispatchSettings = DispatchSettings()
    "The rolling horizon, the MIP gap and penalty prices."
    frequency: FrequencySettings = FrequencySettings()
    "Inertia and the inverter cap."
    uncertainty: UncertaintySettings = UncertaintySettings()
    "Forecast error and forced outages."
    adequacy: AdequacySettings = AdequacySettings()
    "Resource adequacy and effective load carrying capability (ELCC)."
    sensitivity: SensitivitySettings = SensitivitySettings()
    "Keys to vary."
    planning: PlanningSettings = PlanningSettings()
    "What the resource plans share."
    plans: dict[PlanName, PlanKeys] = {}
    "Each resource plan's own keys. With none there is one plan, `reference`."
    sweep: SweepSettings = SweepSettings()
    "Sizes of the fleet."
    blocks: BlocksSettings = BlocksSettings()
    "Avoided cost by level of purchase."
    sharing: SharingSettings = SharingSettings()
    "What is copied into a result."
    valuation: dict[str, Any] = {}
    "The [valuation's keys](reference/valuation.md)."

    @field_validator("format")
    @classmethod
    def _known_format(cls, number: int) -> int:
        if number != CASE_FORMAT:
            raise FixableError(
                f"this gridworth reads format {CASE_FORMAT}, not {number}",
                f"upgrade gridworth if a newer one wrote the case, or write format = {CASE_FORMAT}",
            )
        return number
