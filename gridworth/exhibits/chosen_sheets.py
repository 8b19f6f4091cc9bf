"""The workbook's sheets on chosen plans: their builds, their system costs, and the long-run value between them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import cast

import pandas as pd

from gridworth.exhibits.chosen_index import ChosenView, chosen_views, decisions
from gridworth.exhibits.formula_checks import Columns, MismatchError, checked
from gridworth.exhibits.result_index import valuation_views
from gridworth.exhibits.summary_figures import comparison_of, components_of
from gridworth.results.result_data import ResultData
from gridworth.results.schema import SavedSummary
from valuation.hawaii.plan_terms import economic_cells
from valuation.hawaii.saved_quantities import HawaiiSheets, saved_pollutant_prices
from valuation.plans.capital_formulas import ChosenBuild, PlanName, build_cells
from valuation.plans.formulas import EconomicCells, GridCells, grid_cells
from valuation.plans.long_run_formulas import LongRunSheets
from valuation.sheets.book import Book, Sheet
from valuation.sheets.method_sheets import MethodSheets
from valuation.sheets.terms import Term, Terms, term

PRICES = ("capital_usd_per_kw", "capital_usd_per_kwh", "capital_usd")
# Of a year's system cost. A difference of two such costs keeps their rounding.
ROUNDING = 1e-11


@dataclass(frozen=True)
class ChosenColumns:
    """What the sheet Summary shows."""

    systems: Columns = field(default_factory=dict)
    without_fleet: Columns = field(default_factory=dict)  # a study's other side
    builds: Columns = field(default_factory=dict)
    long_run: Columns = field(default_factory=dict)
    deferred: Columns = field(default_factory=dict)


def chosen_sheets(
    book: Book, result: ResultData[SavedSummary], fixed: Mapping[str, MethodSheets[object]]
) -> ChosenColumns:
    """`fixed` has a study's valuations at a fixed build, by folder. The new sheets go before theirs."""
    found, before = ChosenColumns(), len(book.sheets)
    for one in chosen_views(result):
        calc = fixed.get(one.folder)
        economics = economic_cells(cast(HawaiiSheets, calc)) if calc else _saved_economics(book, result)
        ours, found.systems[one.plan] = _grid(book, one, economics, found)
        if calc and (without := one.without_fleet):
            theirs, found.without_fleet[without.label] = _grid(book, without, economics, found)
            name = PlanName(one.label, one.short_label)
            _long_run(one, LongRunSheets(name, calc, economics, ours, theirs, one.table("value_by_year")), found)
    book.sheets[1:] = book.sheets[before:] + book.sheets[1:before]
    return found


def _grid(
    book: Book, one: ChosenView, economics: EconomicCells, found: ChosenColumns
) -> tuple[GridCells, dict[str, Term]]:
    name, t, investments = PlanName(one.label, one.short_label), one.table("system_by_year"), one.table("investments")
    builds = build_cells(book, name, _builds(one), t.index.tolist())
    found.builds[one.label] = builds.totals
    grid = grid_cells(book, name, economics, t, investments if len(investments) else None, builds)
    return grid, checked(grid.present_value_usd, one.system["present_value_usd"])


def _builds(one: ChosenView) -> list[ChosenBuild]:
    sized = ((year, name, one.builds[str(year)][name], cells) for year, name, cells in decisions(one, "build"))
    return [
        ChosenBuild(
            year, name, size["mw"], size["mwh"], int(cells["life_years"]), *(float(cells.get(k, 0)) for k in PRICES)
        )
        for year, name, size, cells in sized
    ]


def _long_run(one: ChosenView, sheets: LongRunSheets, found: ChosenColumns) -> None:
    own = next(view.own for view in valuation_views(one.result) if view.folder == one.folder)
    expected = {name: own["levelized_usd_per_mwh"][name] for name in components_of([own])}
    cells = sheets.cells([name for name, usd in expected.items() if usd is not None])
    found.long_run[one.plan] = checked(cells.levelized_usd_per_mwh, expected)
    found.deferred[one.plan] = cells.deferred_usd_per_mwh
    rounding_usd = ROUNDING * one.table("system_by_year")["total_usd"].abs().max()
    by_year = [*cells.usd.items(), *[("deferred_capital", cells.deferred_usd)] * bool(cells.usd)]
    for name, amounts in by_year:
        for cell, (year, usd) in zip(amounts, sheets.yearly[f"{name}_usd"].items(), strict=True):
            if not math.isclose(term(cell).value, usd, rel_tol=1e-8, abs_tol=rounding_usd):
                raise MismatchError(f"{name} in {year}", term(cell).value, usd)


def _saved_economics(book: Book, result: ResultData[SavedSummary]) -> EconomicCells:
    """With no valuation of a fleet, only the rates are inputs. Tons and their prices are as they were saved."""
    compared, keys = comparison_of(result.summary), result.tables["settings"].index
    assert compared
    section = "valuation.hawaii" if "valuation.hawaii.discount_rate" in keys else "valuation"
    key = f"{section}.inflation" if f"{section}.inflation" in keys else f"{section}.om_escalation"
    inflation = (
        term(0) if f"{section}.dollar_year" in keys else book.input(key, round(compared["timing_factor"] - 1, 14))
    )

    def prices(sheet: Sheet, _: Terms, t: pd.DataFrame) -> dict[str, Terms]:
        saved = saved_pollutant_prices(t).items()
        return {name: sheet.column(f"{name}, {book.currency}/t", usd, "simulated") for name, usd in saved}

    return EconomicCells(book.input(f"{section}.discount_rate", compared["discount_rate"]), inflation, prices, None)
