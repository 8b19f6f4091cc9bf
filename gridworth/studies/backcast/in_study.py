"""The backcast that a study shows beside its value."""

from dataclasses import dataclass, field

import pandas as pd

from gridworth.execution.runner import Runner
from gridworth.execution.simulation_tasks import audited_run
from gridworth.results.header import plan_year
from gridworth.results.layout import BACKCAST_FOLDER
from gridworth.results.run_summary import run_summary
from gridworth.results.run_tables import run_tables
from gridworth.results.schema.backcast import StudyBackcast
from gridworth.studies.backcast import comparison
from systems.case import Case
from systems.result_warning import ResultWarning, warning


@dataclass(frozen=True)
class BackcastOfStudy:
    summary: StudyBackcast | None = None
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    warnings: list[ResultWarning] = field(default_factory=list)


def backcast_of_study(case: Case, span: range, exact: bool, runner: Runner) -> BackcastOfStudy:
    """Over the study's own hours, so that its run is as a rule one that the study has made."""
    if not comparison.has_record_in(case, span):
        fitted = (
            f" These inputs were fitted to it: {', '.join(keys)}." if (keys := case.settings.backcast.fitted) else ""
        )
        message = f"The study has no backcast, since no record covers its hours.{fitted}"
        return BackcastOfStudy(warnings=[warning("no_backcast", message, fitted=keys)] if case.records or keys else [])
    grid = comparison.recorded_grid(case)
    run = audited_run(runner, "Backcast", comparison.backcast_job(grid, span, exact))
    compared = comparison.compare_with_record(grid, comparison.as_simulated(run))
    tables = compared.tables | run_tables(run, grid.fleet)
    return BackcastOfStudy(
        {**compared.summary, **plan_year(grid), "run": run_summary(run)},
        {BACKCAST_FOLDER + name: table for name, table in tables.items()},
        list(comparison.record_warnings(grid, compared.summary)),
    )
