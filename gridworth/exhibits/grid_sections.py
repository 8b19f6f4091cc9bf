"""The report's section on how the grid runs, with a page for each simulated year."""

from collections.abc import Iterator

import pandas as pd

from dispatch.scenarios import WITH
from gridworth.digits import arm, decimals, mw_decimals, rounded, significant, with_error
from gridworth.exhibits.blocks import Block, ReportSection, Table, Week, frame_table
from gridworth.exhibits.chosen_index import chosen_views
from gridworth.exhibits.drawings import maps, operation
from gridworth.exhibits.drawings.week import dispatch_week, telling_week, traces
from gridworth.exhibits.measurement import WAYS, measurement_blocks
from gridworth.exhibits.result_index import INDEX_NAMES, YearView, risk_period, with_carbon, year_views
from gridworth.exhibits.summary_figures import set_credits
from gridworth.results import adequacy_summary
from gridworth.results.csv_text import local_stamps
from gridworth.results.result_data import ResultData
from gridworth.results.schema import SavedSummary
from gridworth.results.schema.adequacy import AdequacySummary, CreditSummary, LossOfLoad
from gridworth.results.schema.runs import RunSummary
from gridworth.results.schema.study import YearSummary
from systems.adequacy import INDICES, WORDS, Index
from systems.currency import Currency
from systems.plans.settings import LONE_PLAN

OPERATION = (
    *(operation.net_load, maps.avoided_cost_map, maps.heat_rate_map, operation.marginal_fuel, maps.curtailment_map),
    *(
        operation.curtailment_causes,
        operation.merit_order,
        operation.congested_lines,
        operation.risk_against_load,
        maps.risk_map,
    ),
)
SET_LABELS = {
    "first_in_mw": "First-in ELCC, MW",
    "first_in_fraction": "First-in ELCC, share of rating",
    "first_in_marginal_fraction": "First-in marginal ELCC, share",
    "last_in_mw": "Last-in ELCC, MW",
    "last_in_fraction": "Last-in ELCC, share of rating",
    "last_in_marginal_fraction": "Last-in marginal ELCC, share",
    "efc_mw": "Equivalent firm capacity, MW",
}
SAME_BUILDS = "Here the grid without the fleet keeps the builds that were chosen with it: this is the fixed build."
Rows = list[tuple[str, str, str]]


def grid_sections(result: ResultData[SavedSummary]) -> Iterator[ReportSection]:
    if pages := {grid.label: list(_page(grid)) for grid in year_views(result)}:
        title = "Reliability" if result.summary["command"] == "adequacy" else "How the grid runs"
        dates = "Every year runs on the case's own hours and weather, and so carries its dates." * (len(pages) > 1)
        is_fixed = any(one.without_fleet for one in chosen_views(result))
        yield ReportSection(title, [dates, SAME_BUILDS * is_fixed], dict(pages))


def _page(grid: YearView) -> Iterator[Block]:
    s = grid.result.summary
    money = grid.currency
    if s["command"] == "study":
        rows = _fleet_rows(s["plans"][grid.plan or LONE_PLAN]["years"][grid.year], money)
    elif s["command"] == "expand":
        rows = _run_rows(s["runs"][grid.folder + WITH.folder], money)
    elif s["command"] == "dispatch" or s["command"] == "backcast":
        rows = _run_rows(s, money)
    else:
        rows = _risk_rows(s) if s["command"] == "adequacy" else []
    caption = "What the fleet does" if s["command"] == "study" else "Totals of the hours that were run"
    yield Table(f"{caption}: {grid.label}" if grid.label else "Totals", (), rows, "lrl")
    if s["command"] == "study":
        yield from measurement_blocks(grid, s)
    if grid.credit and "lole_counts" in grid.credit:
        yield f"LOLE counts {grid.credit['lole_counts']}."
    if grid.credit and grid.credit.get("areas"):
        yield _area_table(grid.credit)
    if spec := dispatch_week(grid):
        stamps = local_stamps(pd.DatetimeIndex(grid.table("hourly").index))
        yield Week(spec, *telling_week(grid), stamps, [mw for _, mw in traces(grid)])
    yield from (draw(grid) for draw in OPERATION)
    if grid.scenarios and grid.table("curtailed_by_cause_mw").empty:
        yield "Nothing is curtailed."
    if not (by_bus := grid.table("fleet_by_bus", None)).empty:
        headers = (
            "Bus",
            "Fleet available, MWh",
            f"LMP with, {money}/MWh",
            f"LMP without, {money}/MWh",
            f"Congestion with, {money}/MWh",
        )
        yield frame_table("The fleet by bus, and its mean locational marginal price (LMP)", by_bus, money, 3, headers)
    if not (draws := grid.table("draws", None)).empty:
        yield frame_table("Each draw of forced outages", draws, money, 3)
    if s["command"] == "adequacy":
        yield from _further_adequacy(s)


def _further_adequacy(s: AdequacySummary) -> Iterator[Block]:
    for label, credit in s["credit"]["sets"].items() if "credit" in s else ():
        lines = [
            (SET_LABELS[key], with_error(*estimate, 1 if key.endswith("mw") else 3))
            for key, estimate in set_credits(credit).items()
        ]
        yield Table(f"Capacity credit of {label}", (), lines)
    if test := s.get("energy_reserve_margin"):
        yield f"The energy reserve margin of {test['margin']:.0%} is " + (
            "met." if test["passes"] else f"short in {test['hours_short']:,.0f} hours {risk_period(s)}."
        )


def _risk(risk: LossOfLoad, index: Index) -> str:
    return with_error(*adequacy_summary.with_error(risk, index), 1 if index == "eue_mwh" else 4)


def _area_table(s: CreditSummary) -> Table:
    rows = [
        (
            name if scenario == "with" else f"{name}, without the fleet",
            ", ".join(area["buses"][:4]) + " and more" * (len(area["buses"]) > 4) if scenario == "with" else "",
            significant(area["peak_load_mw"], 4),
            *(_risk(risk, index) for index in INDICES),
        )
        for name, area in s["areas"].items()
        for scenario, risk in area["risk"].items()
        if scenario == "with" or s["risk"]["with"] != s["risk"]["without"]
    ]
    headers = ("Area", "Buses", "Peak load, MW", *(f"{name}, {unit}" for name, unit in WORDS.values()))
    return Table(f"Risk by area, {risk_period(s)}", headers, rows, "llrrrr")


def _fleet_rows(y: YearSummary, money: Currency) -> Rows:
    usd = y["avoided_cost_usd"], y["avoided_cost_low_usd"], y["avoided_cost_high_usd"]
    digits, index = decimals(arm(*usd), 0), y["target"]["index"]
    bar = f"{money}; the solver's error bar is {rounded(usd[1], digits)} to {rounded(usd[2], digits)}"
    risks = ", ".join(with_error(*adequacy_summary.with_error(risk, index), 3) for risk in y["risk"].values())
    return [
        ("Output available", significant(y["fleet_available_mwh"], 4), "MWh"),
        ("Added curtailment", significant(round(y["added_curtailment_mwh"], 3)), "MWh"),
        (
            with_carbon("Avoided production cost", y, money),
            rounded(usd[0], digits),
            bar if usd[1] != usd[2] else money.symbol,
        ),
        *([("Measured by", "", WAYS[y["measurement"]["method"]])] if "measurement" in y else []),
        ("Avoided fuel", significant(y["avoided_fuel_mmbtu"]), "MMBtu"),
        ("Avoided CO2", significant(y["avoided_co2_t"]), "metric tons"),
        ("Displaced heat rate", rounded(y["displaced_heat_rate_mmbtu_per_mwh"], 1), "MMBtu/MWh, for the whole fleet"),
        ("Marginal heat rate", rounded(y["marginal_heat_rate_mmbtu_per_mwh"], 1), "MMBtu/MWh, for its last MW"),
        ("ELCC", with_error(y["elcc_mw"], y["elcc_mw_se"], max(mw_decimals(y["elcc_mw"]), 1)), "MW"),
        (f"{INDEX_NAMES[index]} with the fleet, and without", risks, f"{WORDS[index][1]} {risk_period(y)}"),
    ]


def _run_rows(s: RunSummary, money: Currency) -> Rows:
    rows = [
        (
            with_carbon("Production cost", s, money),
            rounded(s["production_cost_usd"], decimals(s["gap_usd"], 0)),
            money.symbol,
        )
    ]
    amounts_mwh = {
        "Load": s["load_mwh"],
        "Unserved energy": s["unserved_mwh"],
        "Reserve shortfall": s["reserve_shortfall_mwh"],
        "Curtailed": s["curtailed_mwh"],
    }
    rows += [(label, significant(round(mwh, 3), 4), "MWh") for label, mwh in amounts_mwh.items()]
    return [*rows, ("Fuel", significant(s["fuel_mmbtu"]), "MMBtu"), ("CO2", significant(s["co2_t"]), "metric tons")]


def _risk_rows(s: AdequacySummary) -> Rows:
    rows = [(INDEX_NAMES[index], _risk(s, index), f"{WORDS[index][1]} {risk_period(s)}") for index in INDICES]
    return [*rows, ("ELCC of the fleet", with_error(s["elcc_mw"], s["elcc_mw_se"]), "MW")]
