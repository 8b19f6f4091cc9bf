"""`import_case`: a case from another tool's files."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

import numpy as np

from gridworth.api.arguments import Location, open_case
from gridworth.result import Result, result_of
from gridworth.results.header import (
    header,
    input_warnings,
)
from gridworth.results.new_case_folder import check_free, write_new
from gridworth.results.schema.tools import (
    ImportSummary,
)
from gridworth.studies.case_contents import case_contents
from systems.files.writing import temporary_copy
from systems.importers import matpower, pglib_uc, pypsa, rts_gmlc, switch
from systems.importers.draft import Draft
from systems.importers.writer import case_files
from systems.problems import InputError, Problem, refusal, suggest
from valuation.valued_case import ValuedCase

READERS: dict[str, Callable[[Path], Draft]] = {
    "rts-gmlc": rts_gmlc.read,
    "pglib-uc": pglib_uc.read,
    "matpower": matpower.read,
    "pypsa": pypsa.read,
    "switch": switch.read,
}


def import_case(
    format: str,
    source: Location,
    dest: Location,
    *,
    year: int | None = None,
    real_time: bool = False,
    candidates: bool = False,
) -> Result:
    """Writes a checked case to a new or empty folder, and lists what was not carried over.

    `year` is for Switch. `real_time` is for RTS-GMLC, whose day-ahead series then become forecasts.
    `candidates` is for Switch and PyPSA, and carries what they may build into a case for `expand`.
    """
    if format not in READERS:
        fix = suggest(format, READERS, f"choose from: {', '.join(READERS)}")
        raise refusal("FORMAT", f"there is no format '{format}'", fix)
    if year is not None and format != "switch":
        raise refusal("--year", f"{format} has no years to choose from", "leave the option out")
    if real_time and format != "rts-gmlc":
        raise refusal("--real-time", f"{format} has no real-time series", "leave the option out")
    if candidates and format not in ("switch", "pypsa"):
        raise refusal("--candidates", f"{format} has no candidates to build", "leave the option out")
    with_options = {
        "switch": partial(switch.read, year=year, candidates=candidates),
        "pypsa": partial(pypsa.read, candidates=candidates),
        "rts-gmlc": partial(rts_gmlc.read, real_time=real_time),
    }
    folder = Path(dest)
    check_free(folder)
    try:
        with np.errstate(all="ignore"):  # a figure that overflows is refused by the check below
            draft = (READERS | with_options)[format](Path(source))
        draft.list_unread()
    except OSError as error:
        raise refusal(source, f"it cannot be read ({error.strerror})", "check its name and permissions") from None
    if candidates and not draft.tables["candidates"]:
        draft.assumptions.add("No candidate is carried, so expand has nothing to choose")
    files = case_files(draft)
    checked = _checked(draft, files, source)
    check_free(folder)
    write_new(folder, files)

    summary: ImportSummary = {
        "command": "import",
        "case": checked.settings.name,
        **header(input_warnings(checked)),
        "currency": checked.settings.currency,
        "synthetic": checked.settings.synthetic or None,
        **case_contents(checked, checked.system),
        "source_format": format,
        "source": str(source),
        "folder": str(dest),
        "files": list(files),
        "rows": {table: len(rows) for table, rows in sorted(draft.tables.items()) if rows},
        "not_carried": draft.not_carried.lines(),
        "assumptions": draft.assumptions.lines(),
    }
    return result_of(summary)


def _checked(draft: Draft, files: Mapping[str, bytes], source: Location) -> ValuedCase:
    """The case is tried out of sight, so that one which would not run is never written."""
    with temporary_copy(files) as trial:
        try:
            return open_case(trial, (), "check")
        except InputError as error:
            raise InputError(_traced(problem, draft, source) for problem in error.problems) from None


def _traced(problem: Problem, draft: Draft, source: Location) -> Problem:
    """The user never sees the refused case, so its rows are called by their names in the source."""
    table = Path(problem.file).stem
    rows, at = draft.tables.get(table, []), (problem.row or 0) - 2
    what = f"'{next(iter(rows[at].values()))}' in {table}" if 0 <= at < len(rows) else table
    place = f"the {problem.column} of {what}" if problem.column else what
    message = f"once converted, {place} is unsound: {problem.message}"
    return Problem(str(source), None, None, message, f"correct the source ({problem.fix})")
