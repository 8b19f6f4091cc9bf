"""`check`: every problem in a case, or what it holds."""

from dataclasses import asdict
from typing import cast

from gridworth.api.arguments import Location, Overrides, in_year, open_case
from gridworth.result import Result, result_of
from gridworth.results.header import case_header
from gridworth.results.schema.tools import (
    CheckSummary,
    InputProblem,
    PlanOutline,
)
from gridworth.studies.case_contents import case_contents
from systems.plans.plan import Plan

NETWORK_PARTS = ("buses", "lines", "links", "interfaces", "islands", "radial")


def check(case: Location, *, overrides: Overrides = (), only_read: bool = False) -> Result:
    """Describes a case, with its warnings. If the case has errors, it raises `InputError` with all of them."""
    opened = open_case(case, overrides, "check", only_read=only_read)
    system = in_year(opened).system
    summary: CheckSummary = {
        "command": "check",
        **case_header(opened),
        "ok": True,
        **case_contents(opened, system),
        "network": {name: len(getattr(system.network, name)) for name in NETWORK_PARTS} if system.network else None,
        "fleet": list(opened.fleet),
        "plans": {name: _outline(plan) for name, plan in (opened.plans or {}).items()},
        "outside": list(opened.origin.outside),
        "unread": list(opened.origin.unread),
        "errors": [],
        "unlikely": [cast(InputProblem, asdict(problem)) for problem in opened.warnings],
    }
    return result_of(summary, case=opened)


def _outline(plan: Plan) -> PlanOutline:
    return {
        "years": plan.simulated,
        "steps": plan.steps,
        "candidates": [
            {"name": o.candidate.name, "action": o.candidate.action, "first_year": o.years[0], "last_year": o.years[-1]}
            for o in plan.offers
        ],
    }
