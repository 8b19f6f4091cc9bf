"""`study`: the grid with the fleet and without it, and what the difference is worth."""

from datetime import date

from gridworth.api.arguments import Location, Overrides, check_room_for_runs, hours_of, open_case, plan_named, saved
from gridworth.execution.runner import Progress, Runner
from gridworth.result import Result, result_of
from gridworth.result_audit.choices import check_choices
from gridworth.result_audit.findings import require_sound
from gridworth.result_audit.summary import check_plans
from gridworth.results.header import saved_header
from gridworth.results.schema.study import OfPlans, OfRecord, StudySummary
from gridworth.studies.backcast.in_study import backcast_of_study
from gridworth.studies.summaries import comparison_summary, plan_summaries, run_summaries, study_tables
from gridworth.studies.whole_study import run_whole_study
from systems.system import years_spanned


def study(
    case: Location,
    *,
    overrides: Overrides = (),
    plan: str | None = None,
    start: date | str | None = None,
    days: int | None = None,
    exact: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    out: Location | None = None,
    only_read: bool = False,
    progress: Progress | None = None,
) -> Result:
    """Runs the grid with the fleet and without it, and values the difference.

    If the case has resource plans, it values the fleet under each, or under `plan` alone, and compares their costs.
    A plan with candidates has its builds chosen with the fleet and without it, and the value is the long-run one.
    """
    opened = open_case(case, overrides, "study", out, only_read)
    span = hours_of(opened, start, days)
    chosen = list((opened.plans or {}).values()) if plan is None else [plan_named(opened, plan)]
    check_room_for_runs(out, opened, 2 * len(span) * (sum(len(one.simulated) for one in chosen) or 1))
    with Runner(jobs, scheduler, progress) as runner:
        found = run_whole_study(opened, chosen, span, exact, runner)
        backcast = backcast_of_study(opened, span, exact, runner)
    studied = found.study
    compared: OfPlans = {"comparison": comparison_summary(studied.comparison)} if studied.comparison else {}
    recorded: OfRecord = {"backcast": backcast.summary} if backcast.summary else {}
    options = {"plan": plan, "start": start, "days": days, "exact": exact}
    summary: StudySummary = {
        "command": "study",
        **saved_header(opened, [*studied.warnings, *backcast.warnings], options),
        "exact": exact,
        "fleet": list(opened.fleet),
        "years_simulated": years_spanned(opened.system.times[span.start : span.stop]),
        "plans": plan_summaries(studied),
        "runs": run_summaries(studied),
        **compared,
        **recorded,
    }
    require_sound(check_plans(found.case, summary) if compared else [])
    tables = study_tables(studied)
    if found.chosen:
        from gridworth.studies.expansion.expand import add_chosen  # which loads Pyomo

        add_chosen(opened, found.chosen, summary["plans"], summary["runs"], tables)
        require_sound(check_choices(opened, summary))
    return saved(result_of(summary, tables.at_hand | backcast.tables, opened, tables.later), out)
