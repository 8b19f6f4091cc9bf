"""`backcast`: the case against the record of what really happened."""

import math
from collections.abc import Mapping, Sequence
from datetime import date

from dispatch.simulation import AuditedRun
from dispatch.warnings import run_warnings
from gridworth.api.arguments import (
    Location,
    Overrides,
    check_room_for_runs,
    hours_of,
    open_variant,
    open_whole,
    override_list,
    saved,
    to_save,
)
from gridworth.execution.runner import Progress, Runner
from gridworth.execution.simulation_tasks import audited_run, dispatch_task
from gridworth.result import Result, result_of
from gridworth.results.header import plan_year, saved_header
from gridworth.results.run_summary import run_summary
from gridworth.results.run_tables import run_tables
from gridworth.results.schema.backcast import BackcastSummary, WithFit
from gridworth.studies.assumption_warnings import uncertainty_warnings
from gridworth.studies.backcast.comparison import (
    as_simulated,
    backcast_job,
    compare_with_record,
    record_warnings,
    recorded_grid,
    require_record,
)
from gridworth.studies.backcast.fit import Values, checked_ranges, fit_inputs, fit_warnings, fitted_span
from gridworth.studies.unchosen import unchosen_warnings
from systems.problems import refusal
from valuation.valued_case import ValuedCase

Bounds = Mapping[str, Sequence[float]]
MOST_FITTED = 6


def backcast(
    case: Location,
    *,
    fit: Bounds | Sequence[str] = (),
    fit_days: int | None = None,
    overrides: Overrides = (),
    start: date | str | None = None,
    days: int | None = None,
    exact: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    out: Location | None = None,
    only_read: bool = False,
    progress: Progress | None = None,
) -> Result:
    """Runs the grid, and sets the run against each `[record]` of the case.

    `fit` gives keys with their lowest and highest values, as `{"load.scale": (0.9, 1.1)}` or `["load.scale=0.9..1.1"]`.
    They are fitted to the first `fit_days` of the record, by default half, and the result is of the fitted case.
    """
    given = open_whole(case, overrides, "dispatch", out, only_read)
    bounds = _bounds(fit or given.settings.backcast.fit, "--fit" if fit else "backcast.fit")
    if fit_days is not None and not bounds:
        raise refusal("--fit-days", "nothing is to be fitted", "give --fit too, or leave this out")
    span = hours_of(given, start, days)
    require_record(given, span)
    check_room_for_runs(out, given, len(span))

    def open_with(values: Values | Sequence[str]) -> ValuedCase:
        return open_variant(case, given, values, "dispatch", by_user=bool(fit))

    with Runner(jobs, scheduler, progress) as runner:
        opened, found, settings = given, None, list[str]()
        if bounds:
            seen = fitted_span(given, span, fit_days)
            found = fit_inputs(checked_ranges(bounds, open_with), open_with, seen, exact, runner)
            first, last = (given.system.times[hour].date() for hour in (seen[0], seen[-1]))
            settings = _settings(given, found.values, first, last)
            opened = open_with(settings)
        grid = recorded_grid(to_save([(opened, "dispatch")], out)[0])
        grids = {"Backcast": grid} | ({"Unfitted": recorded_grid(given)} if found else {})
        run, *unfitted = _runs(grids, span, exact, runner)
    compared = compare_with_record(grid, as_simulated(run))
    warnings = [*record_warnings(grid, compared.summary), *(fit_warnings(found) if found else ())]
    warnings += [*unchosen_warnings(grid), *uncertainty_warnings(grid, 1), *run_warnings(run, grid.currency)]
    options = {"fit": bounds if fit else None, "fit_days": fit_days, "start": start, "days": days, "exact": exact}
    tables, fitted = compared.tables | run_tables(run, grid.fleet), WithFit()
    if found:
        before = compare_with_record(grid, as_simulated(unfitted[0])).summary
        fitted["fit"] = {
            "inputs": found.inputs,
            "settings": settings,
            "first_day": str(first),
            "last_day": str(last),
            "runs": len(found.runs),
            "unfitted": before["record"],
        }
        tables["fit_runs"] = found.runs
    summary: BackcastSummary = {
        "command": "backcast",
        **saved_header(grid, warnings, options),
        **plan_year(grid),
        "exact": exact,
        **compared.summary,
        **run_summary(run),
        **fitted,
    }
    return saved(result_of(summary, tables, grid), out)


def _runs(grids: Mapping[str, ValuedCase], span: range, exact: bool, runner: Runner) -> list[AuditedRun]:
    jobs = {label: backcast_job(grid, span, exact) for label, grid in grids.items()}
    runner.complete(dispatch_task(label, job) for label, job in jobs.items())
    return [audited_run(runner, label, job) for label, job in jobs.items()]


def _settings(given: ValuedCase, values: Values, first: date, last: date) -> list[str]:
    """The values, and the keys that mark them as fitted. What an earlier fit saw stays seen."""
    before = given.settings.backcast
    if before.fitted:
        first = min(first, before.fitted_start or given.system.times[0].date())
        last = max(last, before.fitted_end or given.system.times[-1].date())
    # As one text, which a shell passes on whole. It would strip a list's quotes and split it.
    marks = override_list({"backcast.fitted": "; ".join(dict.fromkeys([*before.fitted, *values]))})
    marks += [f"backcast.fitted_start={first}", f"backcast.fitted_end={last}"]
    return override_list(values) + marks * bool(values)


def _bounds(fit: Bounds | Sequence[str], source: str) -> dict[str, tuple[float, float]]:
    usage = "write it as --fit load.scale=0.9..1.1, with the lower value first"
    if isinstance(fit, Mapping):
        listed: list[tuple[str, Sequence[object]]] = list(fit.items())
    else:
        texts = [text.rpartition("=") for text in ([fit] if isinstance(fit, str) else fit)]
        listed = [(key.strip(), ends.split("..")) for key, _, ends in texts]
    bounds = {}
    for key, ends in listed:
        try:
            low, high = (float(str(end)) for end in ends)
        except (TypeError, ValueError):
            low = high = math.nan
        if not (key and -math.inf < low < high < math.inf):
            raise refusal(source, f"'{key or '..'.join(map(str, ends))}' needs a key and two numbers", usage)
        if key.partition(".")[0] in ("record", "backcast") or key in bounds:
            message = f"{key} is given twice" if key in bounds else f"{key} would change the record, and not the model"
            raise refusal(source, message, "leave it out")
        bounds[key] = low, high
    if len(bounds) > MOST_FITTED:
        raise refusal(source, f"{len(bounds)} inputs could be fitted to any record", f"give at most {MOST_FITTED}")
    return bounds
