"""`expand`: each plan's least-cost builds."""

from datetime import date

from gridworth.api.arguments import (
    Location,
    Overrides,
    check_room_for_runs,
    hours_of,
    open_case,
    plan_named,
    require_fleet,
    saved,
)
from gridworth.execution.process import import_pyomo
from gridworth.execution.runner import Progress, Runner
from gridworth.result import Result, result_of
from gridworth.result_audit.choices import check_choices
from gridworth.result_audit.findings import require_sound
from gridworth.results.header import saved_header
from gridworth.results.schema.expand import ExpandSummary
from gridworth.studies.summaries import comparison_summary
from systems.problems import refusal
from systems.result_warning import warning
from systems.system import years_spanned


def expand(
    case: Location,
    *,
    overrides: Overrides = (),
    plan: str | None = None,
    without_fleet: bool = False,
    start: date | str | None = None,
    days: int | None = None,
    exact: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    out: Location | None = None,
    only_read: bool = False,
    progress: Progress | None = None,
) -> Result:
    """Chooses the least-cost builds of each plan, or of `plan` alone, and checks them by unit commitment and adequacy.

    The table `changes` is the case's `changes.csv` with the chosen rows added. A plan with no candidates is costed as
    it is written. Raises `InputError` if a target is out of reach.
    """
    opened = open_case(case, overrides, "expand", out, only_read)
    require_fleet(opened, without_fleet)
    plans = list((opened.plans or {}).values()) if plan is None else [plan_named(opened, plan)]
    is_written = not any(one.offers for one in plans)
    if is_written and not any(one.written for one in plans):
        whose = "the case has nothing" if plan is None else f"plan '{plan}' has nothing"
        raise refusal(
            opened.case_tables.tables.candidates.file, f"{whose} to choose from", "list there what may be built"
        )
    message = "There are no candidates, so nothing is chosen. Each plan builds only what changes.csv gives it."
    said = [warning("nothing_to_choose", message)] * is_written
    span = hours_of(opened, start, days)
    check_room_for_runs(out, opened, len(span) * sum(2 * len(one.simulated) for one in plans))
    import_pyomo()
    from gridworth.studies.expansion.expand import expansion_tables, run_expansion  # which loads Pyomo

    with Runner(jobs, scheduler, progress) as runner:
        found = run_expansion(opened, plans, without_fleet, span, exact, runner)
    options = {"plan": plan, "without_fleet": without_fleet, "start": start, "days": days, "exact": exact}
    runs, tables = expansion_tables(opened, found)
    summary: ExpandSummary = {
        "command": "expand",
        **saved_header(opened, [*said, *found.warnings], options),
        "without_fleet": without_fleet,
        "exact": exact,
        "years_simulated": years_spanned(opened.system.times[span.start : span.stop]),
        "plans": found.summaries,
        "comparison": comparison_summary(found.comparison),
        "runs": runs,
    }
    require_sound(check_choices(opened, summary))
    return saved(result_of(summary, tables.at_hand, opened, tables.later), out)
