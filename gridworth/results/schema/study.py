"""The summary of `study`."""

from typing import Literal, NotRequired, TypedDict

from dispatch.avoided_quantities import AvoidedQuantities, IntegrationCost
from dispatch.measurement import Measurement
from gridworth.results.schema.adequacy import CreditSummary
from gridworth.results.schema.backcast import StudyBackcast
from gridworth.results.schema.chosen_plan import Builds, Choice, ExpandedPlanSummary, SystemCostSummary
from gridworth.results.schema.header import SavedHeader
from gridworth.results.schema.runs import RunSummary
from gridworth.results.schema.valuation import ValuationSummary
from valuation.plans.figures import CostRisk, PlanDifference


class Spread(TypedDict):
    """One figure over the draws of forced outages."""

    mean: float
    "The mean."
    standard_deviation: float
    "The standard deviation of one draw."
    standard_error: float
    "The standard error of the mean."
    least: float
    "The lowest."
    most: float
    "The highest."


class OutageDraws(TypedDict):
    """How far the figures vary between draws of forced outages. One that is unknown has no spread."""

    draws: int
    "The number of draws."
    avoided_cost_usd: Spread | None
    "Avoided production cost."
    avoided_fuel_mmbtu: Spread | None
    "Avoided fuel."
    added_curtailment_mwh: Spread | None
    "Added curtailment."
    avoided_unserved_mwh: Spread | None
    "Avoided unserved energy."
    levelized_total_usd_per_mwh: NotRequired[Spread | None]
    "In a case with no plans: the fleet's value."


class FurtherOfYear(TypedDict):
    """What only some studies give for a year."""

    measurement: NotRequired[Measurement]
    "How the differences between runs were measured. A result of release 0.1 lacks it, and has the plain difference."
    outage_draws: NotRequired[OutageDraws]
    "If there are several draws."
    warnings: NotRequired[list[str]]
    "In a case with plans: this year's own warnings."


class YearSummary(FurtherOfYear, AvoidedQuantities, CreditSummary, IntegrationCost):
    """What the fleet does in one simulated year. With several draws of forced outages, the figures are their means."""

    dispatch_co2_usd_per_t: float
    "The carbon price that the dispatch pays, and that avoided cost therefore includes."
    avoided_co2e_t: float | None
    "Avoided CO2 and upstream methane, if `methane_gwp` is given."
    avoided_capacity_usd: float | None
    "Avoided capacity cost by the Hawaiʻi method, for the hours that were run."


class InterpolationError(TypedDict):
    """An estimate of how far interpolating between simulated years is from simulating every year."""

    share: dict[str, float]
    "As a share of each present value."
    cost_usd: float
    "In the present value of system cost."


class OfResourcePlan(TypedDict):
    """What only a case with plans gives for a plan."""

    steps: NotRequired[list[int]]
    "In a case with plans: the years of step changes."
    years_added: NotRequired[list[int]]
    "In a case with plans: the years that were also simulated, to keep the interpolation error within 1%."
    interpolation_error: NotRequired[InterpolationError]
    "In a case with plans."
    system: NotRequired[SystemCostSummary]
    "In a study of a case with plans."
    builds: NotRequired[Builds]
    "Where the plan has candidates: what is built with the fleet, by decision year and name."
    expansion: NotRequired[Choice]
    "Where the plan has candidates: how that was chosen and checked."
    without_fleet: NotRequired[ExpandedPlanSummary]
    "Where the plan has candidates: the least-cost plan without the fleet."


class PlanSummary(OfResourcePlan, ValuationSummary):
    """The fleet's value along one plan. A case with no plans has one plan, `reference`, of one year."""

    years: dict[str, YearSummary]
    "By simulated year."
    capacity_need_year: int | None
    "The first year in which the grid misses its adequacy target without the fleet."


class ComparisonSummary(TypedDict):
    """The plans' system costs, against the first plan's."""

    base: str
    "The first plan."
    first_year: int
    "The first year of the horizon."
    last_year: int
    "The last."
    discount_rate: float
    "The discount rate."
    timing_factor: float
    "One year's inflation, which brings a present value of year-end amounts into the first year's dollars."
    dollar_year: int
    "The year whose dollars the present values are in."
    differences: dict[str, PlanDifference]
    "By each other plan."
    cost_risk: CostRisk | None
    "It is null unless `planning.risk.markets` is given."


class OfPlans(TypedDict):
    """What only a case with plans gives."""

    comparison: NotRequired[ComparisonSummary]
    "In a case with plans."


class OfRecord(TypedDict):
    """What a record adds."""

    backcast: NotRequired[StudyBackcast]
    "If the case has a record of the hours that were run."


class StudySummary(OfRecord, OfPlans, SavedHeader):
    """The grid with the fleet and without it, and what the difference is worth."""

    command: Literal["study"]
    exact: bool
    "Whether `--exact` was given."
    fleet: list[str]
    "The resources under study."
    years_simulated: float
    "The hours of each run, in years."
    plans: dict[str, PlanSummary]
    "By plan."
    runs: dict[str, RunSummary]
    "By each run's folder, such as `with`, `draw_2/without`, `with_61_mw` or `lng/2030/with`."
