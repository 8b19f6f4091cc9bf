"""The shape of each command's summary, which `--json` prints and summary.json holds.

The docstrings are its reference page. A key that ends in `_se` needs none: it is the standard error of the key before.
A result of an earlier release lacks the keys that were added since, so whatever reads a saved one must allow for that.
"""

from gridworth.results.schema.adequacy import AdequacySummary
from gridworth.results.schema.backcast import BackcastSummary
from gridworth.results.schema.expand import ExpandSummary
from gridworth.results.schema.filing import BlocksSummary
from gridworth.results.schema.runs import DispatchSummary
from gridworth.results.schema.study import StudySummary
from gridworth.results.schema.tools import (
    AuditSummary,
    CheckSummary,
    DiffSummary,
    HedgeSummary,
    ImportSummary,
    InitSummary,
    ReportSummary,
    SeriesSummary,
    StoreSummary,
)
from gridworth.results.schema.valuation import ValueSummary
from gridworth.results.schema.variants import SensitivitySummary, SweepSummary

# Of the commands that have `--out`.
SavedSummary = (
    StudySummary
    | ExpandSummary
    | DispatchSummary
    | AdequacySummary
    | ValueSummary
    | SweepSummary
    | SensitivitySummary
    | BlocksSummary
    | BackcastSummary
)
Summary = (
    SavedSummary
    | CheckSummary
    | AuditSummary
    | DiffSummary
    | HedgeSummary
    | SeriesSummary
    | ImportSummary
    | InitSummary
    | ReportSummary
    | StoreSummary
)
