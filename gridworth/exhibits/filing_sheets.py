"""A filing as a workbook, whose prices are formulas on the simulated costs."""

from collections.abc import Mapping

import pandas as pd

from gridworth.exhibits.filing_text import (
    ALL_HOURS,
    METHOD,
    by_block,
    dollars,
    of_plan,
    period_names,
    plans_of,
    sentences,
)
from gridworth.exhibits.formula_checks import checked
from gridworth.exhibits.summary_figures import currency_in
from gridworth.results.schema.filing import BlockCost, BlockPeriod, BlocksSummary, BlockTotal
from valuation.sheets.book import Book, Sheet
from valuation.sheets.terms import Term, total

LABELS = ("Year", "Block", "Period", "From, MW", "To, MW", "Hours", "MWh bought")
COSTS = ("Cost before", "Cost after", "Fuel and O&M", "Starts", "Take-or-pay", "Moved by storage", "Saving")
GAPS = ("Gap before", "Gap after")


def filing_book(
    s: BlocksSummary, tables: Mapping[str, pd.DataFrame]
) -> tuple[Book, dict[str, tuple[str, pd.DataFrame]]]:
    """And the tables that are written as plain values, with their titles, by their sheets' names."""
    book, money = Book(currency_in(s)), currency_in(s)
    summary = book.sheet("Summary", s["case"], f"Avoided energy cost in {money.kwh_unit}, in {dollars(s)}.")
    note = "Grey cells are simulated. A block's periods add up to its saving in all hours."
    work = book.sheet("Blocks", "What each block saves", note)
    amounts = (f"{name}, {money}" for name in (*COSTS, *GAPS))
    work.row("Plan", [*LABELS, *amounts, money.kwh_unit, "Low", "High"], "head")
    names = [*period_names(s), ALL_HOURS]
    for plan in plans_of(s):
        ends = (f"{name}, {end}" for name in names for end in ("low", "high"))
        summary.row(f"Year{of_plan(plan)}", ["Block", "From, MW", "To, MW", *names, *ends], "head")
        for whole, periods in by_block(s, plan):
            prices = [*(_worked_row(book, work, row) for row in periods), _worked_row(book, work, whole)]
            cells = ["", whole["from_mw"], whole["to_mw"], *(one[0] for one in prices)]
            summary.row(f"{whole['year']}, {whole['basis']}", [*cells, *(end for one in prices for end in one[1:])])
            summary.put(summary.next_row - 1, 1, whole["block"], "year")
        summary.next_row += 1
    for line in (*sentences(s), *(f"Warning: {warning}" for warning in s["warnings"]), *METHOD):
        summary.row(line, style="note")
    plain = {"Capacity plan": tables["capacity_plan"], "Block totals": tables["block_totals"]}
    titles = {"Capacity plan": "Planned additions and retirements. An empty cost is not given, and is not zero"}
    return book, {
        book.name_for(name): (titles.get(name, name), table.rename(columns=money.in_heading))
        for name, table in plain.items()
        if len(table)
    }


def _worked_row(book: Book, sheet: Sheet, row: BlockPeriod | BlockTotal) -> list[Term]:
    """The cells of its price, and of the two ends of the error bar."""
    at, period = sheet.next_row, row.get("period")
    sheet.row(row["plan"], ["", "", ALL_HOURS if period is None else str(period)], "label")
    for column, whole in ((1, row["year"]), (2, row["block"])):
        sheet.put(at, column, whole, "year")
    mw = sheet.put(at, 5, row["to_mw"]) - sheet.put(at, 4, row["from_mw"])
    mwh = sheet.put(at, 7, mw * sheet.put(at, 6, row["hours"], "year"))
    keys = ("cost_before_usd", "cost_after_usd", "running_usd", "starts_usd", "take_or_pay_usd", "storage_usd")
    given = [sheet.put(at, column, row.get(key), "simulated") for column, key in enumerate(keys, 8) if key in row]
    saving = sheet.put(at, 14, given[0] - given[1] if period is None else total(given))
    low = saving - sheet.put(at, 15, row["saving_usd"] - row["saving_low_usd"], "simulated")
    high = saving + sheet.put(at, 16, row["saving_high_usd"] - row["saving_usd"], "simulated")
    divisor = book.currency.kwh_divisor
    prices = [sheet.put(at, column, usd / mwh / divisor) for column, usd in enumerate((saving, low, high), 17)]
    expected = _cents(row)
    checked({name: price * divisor / 10 for name, price in zip(expected, prices, strict=True)}, expected)
    return prices


def _cents(row: BlockCost) -> dict[str, float]:
    return {
        "cents_per_kwh": row["cents_per_kwh"],
        "low_cents_per_kwh": row["low_cents_per_kwh"],
        "high_cents_per_kwh": row["high_cents_per_kwh"],
    }
