"""A plan's system cost, and what was chosen for it from its candidates."""

from typing import Literal, TypedDict

from valuation.plans.figures import PresentValues


class SystemCostSummary(PresentValues):
    """The whole grid's cost under one plan."""

    by_year: dict[str, dict[str, float | str | None]]
    "By year, the row of `system_by_year.csv`."


class Build(TypedDict):
    """What is added of one name in one year."""

    mw: float
    "Its rating, or that of a hybrid's plant."
    mwh: float
    "Its energy capacity, which is 0 if it has no storage."


Builds = dict[str, dict[str, Build]]


class TargetFigures(TypedDict):
    """What one target costs a plan, in the planning model."""

    cost_usd: float
    "The plan's present value, less that of the least-cost plan without this target."
    cost_low_usd: float
    "The low end that the two planning gaps allow."
    cost_high_usd: float
    "The high end."
    shadow_price_usd: dict[str, float]
    "By decision year, and level until the next: what one more `unit` of the target would cost."
    unit: Literal["kW-year", "MWh", "t"]
    "Of firm capacity, of renewable energy, or of CO2 avoided."


class YearCheck(TypedDict):
    """One year as the planning model has it, and as unit commitment runs it."""

    planned_running_usd: float
    "Fuel, take-or-pay, variable O&M, emissions and unserved load."
    simulated_running_usd: float
    "The same, as simulated."
    planned_total_usd: float
    "With the year's fixed costs."
    simulated_total_usd: float
    "The same, as simulated."
    planned_curtailed_mwh: float
    "Curtailment."
    simulated_curtailed_mwh: float
    "The same, as simulated."
    planned_renewable_share: float | None
    "The renewable share of net generation."
    simulated_renewable_share: float | None
    "The same, as simulated."


class Choice(TypedDict):
    """How a plan was chosen, and how it did in the real dispatch."""

    changes: list[dict[str, float | str | bool | list[str]]]
    "The rows that were added to `changes.csv`, with their cells that are not empty."
    decision_years: list[int]
    "The years in which something could be chosen."
    objective_usd: float
    "The present value that was minimized: `planned`'s total, plus any penalty for a rule that is broken."
    bound_usd: float
    "No plan costs less than this in the planning model."
    gap_usd: float
    "The planning gap: the objective less the bound."
    gap: float
    "The same, as a share of the objective."
    planned: SystemCostSummary
    "The plan's cost in the planning model."
    check: dict[str, YearCheck]
    "By simulated year."
    targets: dict[str, TargetFigures]
    "By `adequacy`, `renewable` and `co2`, if the plan has that target."
    corrections: list[str]
    "What the dispatch missed at first, and how the search was told to make up for it."


class ExpandedPlanSummary(Choice):
    """One plan's least-cost builds."""

    builds: Builds
    "By decision year, and by each name that may be built."
    system: SystemCostSummary
    "The plan's cost as simulated."
