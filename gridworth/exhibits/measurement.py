"""How a year was measured, as the terminal, the report and the workbook give it."""

from collections.abc import Iterator
from statistics import fmean

from dispatch.measurement import CostBar, Measurement
from dispatch.scenarios import WITH, WITHOUT
from gridworth.digits import arm, decimals, figure, rounded, significant
from gridworth.exhibits.blocks import Block, Table
from gridworth.exhibits.formula_checks import checked
from gridworth.exhibits.result_index import YearView, year_views
from gridworth.results.result_data import ResultData
from gridworth.results.schema import SavedSummary
from gridworth.results.schema.runs import RunSummary
from gridworth.results.schema.study import StudySummary, YearSummary
from systems.plans.settings import LONE_PLAN
from valuation.sheets.book import Book
from valuation.sheets.terms import total

WAYS = {"difference": "the run without the fleet minus the run with it", "slope": "the slope of the cost curve"}


def is_by_slope(figures: YearSummary) -> bool:
    return "measurement" in figures and figures["measurement"]["method"] == "slope"


def weights_of(grid: YearView) -> dict[str, float]:
    """By folder, the runs that a study's year takes its differences over."""
    s = grid.result.summary
    if s["command"] == "study" and (found := _tried(grid, s)) and found["method"] == "slope":
        return {run["run"]: run["weight"] for run in found["slope"]["runs"]}
    return {WITHOUT.folder: 1, WITH.folder: -1}


def measured_sentences(s: StudySummary) -> Iterator[str]:
    """One for each way that the study took. A result of release 0.1 does not say."""
    years = {
        f"{name} {year}" if len(s["plans"]) > 1 else year: figures["measurement"]["method"]
        for name, plan in s["plans"].items()
        for year, figures in plan["years"].items()
        if "measurement" in figures
    }
    for method, words in WAYS.items():
        if own := [year for year, taken in years.items() if taken == method]:
            when = f" in {', '.join(own)}" * (len(own) < len(years))
            yield f"What the fleet avoids{when} is measured by {words}."


def measurement_blocks(grid: YearView, s: StudySummary) -> Iterator[Block]:
    """Where the slope was tried: its runs, and what each way gives."""
    if not (found := _tried(grid, s)):
        return
    money, slope = grid.currency, found["slope"]
    rows = [
        (
            *(run["run"], f"{run['size_mw']:,g}", significant(run["weight"], 4)),
            *(
                figure(fmean(one[key] for one in _draws(grid, s, run["run"])))
                for key in ("production_cost_usd", "gap_usd")
            ),
        )
        for run in slope["runs"]
    ]
    headers = ("Run", "Fleet, MW", "Weight", f"Production cost, {money}", f"MIP gap, {money}")
    yield Table("The slope of the cost curve: a weighted sum of runs", headers, rows)
    bars = {"slope": ("The slope", slope), "difference": ("The plain difference", found["difference"])}
    lines = [(label + ", which is taken" * (way == found["method"]), *_ends(bar)) for way, (label, bar) in bars.items()]
    yield Table(f"Avoided production cost both ways, in {money}", ("Measured by", "Estimate", "Low", "High"), lines)
    yield (
        f"Of each arm of the slope's error bar, {money.prefix}{significant(round(slope['curvature_usd'], 2))} "
        "allows for the curve's bend. The rest is from the MIP gaps."
    )


def add_slope_sheet(book: Book, result: ResultData[SavedSummary]) -> None:
    s = result.summary
    if s["command"] != "study":
        return
    if not (grids := [(grid, found) for grid in year_views(result) if (found := _tried(grid, s))]):
        return
    note = "Avoided production cost as a weighted sum of runs. Where it is taken, so is every other avoided quantity."
    sheet, money, years = book.sheet("Slope", "The slope of the cost curve", note), book.currency, s["years_simulated"]
    for grid, found in grids:
        runs = found["slope"]["runs"]
        sheet.row(grid.label + ", not taken" * (found["method"] != "slope"), [run["run"] for run in runs], "head")
        sheet.row("Fleet, MW", [run["size_mw"] for run in runs], "simulated")
        weights = sheet.row("Weight, %", [100 * run["weight"] for run in runs], "simulated")
        means_usd = (fmean(one["production_cost_usd"] for one in _draws(grid, s, run["run"])) for run in runs)
        costs_usd = sheet.row(f"Production cost, {money}", [usd / max(years, 1) for usd in means_usd], "simulated")
        parts_usd = sheet.row(f"Weighted, {money}", [w / 100 * usd for w, usd in zip(weights, costs_usd, strict=True)])
        sum_usd = sheet.figure(f"Avoided production cost, {money}", total(parts_usd), "total")
        checked({"slope": sum_usd}, {"slope": found["slope"]["cost_usd"]})
        sheet.figure(f"By the plain difference, {money}", found["difference"]["cost_usd"], "simulated")
        sheet.next_row += 1


def _tried(grid: YearView, s: StudySummary) -> Measurement | None:
    found = s["plans"][grid.plan or LONE_PLAN]["years"][grid.year].get("measurement")
    return found if found and "slope" in found else None


def _draws(grid: YearView, s: StudySummary, run: str) -> list[RunSummary]:
    return [one for path, one in s["runs"].items() if path.startswith(grid.folder) and path.split("/")[-1] == run]


def _ends(bar: CostBar) -> list[str]:
    usd = bar["cost_usd"], bar["low_usd"], bar["high_usd"]
    return [rounded(end, min(decimals(arm(*usd), 0) + 1, 0)) for end in usd]
