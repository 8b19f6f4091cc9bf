"""What the report, the workbook and the terminal all read from a summary."""

from collections.abc import Sequence

from gridworth.digits import MOST_DECIMALS, arm, decimals
from gridworth.results.schema import SavedSummary
from gridworth.results.schema.adequacy import SetCredit
from gridworth.results.schema.chosen_plan import SystemCostSummary
from gridworth.results.schema.header import CaseHeader, PlanYear
from gridworth.results.schema.study import ComparisonSummary, PlanSummary
from gridworth.results.schema.valuation import LevelizedValue, MethodSummary
from gridworth.results.schema.variants import SensitivityRun
from systems.currency import USD, Currency, currency_of
from valuation.hawaii.details import HawaiiDetails
from valuation.plans.figures import LongRunDetails, PlanDifference, PresentValues
from valuation.plans.long_run import COUNTED_ONCE


def currency_in(summary: CaseHeader) -> Currency:
    """An older result states none, and is in dollars."""
    return currency_of(summary.get("currency", USD.code))


def hawaii_details(method: MethodSummary) -> HawaiiDetails | None:
    details = method["details"]
    return details if "energy" in details else None


def long_run_details(method: MethodSummary) -> LongRunDetails | None:
    details = method["details"]
    return details if "fixed_build_usd_per_mwh" in details else None


def not_valued(value: LevelizedValue) -> dict[str, str]:
    """Why each component is missing from the total. The long-run value's capacity is in it, under other names."""
    return {part: why for part, why in value["not_valued"].items() if why != COUNTED_ONCE}


def components_of(values: Sequence[LevelizedValue]) -> list[str]:
    """The rows of a table of these values, but for the total."""
    names = (part for one in values for part in one["levelized_usd_per_mwh"] if absent_as(one, part) != "counted once")
    return [part for part in dict.fromkeys(names) if part != "total"]


def absent_as(value: LevelizedValue, part: str) -> str:
    """What stands in a table where the component has no figure. Plans may be valued by different methods."""
    if part not in value["levelized_usd_per_mwh"]:
        return ""
    return "counted once" if value["not_valued"].get(part) == COUNTED_ONCE else "not valued"


def is_by_difference(method: MethodSummary) -> bool:
    """Whether avoided energy is valued as the run without the fleet minus the run with it."""
    details = hawaii_details(method)
    return details is not None and details["energy"] == "difference"


def value_error_bar(value: LevelizedValue | SensitivityRun) -> tuple[float | None, float | None]:
    return value["levelized_total_low_usd_per_mwh"], value["levelized_total_high_usd_per_mwh"]


def total_digits(value: LevelizedValue | SensitivityRun, money: Currency) -> int:
    """The decimals that the total's error bar supports. Tens of thousands of yen or rupiah need none."""
    usd = value["levelized_usd_per_mwh"]["total"]
    is_large = money != USD and abs(usd or 0) >= 10_000
    return decimals(arm(usd, *value_error_bar(value)), 0 if is_large else MOST_DECIMALS)


def set_credits(credit: SetCredit) -> dict[str, tuple[float | None, float | None]]:
    """Each figure and its standard error, by its key."""
    return {
        "first_in_mw": (credit["first_in_mw"], credit["first_in_mw_se"]),
        "first_in_fraction": (credit["first_in_fraction"], credit["first_in_fraction_se"]),
        "first_in_marginal_fraction": (credit["first_in_marginal_fraction"], credit["first_in_marginal_fraction_se"]),
        "last_in_mw": (credit["last_in_mw"], credit["last_in_mw_se"]),
        "last_in_fraction": (credit["last_in_fraction"], credit["last_in_fraction_se"]),
        "last_in_marginal_fraction": (credit["last_in_marginal_fraction"], credit["last_in_marginal_fraction_se"]),
        "efc_mw": (credit["efc_mw"], credit["efc_mw_se"]),
    }


def total_usd(costs: PresentValues | PlanDifference) -> float:
    usd = costs["present_value_usd"]["total"]
    assert usd is not None  # only a part can be left unvalued
    return usd


def yearly_figure(plan: PlanSummary, year: str, column: str) -> float | None:
    """From that year's row of `system_by_year.csv`."""
    cell = plan["system"]["by_year"][year][column]
    assert not isinstance(cell, str)
    return cell


def is_simulated(summary: SavedSummary) -> bool:
    """Whether its valuations rest on runs of the unit commitment."""
    if summary["command"] == "sensitivity":
        return summary["simulations"] > 0
    return summary["command"] in ("study", "sweep", "expand", "blocks", "backcast")


def comparison_of(summary: SavedSummary) -> ComparisonSummary | None:
    return summary.get("comparison") if summary["command"] == "study" or summary["command"] == "expand" else None


def systems_of(summary: SavedSummary) -> dict[str, SystemCostSummary]:
    """Each plan's system cost, if the result compares plans."""
    if summary["command"] == "expand":
        return {name: plan["system"] for name, plan in summary["plans"].items()}
    plans = summary["plans"] if summary["command"] == "study" else {}
    return {name: plan["system"] for name, plan in plans.items() if "system" in plan}


def plan_year_of(summary: SavedSummary) -> PlanYear:
    """Which grid of a case with plans was used. A sensitivity follows a plan through all its years."""
    if summary["command"] == "sensitivity":
        return {"plan": summary["plan"]} if summary["plan"] else {}
    if summary["command"] == "study" or summary["command"] == "expand" or summary["command"] == "blocks":
        return {}
    return summary
