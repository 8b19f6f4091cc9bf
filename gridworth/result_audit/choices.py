"""What a summary says of each chosen plan, against its rows and its costs. No schedule or table is read."""

from collections.abc import Iterator, Sequence

from dispatch.audit import Violation
from gridworth.result_audit.comparisons import Comparison, disagreements
from gridworth.result_audit.costed_plans import ChosenPlan, by_year, chosen_plans
from gridworth.result_audit.limits import check_limits
from gridworth.result_audit.system_cost import check_comparison, check_cost, check_sums
from gridworth.result_audit.targets import check_targets
from gridworth.results.schema.expand import ExpandSummary
from gridworth.results.schema.header import WarningDetail
from gridworth.results.schema.study import StudySummary
from systems.case import Case
from systems.plans.timeline import RATINGS

RUNNING = [f"{part}_usd" for part in ("fuel", "take_or_pay", "variable_om", "emissions", "unserved")]
FIXED = [f"{part}_usd" for part in ("fixed_om", "new_capital", "terminal", "stranded")]
# Past these shares a result must warn: of the objective from the planned cost, and of a year's cost from its plan.
UNSEEN_SHARE, FAR_SHARE = 0.00101, 0.0201


def check_choices(case: Case, summary: StudySummary | ExpandSummary) -> list[Violation]:
    """`case` is as it was read."""
    violations, compared, warnings = list[Violation](), summary["comparison"], summary["warning_details"]
    for one in chosen_plans(case.plans or {}, summary):
        violations += check_limits(one) + check_targets(one, case.settings.adequacy.target, warnings)
        violations += [] if one.is_studied else check_cost(one, compared)
        violations += check_sums(f"{one.folder}planned/", one.choice["planned"], compared)
        violations += disagreements("totals", one.folder, (*_builds(one), *_gap(one), *_year_checks(one)))
        violations += _undeclared(one, case.settings.planning.gap, warnings)
    if summary["command"] == "expand":
        violations += check_comparison({name: own["system"] for name, own in summary["plans"].items()}, compared)
    return violations


def _builds(one: ChosenPlan) -> Iterator[Comparison]:
    added = {(str(row.year), row.names[0]): row for row in one.rows if row.action == "build"}
    listed = {(year, name): size for year, own in one.builds.items() for name, size in own.items()}
    for year, name in listed | added:
        rows = [row for row in one.rows if (str(row.year), row.action, row.names) == (year, "build", (name,))]
        mwh = sum(_hours(one, name) * (row.mw or 0) if row.mwh is None else row.mwh for row in rows)
        size = listed.get((year, name), {"mw": 0, "mwh": 0})
        yield f"builds of {name} in {year}", [size["mw"], size["mwh"]], [sum(row.mw or 0 for row in rows), mwh]


def _hours(one: ChosenPlan, name: str) -> float:
    """The pattern's own MWh for each MW."""
    timeline = one.plan.timeline
    members = timeline.members(next(pattern for pattern in one.plan.patterns if pattern[1] == name))
    lead, last = (dict(timeline.originals[members[end]]) for end in (0, -1))
    return float(last.get("energy_mwh", 0) / (lead[RATINGS[members[0][0]]] or 1))


def _gap(one: ChosenPlan) -> Iterator[Comparison]:
    choice = one.choice
    gap_usd = choice["objective_usd"] - choice["bound_usd"]
    yield "planning gap_usd", choice["gap_usd"], gap_usd
    yield "planning gap", choice["gap"], gap_usd / (abs(choice["objective_usd"]) or 1)
    yield "bound_usd", choice["bound_usd"], min(choice["bound_usd"], choice["objective_usd"])


def _year_checks(one: ChosenPlan) -> Iterator[Comparison]:
    planned, simulated = by_year(one.choice["planned"]), by_year(one.cost)
    for column in FIXED:  # a plan with no fixed O&M pays none beside one that has it
        yield f"planned {column}", planned[column].fillna(0), simulated[column].fillna(0)
    for year in sorted({*one.choice["decision_years"], *map(int, one.choice["check"])}):
        said = dict(one.choice["check"][str(year)])
        for kind, t in (("planned", planned), ("simulated", simulated)):
            yield f"{year}/{kind}_running_usd", said[f"{kind}_running_usd"], t[RUNNING].sum(axis=1)[year]
            for column in ("total_usd", "curtailed_mwh", "renewable_share"):
                yield f"{year}/{kind}_{column}", said[f"{kind}_{column}"], t[column][year]


def _undeclared(one: ChosenPlan, most_gap: float, warnings: Sequence[WarningDetail]) -> list[Violation]:
    codes = {w["code"] for w in warnings if w["figures"].get("plan", one.plan.name) == one.plan.name}
    return [
        Violation("totals", one.folder + subject, None, 0, f"{detail}, and no warning says so")
        for code, subject, detail in _departures(one, most_gap)
        if code not in codes
    ]


def _departures(one: ChosenPlan, most_gap: float) -> Iterator[tuple[str, str, str]]:
    """The code that would declare each, its subject and its words."""
    choice, objective_usd = one.choice, one.choice["objective_usd"]
    if choice["gap_usd"] > 1.02 * most_gap * abs(objective_usd) + 1:
        yield "planning_gap_not_reached", "planning gap", "it is wider than planning.gap"
    planned_usd = choice["planned"]["present_value_usd"]["total"] or 0
    if abs(objective_usd - planned_usd) > UNSEEN_SHARE * abs(objective_usd) + 1:
        yield "objective_differs_from_planned_cost", "objective_usd", f"the planned cost is {planned_usd:,.0f}"
    for year, own in choice["check"].items():
        planned_usd, simulated_usd = own["planned_total_usd"], own["simulated_total_usd"]
        if abs(simulated_usd - planned_usd) > FAR_SHARE * (abs(planned_usd) or 1):
            yield "dispatch_departs_from_plan", f"{year}/simulated_total_usd", "it is over 2% from the planned cost"
