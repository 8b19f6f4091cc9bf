"""The summary of `expand`."""

from typing import Literal

from gridworth.results.schema.chosen_plan import ExpandedPlanSummary
from gridworth.results.schema.header import SavedHeader
from gridworth.results.schema.runs import RunSummary
from gridworth.results.schema.study import ComparisonSummary


class ExpandSummary(SavedHeader):
    """Each plan's least-cost builds, and what it then costs."""

    command: Literal["expand"]
    without_fleet: bool
    "Whether `--without-fleet` was given."
    exact: bool
    "Whether `--exact` was given."
    years_simulated: float
    "The hours of each run, in years."
    plans: dict[str, ExpandedPlanSummary]
    "By plan."
    comparison: ComparisonSummary
    "The plans' costs as simulated."
    runs: dict[str, RunSummary]
    "By each run's folder, such as `lng/2030/with`."
