"""A result as a book of live formulas, each of which has been found to give the result's own figure."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import cast

import pandas as pd

from dispatch.scenarios import WITH
from gridworth.exhibits.backcast_sheets import NOTE, add_backcast, plain_backcast_tables
from gridworth.exhibits.backcast_text import backcast_view, beside_value
from gridworth.exhibits.chosen_index import chosen_views
from gridworth.exhibits.chosen_sheets import chosen_sheets
from gridworth.exhibits.filing_sheets import filing_book
from gridworth.exhibits.formula_checks import Columns, checked
from gridworth.exhibits.formula_checks import MismatchError as MismatchError
from gridworth.exhibits.inputs_sheet import inputs_sheet
from gridworth.exhibits.measurement import add_slope_sheet, measured_sentences
from gridworth.exhibits.result_index import ValuationView, label_of, valuation_views
from gridworth.exhibits.summary_figures import currency_in, is_simulated, systems_of
from gridworth.exhibits.xlsx import write_xlsx
from gridworth.results.result_data import ResultData
from gridworth.results.schema import SavedSummary
from gridworth.results.schema.variants import SweepStep
from valuation.hawaii.details import HawaiiDetails
from valuation.hawaii.plan_terms import economic_cells
from valuation.methods import METHODS
from valuation.plans.capital_formulas import PlanName
from valuation.plans.formulas import grid_cells
from valuation.sheets.book import Book, Sheet
from valuation.sheets.method_sheets import MethodSheets, SavedValuation
from valuation.sheets.terms import UNKNOWN, Term, total

# With more valuations than this, each has one sheet in place of a sheet a component.
MOST_IN_FULL = 6


def workbook_xlsx(result: ResultData[SavedSummary]) -> bytes:
    s = result.summary
    book, frames = filing_book(s, result.tables) if s["command"] == "blocks" else build_book(result)
    sheet, names = inputs_sheet(book, result)
    return write_xlsx([book.sheets[0], sheet, *book.sheets[1:]], names, frames)


def build_book(result: ResultData[SavedSummary]) -> tuple[Book, dict[str, tuple[str, pd.DataFrame]]]:
    """And the tables that are written as plain values, with their titles, by their sheets' names."""
    s, valued, book = result.summary, valuation_views(result), Book(currency_in(result.summary))
    summary = book.sheet("Summary", s["case"], "Every figure here is a formula on the sheet Inputs.")
    if view := backcast_view(s):
        is_alone = s["command"] == "backcast"
        add_backcast(book, summary if is_alone else book.sheet("Backcast", "Against the record", NOTE), view)
        if is_alone:
            summary.put(1, 0, NOTE, "note")
        for line in () if is_alone else beside_value(view):
            summary.row(line, style="note")
    money, systems, fixed = book.currency, Columns(), dict[str, MethodSheets[object]]()
    methods = dict.fromkeys(name for one in valued for name in one.figures["methods"] if name in METHODS)
    by_method = {method: _method_columns(book, valued, method, systems, fixed) for method in methods}
    chosen = chosen_sheets(book, result, fixed)
    _summed(summary, f"Long-run avoided cost, {money}/MWh", chosen.long_run)
    _summed(summary, f"Deferred capital by resource, {money}/MWh", chosen.deferred, str)
    for method, columns in by_method.items():
        at_fixed_build = " at a fixed build" * (method == "hawaii" and bool(chosen.long_run))
        totals = _summed(summary, f"{label_of(method)} method{at_fixed_build}, {money}/MWh", columns)
        if s["command"] == "sweep" and method == s["method"]:
            summary.next_row -= 1  # they belong to the block
            _marginal_rows(summary, s["steps"], totals)
            summary.next_row += 1
    systems |= chosen.systems
    if systems := {name: systems[name] for name in systems_of(s) or systems}:
        first, *others = systems
        systems |= {
            f"{k} − {first}": {part: usd - systems[first][part] for part, usd in systems[k].items()} for k in others
        }
        _summed(summary, f"System cost, NPV in {money}", systems | chosen.without_fleet)
    _summed(summary, "Built from the candidates, in all", chosen.builds, str, has_total=False)
    add_slope_sheet(book, result)
    for sentence in measured_sentences(s) if s["command"] == "study" else ():
        summary.row(sentence, style="note")
    for warning in result.summary["warnings"]:
        summary.row(f"Warning: {warning}", style="note")
    plain = _plain_tables(result, valued).items()
    return book, {
        book.name_for(f"{of[:14]} {name}"): (f"{of} {name}".strip(), table.rename(columns=money.in_heading))
        for (of, name), table in plain
    }


def _method_columns(
    book: Book, valued: list[ValuationView], method: str, systems: Columns, fixed: dict[str, MethodSheets[object]]
) -> Columns:
    """A written plan's system cost goes in `systems`, and a chosen plan's Hawaiʻi sheets in `fixed`, by its folder."""
    result, columns = valued[0].result, Columns()
    s, settings = result.summary, result.tables["settings"]
    given = set(settings.index[settings["source"] != "default"])
    is_compact = sum(len(one.figures["methods"]) for one in valued) > MOST_IN_FULL or s["command"] == "sweep"
    for one in valued:
        own, tables = one.figures["methods"][method], one.tables(method)
        label = " ".join(filter(None, (one.label, method * (len(one.figures["methods"]) > 1))))
        details, by_part = own["details"], own["levelized_usd_per_mwh"]
        saved = SavedValuation(own["section"] or "", own["valuation"] or {}, by_part, details, tables)
        calc = MethodSheets(book, label, saved, is_simulated(s), given, is_compact)
        scenarios = {"middle": by_part}
        if "scenarios" in details:
            scenarios = details["scenarios"]
        for name, expected in scenarios.items():
            part = calc
            if name != "middle":
                part = replace(calc, label=f"{label} {name}".strip(), scenario=name, is_compact=True)
            found = METHODS[method].formulas(part) if own["valuation"] else {}
            header = " ".join(filter(None, (one.label, name * (len(scenarios) > 1)))) or f"{book.currency}/MWh"
            columns[header] = checked(found, expected)
            checked(found, _details_named(details, [key for key in found if key not in expected]))
        if method == "hawaii" and one.plan and "expansion" in one.plan:
            fixed[one.folder] = cast(MethodSheets[object], calc)
        elif method == "hawaii" and one.plan and "system" in one.plan:
            plan, economics = one.tables(), economic_cells(cast(MethodSheets[HawaiiDetails], calc))
            grid = grid_cells(
                book, PlanName(label, label[:14]), economics, plan["system_by_year"], plan.get("investments")
            )
            systems[one.label] = checked(grid.present_value_usd, one.plan["system"]["present_value_usd"])
    return columns


def _details_named(details: Mapping[str, object], keys: list[str]) -> dict[str, float | None]:
    """A formula that is no component gives the figure of the same name in a method's details, if there is one."""
    return {key: cast(float | None, details[key]) for key in keys if key in details}


def _summed(
    sheet: Sheet, title: str, columns: Columns, label: Callable[[str], str] = label_of, *, has_total: bool = True
) -> list[Term]:
    """A block, and an empty row. Its rows are parts, unless `label` says that they are the user's own names."""
    if not (parts := dict.fromkeys(name for column in columns.values() for name in column)):
        return []
    sheet.row(title, columns, "head")
    absent = UNKNOWN if label is label_of else 0
    rows = [sheet.row(label(name), (column.get(name, absent) for column in columns.values())) for name in parts]
    totals = sheet.row("Total", map(total, zip(*rows, strict=True)), "total") if has_total else []
    sheet.next_row += 1
    return totals


def _marginal_rows(sheet: Sheet, steps: Mapping[str, Sequence[SweepStep]], totals: list[Term]) -> None:
    points = [(name, row) for name, rows in steps.items() for row in rows]
    mwh = sheet.row("Output, MWh", (row["fleet_available_mwh"] for _, row in points), "simulated")
    by_size = {(name, row["size_mw"]): pair for (name, row), *pair in zip(points, totals, mwh, strict=True)}
    last = []
    for name, row in points:
        (usd, now), (before_usd, before) = (
            by_size[name, row["size_mw"]],
            by_size.get((name, row["marginal_from_mw"]), (0, 0)),
        )
        last.append((usd * now - before_usd * before) / (now - before))
    sheet.row("Marginal value", last)


def _plain_tables(result: ResultData[SavedSummary], valued: list[ValuationView]) -> dict[tuple[str, str], pd.DataFrame]:
    tables = {
        ("", label_of(name)): result.tables[name]
        for name in ("sensitivity", "sweep", "cost_risk")
        if name in result.tables
    }
    if (view := backcast_view(result.summary)) and not view.folder:
        tables |= {("", title): table for title, table in plain_backcast_tables(view, result.tables).items()}
    for one in valued if result.summary["command"] != "sweep" else ():
        own = one.tables("hawaii") if "hawaii" in one.figures["methods"] else {}
        hourly = own.get("avoided_cost_hourly", result.tables.get(f"{WITH.folder}/hourly"))
        found = {"Hourly": hourly, "Tariff": own.get("tariff"), "Areas": one.tables("minnesota").get("areas")}
        tables |= {(one.label, name): table for name, table in found.items() if table is not None}
    for side in (side for chosen in chosen_views(result) for side in chosen.sides):
        prefix = "no fleet " * side.is_without_fleet
        found = {
            "Check": side.table("check_by_year"),
            "Targets": side.table("targets"),
            "Energy": side.table("energy_mwh_by_year"),
        }
        tables |= {
            (side.plan, prefix + name): table for name, table in found.items() if table is not None and len(table)
        }
    return tables
