"""The formulas of `system_cost.py`."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from valuation.plans.capital import CAPITAL_PARTS
from valuation.plans.capital_formulas import BuildCells, Charge, PlanName, by_year, capital_charges
from valuation.plans.system_cost import PARTS
from valuation.sheets.book import Book, Sheet
from valuation.sheets.terms import Term, Terms, added, dot, is_known

SIMULATED = ("fuel", "take_or_pay", "variable_om", "fixed_om")


@dataclass(frozen=True)
class EconomicCells:
    """`EconomicAssumptions`, as the workbook's cells."""

    discount_rate: Term
    inflation: Term
    # Given a sheet, its column of years since the first, and the system cost by year: $ a metric ton, by pollutant.
    pollutant_prices: Callable[[Sheet, Terms, pd.DataFrame], dict[str, Terms]]
    # Given a fuel and a pollutant. With none, the tons are taken as they were saved.
    emission_factor: Callable[[str, str], Terms] | None


@dataclass(frozen=True)
class GridCells:
    """One plan's system cost. Each column has a cell for every year of the horizon."""

    years: list[int]
    usd: dict[str, Terms]  # by part
    terminal_fees_usd: Terms
    charges: list[Charge]
    pollutants: list[str]  # those that count
    present_value_usd: dict[str, Term]  # by part


def grid_cells(
    book: Book,
    plan: PlanName,
    economics: EconomicCells,
    t: pd.DataFrame,
    investments: pd.DataFrame | None,
    builds: BuildCells | None = None,
) -> GridCells:
    """`t` is one plan's system cost by year. A plan that was chosen from candidates has `builds`."""
    rate, inflation, years = economics.discount_rate, economics.inflation, t.index.to_numpy()
    note = "The plan's system cost. Shaded columns come from the simulation and the plan."
    sheet = book.sheet(f"{plan.short} Grid", f"{plan.title}: system cost", note, years.tolist())
    elapsed = sheet.column("years since the first", np.arange(years.size), "year")
    discount = sheet.column("discount factor", (1 + inflation) / (1 + rate) ** (elapsed + 1))

    def given(column: str) -> Terms:
        return sheet.column(column, t[column].to_numpy(dtype=float), "simulated")

    usd, fees = {part: given(f"{part}_usd") for part in SIMULATED}, given("terminal_fees_usd")
    prices = economics.pollutant_prices(sheet, elapsed, t)
    burnt = {str(c).removesuffix(": burnt_mmbtu"): given(str(c)) for c in t if str(c).endswith(": burnt_mmbtu")}

    def tons(name: str) -> Terms:
        if not (factor := economics.emission_factor):
            return given(f"{name}_t")
        return sheet.column(f"{name}_t", added(mmbtu * factor(fuel, name) / 1000 for fuel, mmbtu in burnt.items()))

    tonnes = {name: tons(name) for name in prices if f"{name}_t" in t}
    emitted = added(amount * prices[name] for name, amount in tonnes.items())
    emitted = emitted if is_known(emitted) or t["emissions_usd"].isna().any() else 0
    charges, counts_later = list[Charge](), "stranded_after_horizon_usd" in t
    if investments is not None:
        built_usd = builds.capital_usd if builds else None
        charges = capital_charges(book, plan, (rate, inflation), investments, years, counts_later, built_usd)
    capital = {part: by_year((one for one in charges if one.part == part), years) for part in CAPITAL_PARTS}
    for part, amounts in (capital | {"terminal": capital["terminal"] + fees, "emissions": emitted}).items():
        usd[part] = sheet.column(f"{part}_usd", amounts)
    if "unserved_usd" in t:
        lost_mwh = given("unserved_mwh") + given("overrun_mwh")
        usd["unserved"] = sheet.column("unserved_usd", lost_mwh * given("voll_usd_per_mwh"))
    sheet.column("total_usd", added(usd.values()), "total")
    present_usd = {
        part: sheet.figure(f"{part}, present value in {book.currency}", dot(usd[part], discount))
        for part in PARTS
        if part in usd
    }
    return GridCells(years.tolist(), usd, fees, charges, list(tonnes), present_usd)
