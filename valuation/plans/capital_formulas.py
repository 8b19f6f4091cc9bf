"""The formulas of `capital.py`, and of the capital that a chosen build costs."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from valuation.sheets.book import Book, Sheet
from valuation.sheets.terms import Term, Terms, payment, term, total


class PlanName(NamedTuple):
    title: str
    short: str  # it begins the name of each sheet


class Charge(NamedTuple):
    """What one investment costs in one year."""

    name: str
    part: str
    year: int
    usd: Term


class ChosenBuild(NamedTuple):
    year: int
    name: str
    mw: float
    mwh: float
    life_years: int
    usd_per_kw: float
    usd_per_kwh: float
    usd: float


@dataclass(frozen=True)
class BuildCells:
    capital_usd: dict[tuple[str, int], Term]  # by name and year
    totals: dict[str, Term]  # of all that is added, by name and unit


def build_cells(book: Book, plan: PlanName, builds: Sequence[ChosenBuild], years: Sequence[int]) -> BuildCells:
    if not builds:
        return BuildCells({}, {})
    money, capital_usd, sizes = book.currency, {}, dict[str, list[tuple[ChosenBuild, Term]]]()
    note = "What was chosen from the candidates: first what is in service, and then each build, in its year's"
    sheet = book.sheet(f"{plan.short} Builds", f"{plan.title}: builds", f"{note} {money.plural}.", years)
    prices = f"{money}/kW", f"{money}/kWh", f"lump sum, {money}"
    sheet.row("name", ["year", "life, years", "MW", "MWh", *prices, f"capital, {money}"], "head")
    for one in sorted(builds, key=lambda one: (one.name, one.year)):
        row = sheet.next_row
        sheet.row(one.name, [one.year, one.life_years], "year")
        mw, mwh = (sheet.put(row, at, size, "simulated") for at, size in enumerate((one.mw, one.mwh), 3))
        given = one.usd_per_kw, one.usd_per_kwh, one.usd
        usd_per_kw, usd_per_kwh, usd = (sheet.put(row, at, x, "needs_rerun") for at, x in enumerate(given, 5))
        capital_usd[one.name, one.year] = sheet.put(row, 8, 1000 * (mw * usd_per_kw + mwh * usd_per_kwh) + usd)
        for unit, size in (("MW", mw), ("MWh", mwh)):
            if size.value:
                sizes.setdefault(f"{one.name}, {unit}", []).append((one, size))
    for label, own in sizes.items():
        serving = ((size for one, size in own if one.year <= year < one.year + one.life_years) for year in years)
        sheet.column(label, list(map(sum_or_zero, serving)))
    return BuildCells(capital_usd, {label: total(size for _, size in own) for label, own in sizes.items()})


def capital_charges(
    book: Book,
    plan: PlanName,
    rates: tuple[Term, Term],
    investments: pd.DataFrame,
    years: Terms,
    counts_later: bool,
    built_usd: Mapping[tuple[str, int], Term] | None,
) -> list[Charge]:
    """`rates` are of discount and inflation. Release 0.1.0 left out what falls due after the last year."""
    (rate, inflation), money, due = rates, book.currency, list[Charge]()
    note = f"From changes.csv, in its year's {money.plural}."
    sheet = book.sheet(f"{plan.short} Capital", f"{plan.title}: capital", note)
    real = sheet.figure("discount rate net of inflation", (rate - inflation) / (1 + inflation), "percent")
    amounts = f"capital, {money}", f"first year's charge, {money}", f"stranded, {money}"
    sheet.row("name", ["year", "life, years", *amounts], "head")
    for name, one in investments.iterrows():
        row, first, life, part = sheet.next_row, int(one["year"]), int(one["life_years"]), one["part"]
        sheet.row(str(name), [first, life], "year")
        left: Terms = _capital_cell(sheet, row, float(one["capital_usd"]), built_usd, (str(name), first))
        end = first
        if part != "stranded":
            end = first + life if pd.isna(one["retired"]) else min(first + life, int(one["retired"]))
            paid = sheet.put(row, 4, left * payment(real, life))
            charged = years[(first <= years) & (years < end)].tolist()
            due += [Charge(str(name), part, year, paid * _grown(inflation, year - first)) for year in charged]
            if end == first + life:
                continue
            left = paid * _grown(inflation, end - first) * (1 + real) / payment(real, first + life - end)
        later = max(end - int(years[-1]), 0) * counts_later
        if end - later in years:
            due.append(Charge(str(name), "stranded", end - later, sheet.put(row, 5, left) / _grown(rate, later)))
    return due


def by_year(charges: Iterable[Charge], years: Iterable[int]) -> Terms:
    listed = list(charges)
    return np.array([sum_or_zero(one.usd for one in listed if one.year == year) for year in years])


def sum_or_zero(terms: Iterable[Term]) -> Term:
    return total(listed) if (listed := list(terms)) else term(0)


def _capital_cell(
    sheet: Sheet, row: int, usd: float, built_usd: Mapping[tuple[str, int], Term] | None, key: tuple[str, int]
) -> Term:
    """Where builds are chosen, another cost may lead to other builds. A written row may share a chosen one's key."""
    if built_usd and key in built_usd and math.isclose(built_usd[key].value, usd):
        return sheet.put(row, 3, built_usd[key])
    return sheet.put(row, 3, usd, "input" if built_usd is None else "needs_rerun")


def _grown(rate: Term, years: int) -> Terms:
    return (1 + rate) ** years if years and rate.text != "0" else 1
