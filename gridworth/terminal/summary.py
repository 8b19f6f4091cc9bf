"""Which view closes each command, and what is said around it."""

from collections.abc import Mapping
from typing import assert_never

import pandas as pd
from rich.console import Console

from gridworth.exhibits.chosen_index import ChosenView, chosen_views
from gridworth.exhibits.result_index import with_exhibits
from gridworth.exhibits.summary_figures import currency_in, plan_year_of
from gridworth.exhibits.warning_rank import CORRECTED
from gridworth.results.result_data import ResultData
from gridworth.results.schema import Summary
from gridworth.terminal.adequacy import show_adequacy
from gridworth.terminal.backcast import show_backcast, show_beside_value
from gridworth.terminal.diff import show_diff
from gridworth.terminal.files import show_series
from gridworth.terminal.filing import show_filing
from gridworth.terminal.folders import show_audit, show_check, show_init, show_report, show_store
from gridworth.terminal.importing import show_import
from gridworth.terminal.plans import show_expansion, show_plans
from gridworth.terminal.printing import say
from gridworth.terminal.runs import show_dispatch, show_study
from gridworth.terminal.sweep import show_sweep
from gridworth.terminal.values import show_hedge, show_sensitivity, show_values

MOST_CORRECTIONS = 3


def show(result: ResultData[Summary], to: Console) -> None:
    s = result.summary
    if title := _title(s):
        say(to, title, "bold")
    if (saved := with_exhibits(result)) and "year" in (grid := plan_year_of(saved.summary)):
        say(to, f"The grid is plan {grid['plan']}'s in {grid['year']}, on the case's own dates.")
    _show_figures(s, result.tables, chosen_views(saved) if saved else [], to)
    if s["command"] == "study":
        show_beside_value(s, to)
    for warning in _warnings(s):
        say(to, f"Warning: {warning}", "yellow")


def _warnings(s: Summary) -> list[str]:
    """A long run of corrections would bury the others."""
    corrections = {one["message"] for one in s.get("warning_details", ()) if one["code"] == CORRECTED}
    if len(corrections) <= MOST_CORRECTIONS:
        return s["warnings"]
    counted = f"The dispatch led to {len(corrections)} corrections of the builds. The report and --json list them."
    return [*(message for message in s["warnings"] if message not in corrections), counted]


def _title(s: Summary) -> str:
    match s["command"]:
        case "dispatch" | "adequacy" | "expand":
            return s["case"] + ", without the fleet" * s["without_fleet"]
        case "study" | "value" | "sweep" | "blocks" | "backcast" | "sensitivity" | "check" | "audit" | "import":
            return s["case"]
    return ""


def _show_figures(s: Summary, tables: Mapping[str, pd.DataFrame], chosen: list[ChosenView], to: Console) -> None:
    match s["command"]:
        case "study" if "comparison" in s:
            show_plans(s, chosen, to)
        case "expand":
            show_expansion(s, chosen, to)
        case "value":
            show_values(s, None, tables, currency_in(s), to)
        case "study":
            show_study(s, tables, to)
        case "dispatch":
            show_dispatch(s, tables, to)
        case "adequacy":
            show_adequacy(s, tables, to)
        case "sweep":
            show_sweep(s, to)
        case "backcast":
            show_backcast(s, to)
        case "blocks":
            show_filing(s, to)
        case "sensitivity":
            show_sensitivity(s, to)
        case "audit":
            show_audit(s, to)
        case "check":
            show_check(s, to)
        case "diff":
            show_diff(s, to)
        case "hedge":
            show_hedge(s, to)
        case "import":
            show_import(s, to)
        case "init":
            show_init(s, to)
        case "report":
            show_report(s, to)
        case "series":
            show_series(s, to)
        case "store":
            show_store(s, to)
        case _:
            assert_never(s)
