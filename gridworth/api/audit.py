"""`audit`: the checks that every run passes, made again from a saved result's files alone."""

from pathlib import Path

import pandas as pd

from dispatch.audit import Violation
from gridworth.api.arguments import Location, in_year, open_saved_case
from gridworth.exhibits.summary_figures import currency_in
from gridworth.result import Result, result_of
from gridworth.result_audit import release_0_1
from gridworth.result_audit.backcast import audit_backcast
from gridworth.result_audit.chosen import check_chosen, with_chosen
from gridworth.result_audit.costed_plans import ChosenPlan, chosen_plans
from gridworth.result_audit.filing import audit_filing
from gridworth.result_audit.runs import audit_runs
from gridworth.result_audit.valuation import check_valuation
from gridworth.results.header import case_header
from gridworth.results.loading import as_found, of_case, open_manifest
from gridworth.results.manifest import changed_files
from gridworth.results.result_data import ResultData
from gridworth.results.schema import Summary
from gridworth.results.schema.tools import AuditFinding, AuditSummary
from systems.edition import reading_rules
from systems.problems import InputError, refusal
from systems.reading.case_draft import Purpose
from valuation.valued_case import ValuedCase

PURPOSES: dict[str, Purpose] = {
    "dispatch": "dispatch",
    "study": "dispatch",
    "expand": "expand",
    "blocks": "blocks",
    "backcast": "dispatch",
}


def audit(folder: Location) -> Result:
    """Checks a saved result's schedules, plans and valuation again. `summary["ok"]` is False if anything is found."""
    root = Path(folder)
    manifest = open_manifest(root)
    try:
        case, violations, comparisons = _audit_figures(root, as_found(root, manifest))
    except InputError:
        raise
    except (OSError, ValueError, LookupError, TypeError, AttributeError, ArithmeticError) as error:
        fix = "restore the file, or run the command again"
        raise refusal(root / "summary.json", f"it is missing or damaged ({error})", fix) from error

    for name in changed_files(root, manifest, [f"inputs/{name}" for name in case.files]):
        violations.append(Violation("files", name, None, 0, "missing, added or changed since the result was saved"))
    rows: list[AuditFinding] = [
        {"rule": v.rule, "subject": v.subject, "first_hour": v.first_hour, "hours": v.hours, "detail": v.detail}
        for v in violations
    ]
    audited: AuditSummary = {
        "command": "audit",
        **case_header(case),
        "ok": not violations,
        "comparisons": comparisons,
        "violations": rows,
    }
    table = pd.DataFrame(rows, columns=["rule", "subject", "first_hour", "hours", "detail"])
    return result_of(audited, {"violations": table}, case)


def _audit_figures(root: Path, found: ResultData[Summary]) -> tuple[ValuedCase, list[Violation], int]:
    if found.summary["command"] not in (*PURPOSES, "value", "sweep", "sensitivity"):
        fix = "give the --out folder of a dispatch, a study or another valuation"
        raise refusal(root, "this result holds no schedule or valuation", fix)
    result = of_case(root, found)
    summary = result.summary
    with reading_rules(first_edition=release_0_1.is_first_edition(summary)):
        case = open_saved_case(root, summary["overrides"], PURPOSES.get(summary["command"], "value"))
    case = release_0_1.case_then(case) if release_0_1.is_first_edition(summary) else case
    of_runs, comparisons, chosen = list[Violation](), 0, list[ChosenPlan]()
    if summary["command"] == "dispatch":
        of_runs, comparisons = audit_runs(root, in_year(case, summary.get("plan"), summary.get("year")), summary)
    elif summary["command"] == "blocks":
        of_runs, comparisons = audit_filing(root, case, summary, result.tables)
    elif summary["command"] == "study" or summary["command"] == "expand":
        chosen = list(chosen_plans(case.plans, summary)) if case.plans else []
        of_runs, comparisons = audit_runs(root, with_chosen(case, chosen), summary, chosen)
        if chosen:
            found_in_plans, count = check_chosen(root, case, summary, result.tables, chosen)
            of_runs, comparisons = of_runs + found_in_plans, comparisons + count
    if summary["command"] == "backcast" or summary["command"] == "study":
        of_record, count = audit_backcast(root, case, summary)
        of_runs, comparisons = of_runs + of_record, comparisons + count
    of_valuation, count = check_valuation(result, with_chosen(case, chosen))
    causes = release_0_1.misread_series(summary, case) if of_runs or of_valuation else []
    if (code := currency_in(summary).code) != case.settings.currency:
        detail = f"reported as {code}, but the case is in {case.settings.currency}"
        of_valuation.append(Violation("totals", "currency", None, 0, detail))
    return case, causes + of_runs + of_valuation, comparisons + count
