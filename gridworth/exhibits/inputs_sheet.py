"""The sheet of inputs: those that the formulas read, each in a named cell, and then the rest."""

import re

from gridworth.exhibits.chosen_index import chosen_views
from gridworth.exhibits.summary_figures import is_simulated, plan_year_of
from gridworth.results.result_data import ResultData
from gridworth.results.schema import SavedSummary
from valuation.sheets.book import TABLE_ROW, Book, Sheet

LIVE, REPRICES = "Change it here", "Needs a new simulation. A change here only re-prices the same dispatch"
SIMULATED, RERUN = "Needs a new simulation", "Change it in the case and run again. No new simulation is needed"
# Keys that no dispatch or adequacy run reads.
UNSIMULATED = re.compile(
    r"(valuation|sensitivity|sharing|record|planning\.(risk|break_even_fuel|voll_usd_per_mwh|renewable_target)"
    r"|name|format|currency|synthetic)\b"
)
# A plan's grid follows these.
ESCALATION = re.compile(r"valuation(\.hawaii)?\.(degradation|inflation|(fuel|om|co2)_escalation)")
# The choice of builds follows these, which no dispatch reads.
CHOOSING = re.compile(
    r"valuation(\.hawaii)?\.(discount_rate|dollar_year|inflation|co2_usd_per_t|methane_gwp|emissions)\b"
    r"|planning\.(voll_usd_per_mwh|renewable_target)\b|fuels\..*_kg_per_mmbtu$"
)
REBUILDS = "May change what is built. A change here only re-prices the same builds and dispatch"


def inputs_sheet(book: Book, result: ResultData[SavedSummary]) -> tuple[Sheet, dict[str, str]]:
    """And the cell that each name stands for."""
    s, settings, sheet, names = result.summary, result.tables["settings"].fillna(""), Sheet("Inputs"), {}
    has_plans = "planning.years" in settings.index and s["command"] != "value"
    has_runs, grid, has_choices = is_simulated(s), plan_year_of(s), bool(chosen_views(result))

    def moves_builds(key: str) -> bool:
        return has_choices and bool(CHOOSING.match(key))

    def moves_grid(key: str) -> bool:
        is_followed = moves_builds(key) or (has_plans and bool(ESCALATION.fullmatch(key)))
        return has_runs and (is_followed or not UNSIMULATED.match(key))

    def source(key: str) -> str:
        parents = (key.rsplit(".", depth)[0] for depth in range(key.count(".") + 1))
        row = next((settings.loc[parent] for parent in parents if parent in settings.index), None)
        if row is None:
            year = f", as plan {grid['plan']} has it in {grid['year']}" if "year" in grid else ""
            return f"the table of fuels{year}" if key.startswith("fuels.") else "default"
        file = f", which names {row['value']}" * (row["value"].startswith('"') and key in book.inputs)
        return f"{row['source']}{file}. {row['note']}".strip(". ")

    sheet.put(0, 0, "Inputs", "title")
    sheet.put(1, 0, "Yellow cells feed the formulas. Rates are fractions. What is not valued here stays so.", "note")
    sheet.next_row = TABLE_ROW
    sheet.row("Key", ["Value", "To change it", "Name", "Source"], "head")
    for one in sorted(book.inputs.values(), key=lambda one: (one.key.count("."), one.needs_simulation)):
        row, status = (
            sheet.next_row,
            REPRICES if one.needs_simulation or (has_plans and ESCALATION.fullmatch(one.key)) else LIVE,
        )
        status = REBUILDS if moves_builds(one.key) else book.caveats.get(one.key, status)
        sheet.row(one.key, ["", status, one.name, source(one.key)], "label")
        sheet.put(row, 1, one.value, "input" if status == LIVE else "needs_rerun")
        names[one.name] = f"=Inputs!$B${row + 1}"
    sheet.next_row += 1
    sheet.row("Not in the formulas", ["", "", "", ""], "head")
    for key, value in settings["value"].items():
        if not any(f"{used}.".startswith(f"{key}.") for used in book.inputs):
            sheet.row(str(key), [value, SIMULATED if moves_grid(str(key)) else RERUN, "", source(str(key))], "label")
    for name in result._inputs if has_runs else ():
        if name.endswith((".csv", ".xlsx")):
            sheet.row(name, ["a table", SIMULATED, "", "a copy is in the folder inputs"], "label")
    return sheet, names
