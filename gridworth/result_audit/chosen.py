"""Every check of a saved result's chosen plans, but those of their schedules."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from dispatch.audit import Violation
from gridworth.result_audit.changes_file import check_changes_file
from gridworth.result_audit.choices import check_choices
from gridworth.result_audit.chosen_costs import fixed_costs_of, running_costs
from gridworth.result_audit.comparisons import Comparison, disagreements
from gridworth.result_audit.cost_table import cost_table
from gridworth.result_audit.costed_plans import ChosenPlan, by_year
from gridworth.result_audit.fleet_running import fleet_running
from gridworth.result_audit.limits import in_service_mw
from gridworth.result_audit.long_run import long_run
from gridworth.results.lazy_tables import within
from gridworth.results.schema.expand import ExpandSummary
from gridworth.results.schema.study import StudySummary
from gridworth.studies.money_terms import terms_of
from valuation.valued_case import ValuedCase


def with_chosen(case: ValuedCase, chosen: Sequence[ChosenPlan]) -> ValuedCase:
    """As a study ran it."""
    built = {one.plan.name: one.plan for one in chosen if one.is_studied}
    return replace(case, plans={**case.plans, **built}) if case.plans else case


def check_chosen(
    root: Path,
    case: ValuedCase,
    summary: StudySummary | ExpandSummary,
    tables: Mapping[str, pd.DataFrame],
    chosen: Sequence[ChosenPlan],
) -> tuple[list[Violation], int]:
    """The findings, and the number of comparisons. `case` is as it was read."""
    violations, count, plans = check_choices(case, summary), 0, case.plans or {}
    apart = {one.plan.name: one for one in chosen if summary["command"] == "study" and not one.is_studied}
    violations += check_changes_file(root, "changes.csv", plans, [one for one in chosen if one.is_studied or not apart])
    for one in apart.values():
        violations += check_changes_file(root, f"{one.folder}changes.csv", plans, [one])
    for one in chosen:
        terms, own = terms_of(case, one.written), within(tables, one.folder)
        compared = [*running_costs(one, terms[0]), *fixed_costs_of(one, terms[0]), *_tables(one, own)]
        compared += [("discount_rate", summary["comparison"]["discount_rate"], terms[0].discount_rate)]
        compared += [("timing_factor", summary["comparison"]["timing_factor"], 1 + terms[0].inflation)]
        if summary["command"] == "study" and one.is_studied:  # whose table of costs is checked with its valuation
            pair = one, apart[one.plan.name]
            running = fleet_running(root, case, one, terms[0].om_escalation)
            compared += long_run(pair, summary["plans"][one.plan.name], own, terms, case.fleet, running)
        else:
            compared += cost_table(one, own)
        violations += disagreements("totals", one.folder, compared)
        count += len(compared)
    return violations, count


def _tables(one: ChosenPlan, tables: Mapping[str, pd.DataFrame]) -> Iterator[Comparison]:
    """Those that repeat the summary. One that would have no rows is not saved."""
    copies = {
        "system_by_year": by_year(one.cost),
        "planned_by_year": by_year(one.choice["planned"]),
        "check_by_year": pd.DataFrame.from_dict(one.choice["check"], orient="index").astype(float),
    }
    for name, listed in copies.items():
        yield from ((f"{column} in {name}.csv", tables[name][column], listed[column]) for column in listed)
    builds = {f"{year} {name}": [x["mw"], x["mwh"]] for year, own in one.builds.items() for name, x in own.items()}
    saved = tables["builds"].itertuples() if builds else ()
    yield "builds.csv", {f"{year} {name}": [mw, mwh] for year, name, mw, mwh in saved}, builds
    if "built_in_service" in tables:
        t, rows = tables["built_in_service"], [row for row in one.plan.changes if row.builds]
        in_service = [
            in_service_mw([row for row in rows if name in row.names], y)
            for y, name in zip(t.index, t["name"], strict=True)
        ]
        yield "built_in_service.csv", t["mw"], in_service
