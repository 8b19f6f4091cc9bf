"""`blocks`: avoided energy cost by level of purchase, as a utility files it."""

from datetime import date

from gridworth.api.arguments import (
    Location,
    Overrides,
    check_room_for_runs,
    hours_of,
    open_case,
    override_list,
    plan_named,
    saved,
)
from gridworth.execution.runner import Progress, Runner
from gridworth.result import Result, result_of
from gridworth.result_audit.filing import check_adding_up
from gridworth.result_audit.findings import require_sound
from gridworth.results.header import saved_header
from gridworth.results.schema.filing import BlocksSummary
from gridworth.studies.filing.filing import filing_tables
from gridworth.studies.filing.runs import run_filing
from gridworth.studies.filing.scope import scope_of
from gridworth.studies.filing.warnings import filing_warnings


def blocks(
    case: Location,
    *,
    block_mw: float | None = None,
    count: int | None = None,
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
    """Finds the energy cost that each of `count` flat purchases of `block_mw` avoids, by year and period.

    It covers each plan, or `plan` alone, and lists its additions and retirements. Both sizes default to `[blocks]`.
    """
    sizes = {key: given for key, given in (("blocks.block_mw", block_mw), ("blocks.count", count)) if given is not None}
    opened = open_case(case, [*override_list(overrides), *override_list(sizes)], "blocks", out, only_read)
    plans = list((opened.plans or {}).values()) if plan is None else [plan_named(opened, plan)]
    scope, span, keys = scope_of(opened, plans), hours_of(opened, start, days), opened.settings.blocks
    check_room_for_runs(out, opened, len(span) * len(scope.years) * (keys.count + 1) * keys.save_schedules)
    with Runner(jobs, scheduler, progress) as runner:
        filing, runs = run_filing(scope, span, exact, runner)
    options = {"plan": plan, "start": start, "days": days, "exact": exact}
    summary: BlocksSummary = {
        "command": "blocks",
        **saved_header(opened, filing_warnings(scope, span, filing, runs.warnings), options),
        "exact": exact,
        **filing,
        "runs": runs.summaries,
    }
    require_sound(check_adding_up(summary))
    return saved(result_of(summary, filing_tables(filing) | runs.tables, opened, runs.later), out)
