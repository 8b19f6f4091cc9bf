"""`diff`: which inputs differ between two saved results, and how far each figure moved."""

from pathlib import Path

import pandas as pd

from gridworth.api.arguments import Location, open_saved_case
from gridworth.result import Result, result_of
from gridworth.result_audit.release_0_1 import is_first_edition
from gridworth.result_diff.figures import currency_warnings, figure_changes
from gridworth.result_diff.inputs import input_changes
from gridworth.results.header import header
from gridworth.results.loading import load_of_case
from gridworth.results.result_data import ResultData
from gridworth.results.schema import SavedSummary
from systems.edition import reading_rules
from systems.reading.case_draft import Purpose
from valuation.valued_case import ValuedCase


def diff(a: Location, b: Location) -> Result:
    """Lists the inputs that differ between two saved results, and how far each figure moved from `a` to `b`.

    A figure that only one of them has is listed with no change. So is an amount of money, if their currencies
    differ.
    """
    results = [load_of_case(Path(folder)) for folder in (a, b)]
    cases = [_case_of(Path(folder), result) for folder, result in zip((a, b), results, strict=True)]
    inputs, moved = input_changes(results, cases), figure_changes(results)
    tables = {
        "inputs": pd.DataFrame(inputs, columns=["input", "a", "b"]).set_index("input"),
        "figures": pd.DataFrame(moved, columns=["of", "figure", "a", "b", "change"]).set_index("of"),
    }
    return result_of(
        {
            "command": "diff",
            **header(currency_warnings(results)),
            "a": str(a),
            "b": str(b),
            "inputs": inputs,
            "figures": moved,
        },
        tables,
    )


def _case_of(folder: Path, result: ResultData[SavedSummary]) -> ValuedCase:
    with reading_rules(first_edition=is_first_edition(result.summary)):
        return open_saved_case(folder, result.summary["overrides"], _purpose(result))


def _purpose(result: ResultData[SavedSummary]) -> Purpose:
    """One that asks no more of the case than its command did."""
    command = result.summary["command"]
    match command:
        case "adequacy" | "dispatch" | "expand" | "blocks":
            return command
        case "backcast":
            return "dispatch"
    return "value"
