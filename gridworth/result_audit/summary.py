"""A study's headline figures against its runs' totals, from its summary, its case and its runs' output."""

from collections.abc import Mapping
from typing import Final

from dispatch.audit import Violation
from gridworth.result_audit.avoided import Output, check_differences, check_gross_benefit, check_output
from gridworth.result_audit.findings import check_total, mismatch, number
from gridworth.result_audit.release_0_1 import is_first_edition
from gridworth.result_audit.study_years import study_years
from gridworth.result_audit.system_cost import check_system_costs
from gridworth.results.layout import plan_folder
from gridworth.results.schema.study import PlanSummary, StudySummary
from systems.case import Case
from systems.plans.settings import LONE_PLAN
from valuation.loss_savings import loss_adder

LEVELIZED: Final = (
    "levelized_usd_per_mwh",
    "levelized_cents_per_kwh",
    "levelized_total_low_usd_per_mwh",
    "levelized_total_high_usd_per_mwh",
)


def check_summary(case: Case, summary: StudySummary, outputs: Mapping[str, Output]) -> list[Violation]:
    """`outputs` are by the runs' folders."""
    violations, years = check_plans(case, summary), max(summary["years_simulated"], 1)
    for one in study_years(case, summary):
        own = {key: outputs[one.folder + key.folder] for key in one.runs}
        violations += check_output(one, own, years)
        if "gross_benefit_usd" in one.figures or not is_first_edition(summary):
            violations += check_gross_benefit(one, own, years)
    return violations if case.plans else violations + _check_error_bar(summary["plans"][LONE_PLAN])


def check_plans(case: Case, summary: StudySummary) -> list[Violation]:
    """The checks that need no schedule."""
    simulated = list(study_years(case, summary))
    violations = [found for one in simulated for found in check_differences(one, max(summary["years_simulated"], 1))]
    for name, plan in summary["plans"].items():
        violations += _check_values(plan_folder(bool(case.plans), name), plan)
    return violations + (check_system_costs(case.plans, summary) if case.plans else [])


def _check_values(folder: str, plan: PlanSummary) -> list[Violation]:
    """The case's own method stands twice, and the report reads one copy and the terminal the other."""
    violations, own = [], plan["methods"][plan["method"]]
    for name, method in plan["methods"].items():
        violations += check_total(f"{folder}{name} levelized", method["levelized_usd_per_mwh"])
        for part, cents in method["levelized_cents_per_kwh"].items():
            usd = method["levelized_usd_per_mwh"][part]
            violations += mismatch(f"{folder}{name} levelized {part} in cents", cents and 10 * cents, usd)
    for key in LEVELIZED:
        if plan[key] != own[key]:
            violations.append(Violation("totals", folder + key, None, 0, f"it differs from methods.{plan['method']}"))
    return violations


def _check_error_bar(plan: PlanSummary) -> list[Violation]:
    """Where the value rests on one simulated year, its energy parts scale with the ends of avoided cost."""
    (year,) = plan["years"].values()
    own, gross_usd = plan["methods"].get("hawaii"), year.get("gross_benefit_usd", year["avoided_cost_usd"])
    if not (own and (keys := own["valuation"]) and gross_usd):
        return []
    details, parts = own["details"], own["levelized_usd_per_mwh"]
    if "energy" not in details or details["energy"] != "difference":
        return []
    if parts["total"] is None or "economic_development" in parts:
        return []
    scaled = ["fuel", "hedge", "emissions"] * (not keys["avoided_fuel_mmbtu"])
    scaled += ["variable_om"] * (keys["avoided_om_usd"] is None)
    usd = sum(parts[part] or 0 for part in scaled)
    if parts["losses"]:
        usd *= 1 + number(details["quantities"]["distributed_share"]) * loss_adder(keys["loss_rate"])
    ends_usd = year["avoided_cost_low_usd"], year["avoided_cost_high_usd"]
    low, high = sorted(parts["total"] + usd * (end - year["avoided_cost_usd"]) / gross_usd for end in ends_usd)
    violations = mismatch("levelized_total_low_usd_per_mwh", own["levelized_total_low_usd_per_mwh"], low)
    return violations + mismatch("levelized_total_high_usd_per_mwh", own["levelized_total_high_usd_per_mwh"], high)
