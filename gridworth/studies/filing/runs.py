"""A filing's runs, and what is kept of them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial

import pandas as pd

from dispatch.simulation import AuditedRun, Job
from dispatch.warnings import run_warnings
from gridworth.execution.runner import Runner
from gridworth.execution.simulation_tasks import audited_run, dispatch_task
from gridworth.results.lazy_tables import Fetch
from gridworth.results.run_summary import run_summary
from gridworth.results.run_tables import run_tables, unrounded_tables
from gridworth.results.schema.filing import Filing
from gridworth.results.schema.runs import RunSummary
from gridworth.studies.filing.figures import CostedRun
from gridworth.studies.filing.filing import filing_of
from gridworth.studies.filing.ledger import LEDGER, ledger
from gridworth.studies.filing.scope import FiledYear, Level, Scope
from systems.result_warning import ResultWarning


@dataclass
class FiledRuns:
    """What is kept of the runs. Their schedules stay in the run cache."""

    summaries: dict[str, RunSummary] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    later: dict[str, Fetch] = field(default_factory=dict)
    warnings: dict[tuple[str, int], list[ResultWarning]] = field(default_factory=dict)  # of each grid that buys nothing


def run_filing(scope: Scope, span: range, exact: bool, runner: Runner) -> tuple[Filing, FiledRuns]:
    levels = (level for one in scope.years for level in one.levels(scope.block_mw))
    runner.complete(dispatch_task(level.label, Job(level.system, span, exact)) for level in levels)
    kept = FiledRuns()

    def costed(one: FiledYear, level: Level) -> CostedRun:
        fetch = partial(audited_run, runner, level.label, Job(level.system, span, exact))
        run = fetch()
        kept.summaries[level.folder] = run_summary(run)
        kept.tables[f"{level.folder}/{LEDGER}"] = costs = ledger(run.system, run.run.schedule)
        kept.tables[f"{level.folder}/windows"] = run.run.windows
        if scope.case.settings.blocks.save_schedules:
            names = [name for name in unrounded_tables(run, ()) if name != "windows"]
            later = partial(_schedule_tables, fetch, level.folder, one.grid.fleet)
            kept.later |= {f"{level.folder}/{name}": later for name in names}
        if (one.plan, one.year) not in kept.warnings:
            kept.warnings[one.plan, one.year] = list(run_warnings(run, scope.case.currency))
        return CostedRun(level.blocks, run.totals, costs, run.run.windows["gap_usd"].to_numpy())

    return filing_of(scope, costed), kept


def _schedule_tables(fetch: Callable[[], AuditedRun], folder: str, fleet: Iterable[str]) -> dict[str, pd.DataFrame]:
    return {f"{folder}/{name}": table for name, table in run_tables(fetch(), tuple(fleet)).items()}
