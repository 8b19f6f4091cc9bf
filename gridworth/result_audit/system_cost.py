"""The plans' system costs: running costs are those of the runs, and each total is the sum of its parts."""

from collections.abc import Iterable, Mapping
from statistics import fmean

from dispatch.audit import Violation
from gridworth.result_audit.costed_plans import CostedPlan, studied_plan
from gridworth.result_audit.findings import check_total, mismatch, number
from gridworth.results.schema.chosen_plan import SystemCostSummary
from gridworth.results.schema.study import ComparisonSummary, StudySummary
from systems.plans.plan import Plans


def check_system_costs(plans: Plans, summary: StudySummary) -> list[Violation]:
    costed, compared = {name: studied_plan(plans[name], summary) for name in summary["plans"]}, summary["comparison"]
    violations = [found for one in costed.values() for found in check_cost(one, compared)]
    return violations + check_comparison({name: one.cost for name, one in costed.items()}, compared)


def check_cost(one: CostedPlan, compared: ComparisonSummary) -> list[Violation]:
    violations = [found for year in one.runs for found in _check_running_cost(one, year)]
    return violations + check_sums(one.folder, one.cost, compared)


def check_comparison(costs: Mapping[str, SystemCostSummary], compared: ComparisonSummary) -> list[Violation]:
    names = dict.fromkeys([*compared["differences"], *(name for name in costs if name != compared["base"])])
    base = costs[compared["base"]]
    return [found for name in names for found in _check_difference(name, costs[name], base, compared)]


def _check_running_cost(one: CostedPlan, year: int) -> list[Violation]:
    row, runs, years = one.cost["by_year"][str(year)], one.runs[year], one.years_simulated
    carbon_usd = one.plan.co2_usd_per_t(year) * number(row.get("co2_t", 0))
    running_usd = sum(number(row[key]) for key in ("fuel_usd", "take_or_pay_usd", "variable_om_usd")) + carbon_usd
    run_usd, gap_usd = fmean(run["production_cost_usd"] for run in runs), fmean(run["gap_usd"] for run in runs)
    violations = mismatch(f"{one.folder}{year}/running cost", running_usd, run_usd / years)
    return violations + mismatch(f"{one.folder}{year}/gap_usd", number(row["gap_usd"]), gap_usd / years)


def check_sums(folder: str, cost: SystemCostSummary, compared: ComparisonSummary) -> list[Violation]:
    violations, present = [], cost["present_value_usd"]
    for year, row in cost["by_year"].items():
        parts_usd = sum(number(row[f"{part}_usd"] or 0) for part in present if part != "total")
        total_usd = None if row["total_usd"] is None else number(row["total_usd"])
        violations += mismatch(f"{folder}{year}/total_usd", total_usd, parts_usd)
    for part in (part for part in present if present[part] is not None):
        added_usd = _present_value_usd(_column(cost, f"{part}_usd"), compared)
        violations += mismatch(f"{folder}present value of {part}", present[part], added_usd)
    return violations


def _check_difference(
    name: str, ours: SystemCostSummary, base: SystemCostSummary, compared: ComparisonSummary
) -> list[Violation]:
    violations, difference = [], compared["differences"][name]
    for part, usd in difference["present_value_usd"].items():
        if usd is not None and part != "total":
            added_usd = number(ours["present_value_usd"][part]) - number(base["present_value_usd"][part])
            violations += mismatch(f"{name}/difference in {part}", usd, added_usd)
    violations += check_total(f"{name}/difference", difference["present_value_usd"])
    # The error of a year that both plans run alike cancels.
    gaps = list(zip(_column(ours, "gap_usd"), _column(base, "gap_usd"), strict=True))
    total_usd = number(difference["present_value_usd"]["total"])
    low_usd = total_usd - _present_value_usd((own * (own != other) for own, other in gaps), compared)
    high_usd = total_usd + _present_value_usd((other * (own != other) for own, other in gaps), compared)
    violations += mismatch(f"{name}/total_low_usd", difference["total_low_usd"], low_usd)
    return violations + mismatch(f"{name}/total_high_usd", difference["total_high_usd"], high_usd)


def _column(cost: SystemCostSummary, column: str) -> list[float]:
    return [number(row[column]) for row in cost["by_year"].values()]


def _present_value_usd(yearly_usd: Iterable[float], compared: ComparisonSummary) -> float:
    rate, timing = compared["discount_rate"], compared.get("timing_factor", 1)
    return float(timing * sum(usd / (1 + rate) ** elapsed for elapsed, usd in enumerate(yearly_usd, 1)))
