"""`dispatch`: one grid, as it runs."""

from datetime import date

from dispatch.avoided import forecast_cost
from dispatch.scenarios import dispatch_scenarios
from dispatch.simulation import Job
from dispatch.warnings import run_warnings
from gridworth.api.arguments import (
    Location,
    Overrides,
    check_room_for_runs,
    hours_of,
    in_year,
    open_case,
    require_fleet,
    saved,
)
from gridworth.execution.runner import Progress, Runner
from gridworth.execution.simulation_tasks import audited_run
from gridworth.result import Result, result_of
from gridworth.results.header import plan_year, saved_header
from gridworth.results.run_summary import run_summary
from gridworth.results.run_tables import run_tables
from gridworth.results.schema.runs import DispatchSummary, WithForesight
from gridworth.studies.assumption_warnings import uncertainty_warnings
from gridworth.studies.unchosen import unchosen_warnings


def dispatch(
    case: Location,
    *,
    overrides: Overrides = (),
    plan: str | None = None,
    year: int | None = None,
    without_fleet: bool = False,
    start: date | str | None = None,
    days: int | None = None,
    exact: bool = False,
    out: Location | None = None,
    only_read: bool = False,
    progress: Progress | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Result:
    """Commits and dispatches the grid hour by hour, and audits the schedule."""
    opened = in_year(open_case(case, overrides, "dispatch", out, only_read), plan, year)
    require_fleet(opened, without_fleet)
    span, (system, foreseen) = hours_of(opened, start, days), dispatch_scenarios(opened, without_fleet)
    work = {"Without the fleet" if without_fleet else "Dispatch": Job(system, span, exact)}
    work |= {"With foresight": Job(foreseen, span, exact)} if foreseen else {}
    check_room_for_runs(out, opened, len(span) * len(work))
    with Runner(jobs, scheduler, progress) as runner:
        # One after the other, so that a quick run starts no worker.
        run, *others = (audited_run(runner, label, job) for label, job in work.items())
    tables, compared = run_tables(run, opened.fleet), WithForesight()
    for foresight in others:
        compared = {"forecast_error": forecast_cost(run, foresight), "foresight": run_summary(foresight)}
        tables |= {f"foresight/{name}": table for name, table in run_tables(foresight, opened.fleet).items()}
    warnings = [*unchosen_warnings(opened), *uncertainty_warnings(opened, 1), *run_warnings(run, opened.currency)]
    options = {"plan": plan, "year": year, "without_fleet": without_fleet, "start": start, "days": days, "exact": exact}
    summary: DispatchSummary = {
        "command": "dispatch",
        **saved_header(opened, warnings, options),
        **plan_year(opened),
        "without_fleet": without_fleet,
        "exact": exact,
        **run_summary(run),
        **compared,
    }
    return saved(result_of(summary, tables, opened), out)
