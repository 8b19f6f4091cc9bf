"""What a resource plan leaves out, and where its years are too few."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from gridworth.studies.multi_year import PlanResult
from gridworth.studies.resource_plan import ResourcePlan
from systems.currency import Currency
from systems.plans import fixed_costs
from systems.plans.plan import Plan
from systems.result_warning import ResultWarning, warning
from valuation.interpolation import between
from valuation.plans.comparison import total_usd
from valuation.plans.figures import PlanDifference
from valuation.plans.system_cost import SystemCost

# Swisher (2015) allows no longer between simulated years.
LONGEST_GAP_YEARS = 5


def close_calls(
    results: Mapping[str, PlanResult], differences: Mapping[str, PlanDifference], money: Currency
) -> Iterator[ResultWarning]:
    base = next(iter(results))
    for name, difference in differences.items():
        error_usd = sum(results[plan].interpolation_error.cost_error_usd for plan in (name, base))
        if 1 <= abs(total_usd(difference)) < error_usd:
            yield warning(
                "plans_within_interpolation_error",
                f"Plans '{name}' and '{base}' differ by less than the {money.prefix}{error_usd:,.0f} by which "
                "interpolation may be "
                "off. List every year in planning.years.",
                name,
                error_usd=error_usd,
            )


def plan_warnings(plan: ResourcePlan, result: PlanResult, cost: SystemCost) -> Iterator[ResultWarning]:
    simulated, written, last = list(result.years), plan.written, plan.written.horizon[-1]
    end = written.horizon[0] + plan.life_years - 1
    if gaps := [f"{a} and {b}" for a, b in pairwise(simulated) if b - a > LONGEST_GAP_YEARS]:
        message = f"More than {LONGEST_GAP_YEARS} years lie between {', '.join(gaps)}. Add years to planning.years."
        yield warning("simulated_years_far_apart", message, simulated_years=simulated)
    if end - last > LONGEST_GAP_YEARS or any(last < step <= end for step in written.steps):
        message = f"The fleet's life runs to {end}. The grid of {last} stands for every later year, unchanged."
        yield warning("fleet_life_past_horizon", message, life_ends=end, last_year=last)
    if len(plan.case.valuation.inputs) > 1:
        message = f"Only the Hawaiʻi method follows the plan. The others take their quantities from {simulated[0]}."
        yield warning("methods_ignore_plan", message, year=simulated[0])
    if end < last:
        t, usd = cost.table, {year: one.avoided["avoided_cost_usd"] for year, one in result.years.items()}
        yearly_usd = between(t.index.to_numpy(), usd) / result.years[simulated[0]].year_share
        saved_usd = float(yearly_usd * (t.index > end) @ t["discount_factor"])
        yield warning(
            "fleet_outlives_its_life",
            f"The fleet's life ends in {end}, but it runs on to {last} with no new capital, and counts towards any "
            "target. Without it in those years the grid would cost about "
            f"{plan.case.currency.prefix}{saved_usd:,.0f} more, in present value.",
            life_ends=end,
            last_year=last,
            present_value_usd=saved_usd,
        )
    yield from missing_costs(written, cost)
    units = [edit.change for edit in written.timeline.edits if edit.element[0] == "units"]
    is_building = any(change.action == "add" or (change.builds and not written.offers) for change in units)
    if result.capacity_need_year is None and is_building and not written.deferrable:
        yield warning(
            "nothing_deferrable",
            "No capacity is needed beyond what the plan adds. Mark as deferrable what it adds only for reliability.",
        )


def missing_costs(plan: Plan, cost: SystemCost) -> Iterator[ResultWarning]:
    if edits := fixed_costs.unpriced(plan):
        names, rows = sorted({edit.element[1] for edit in edits}), sorted({edit.row for edit in edits})
        yield warning(
            "no_capital_cost",
            f"No capital cost is given for {', '.join(names)}, so these rows of changes.csv count as free: "
            f"{', '.join(map(str, rows))}.",
            names=names,
            rows=rows,
        )
    if names := fixed_costs.endless_contracts(plan):
        yield warning(
            "endless_fuel_contract",
            f"The contract for {', '.join(names)} outlasts every unit that can burn it, and has no end. Retire it in "
            f"changes.csv, so that what is due after {plan.horizon[-1]} can be counted.",
            names=names,
        )
    if names := fixed_costs.outliving(plan):
        message = f"These run on past their life_years with no new capital: {', '.join(names)}."
        yield warning("resources_outlive_their_life", message, names=names)
    if cost.table["fixed_om_usd"].notna().any() and (names := fixed_costs.without_fixed_om(plan)):
        yield warning("no_fixed_om", f"No fixed O&M is given for {', '.join(names)}, so none is counted.", names=names)
