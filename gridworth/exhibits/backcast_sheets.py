"""A backcast in a workbook, with each error as a formula."""

from collections.abc import Mapping

import pandas as pd

from gridworth.exhibits import backcast_text as words
from gridworth.exhibits.backcast_text import BackcastView
from gridworth.results.schema.backcast import AgainstRecord
from valuation.sheets.book import Book, Sheet

NOTE = "Grey cells are simulated or recorded. The error is simulated less recorded, over the size of the recorded."
PLAIN = {"record_mean_day": "Mean day", "record_duration": "Duration", "record_by_hour": "Record by hour"}


def add_backcast(book: Book, sheet: Sheet, view: BackcastView) -> None:
    """The totals and what is said of them go in `sheet`, and the months in one of their own."""
    months = book.sheet("Record by month", "Against the record, by month", NOTE)
    for page in (sheet, months):
        page.row("Record", ["Period", "Unit", "Simulated", "Recorded", "Error", "Shows"], "head")
    for label, own in view.rows:
        parts: dict[str, AgainstRecord] = {"all": own}
        parts |= {"seen by the fit": own["seen"], "not seen": own["unseen"]} if own["basis"] == "fitted" else {}
        for period, one in parts.items():
            _row(sheet, label, period, own["unit"], one)
        sheet.put(sheet.next_row - len(parts), 6, words.BASES[own["basis"]] if own["hours"] else own["note"], "note")
        if "starts" in own:
            _row(sheet, label, "all", "starts", own["starts"])
            _row(sheet, label, "all", "hours on", own["hours_on"])
        for period, one in own["months"].items():
            _row(months, label, period, own["unit"], one)
    sheet.next_row += 1
    settings = [f"Fitted setting: {setting}" for setting in (view.fit["settings"] if view.fit else ())]
    causes = [f"Likely cause: {one['message']} {' '.join(one['settings'])}".strip() for one in view.figures["causes"]]
    for line in (*words.fitted_inputs(view), *words.gains(view), *settings, *causes):
        sheet.row(line, style="note")


def plain_backcast_tables(view: BackcastView, tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    named = PLAIN | {"fit_runs": "Fit runs"}
    return {title: tables[view.folder + stem] for stem, title in named.items() if view.folder + stem in tables}


def _row(sheet: Sheet, label: str, period: str, unit: str, one: AgainstRecord) -> None:
    at = sheet.next_row
    sheet.row(label, [period, unit], "label")
    if one["simulated"] is not None and one["recorded"] is not None:
        ours, theirs = sheet.put(at, 3, one["simulated"], "simulated"), sheet.put(at, 4, one["recorded"], "simulated")
        if one["recorded"]:
            sheet.put(at, 5, (ours - theirs) / theirs if one["recorded"] > 0 else (theirs - ours) / theirs, "percent")
