"""What a comparison of plans gives. The docstrings are the reference page of summary.json."""

from typing import Literal, NotRequired, TypedDict


class EndEffects(TypedDict):
    """How much of a present value rests on the end of the horizon."""

    counted_after_usd: float
    "Stranded costs that fall due after the last year, and are counted."
    capital_left_out_usd: float
    "Later carrying charges on what is still in use, which are not counted."
    last_year_usd: float
    "The part that stands in the last year."


class PresentValues(TypedDict):
    """One plan's system cost, as net present values."""

    present_value_usd: dict[str, float | None]
    "By [part](comparison.md), and their `total`. A part is null if it is not valued."
    fuel_present_value_usd: dict[str, float]
    "The part `fuel`, by fuel."
    average_usd_per_mwh: float | None
    "The total, over the present value of the load."
    horizon: EndEffects
    "The end effects."
    sums: dict[str, float]
    "Undiscounted sums over the horizon: each pollutant's tonnes, curtailment, and energy that is not served."
    years_short_of_renewable_target: list[int]
    "The years in which the plan misses its renewable target."


class BreakEven(TypedDict):
    """The level delivered price of one fuel at which two plans cost the same."""

    fuel: str
    "The fuel."
    usd_per_mmbtu: float
    "The break-even price."
    without_emissions_usd_per_mmbtu: float
    "The same, leaving out the cost of emissions."
    planned_usd_per_mmbtu: float
    "The level price that is equal to the plans' own price path."
    is_cheaper: Literal["below", "above"]
    "The side of the break-even price on which this plan is the cheaper."
    reprices_a_fixed_dispatch: bool
    "Always true: neither plan is dispatched again at the new price."


class CostDifference(TypedDict):
    """One plan's system cost, minus the base plan's."""

    present_value_usd: dict[str, float | None]
    "By part, and their `total`."
    total_low_usd: float
    "The low end of the total's error bar, from the MIP gaps."
    total_high_usd: float
    "The high end."
    fuel_present_value_usd: dict[str, float]
    "The part `fuel`, by fuel."
    break_even: BreakEven | None
    "It is null if the two plans buy the same amount of the fuel."
    horizon: EndEffects
    "The difference in end effects."


class AtEqualService(TypedDict):
    """The difference if each plan's dearest unit could serve the load that the plan sheds."""

    total_usd: float
    "The difference in present value."
    break_even: BreakEven | None
    "The break-even price on those terms."


class PlanDifference(CostDifference):
    """One plan against the base plan."""

    years_not_equally_reliable: list[int]
    "The years in which the two differ in unserved energy or in loss-of-load risk."
    added_unserved_mwh: float
    "The further load that this plan sheds."
    at_equal_service: AtEqualService | None
    "It is null if the two serve the same load."


class CostSpread(TypedDict):
    """A present value over random fuel price paths."""

    p10_usd: float
    "The 10th percentile."
    median_usd: float
    "The median."
    mean_usd: float
    "The mean."
    p90_usd: float
    "The 90th percentile."
    chance_below_zero: NotRequired[float]
    "For a difference: the share of paths in which this plan is the cheaper."
    p10_usd_se: float
    median_usd_se: float
    mean_usd_se: float
    p90_usd_se: float
    chance_below_zero_se: NotRequired[float]


class CostRisk(TypedDict):
    """The spread of system cost under random fuel prices."""

    plans: dict[str, CostSpread]
    "Each plan's cost, by plan."
    differences: dict[str, CostSpread]
    "Each other plan's cost minus the base plan's, on the same price paths."
    fuels_taken_as_certain: list[str]
    "Fuels that belong to no market."
    settings: dict[str, object]
    "The keys of `[planning.risk]`."
    reprices_a_fixed_dispatch: bool
    "Always true: no plan is dispatched again at the new prices."


class LongRunDetails(TypedDict):
    """The long-run avoided cost, where builds are chosen with the fleet and without it."""

    fixed_build_usd_per_mwh: float | None
    "The total if the builds that were chosen with the fleet are held fixed. `methods.hawaii` has its parts."
    planning_gap_usd_per_mwh: list[float]
    "How far the planning gaps may lower the total, and raise it. The error bar includes them."
    years: list[int]
    "The first and last years of the fleet's life."
