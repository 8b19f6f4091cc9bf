"""The report's sections on value: by component and year, and against an input or the fleet's size."""

from collections.abc import Iterator

from gridworth.digits import ADDING_UP, adding_up, arm, mw_decimals, percent, rounded, significant, with_error
from gridworth.exhibits.blocks import Block, ReportSection, Table, frame_table
from gridworth.exhibits.chosen_index import chosen_views
from gridworth.exhibits.comparison_section import comparison_blocks
from gridworth.exhibits.drawings import studies, values
from gridworth.exhibits.result_index import ValuationView, label_of, valuation_views
from gridworth.exhibits.summary_figures import (
    absent_as,
    comparison_of,
    components_of,
    currency_in,
    hawaii_details,
    long_run_details,
    not_valued,
    total_digits,
)
from gridworth.results.result_data import ResultData
from gridworth.results.schema import SavedSummary
from gridworth.results.schema.variants import SensitivityRun, SweepStep
from systems.currency import Currency

WAYS = ("By hourly marginal values", "What marginal values miss", "With the fleet against without it")
# Those of a method's tables that a reader of the report needs, and their significant digits.
METHOD_TABLES = {
    "calculation_table": ("Calculation table", 4),
    "data_table": ("Data table", 5),
    "areas": ("Value by distribution area", 3),
    "scenarios": ("Low, middle and high", 3),
    "ranking": ("Technologies by total cost", 4),
    "tariff": ("A time-of-use tariff for the first year", 3),
}


def value_sections(result: ResultData[SavedSummary]) -> Iterator[ReportSection]:
    s, valued = result.summary, valuation_views(result)
    money = currency_in(result.summary)
    if s["command"] == "sweep":
        drawn = [studies.penetration(result, k) for k in ("value", "avoided cost", "curtailment", "elcc")]
        yield ReportSection(
            "Value as the fleet grows", [*drawn, *(_steps(name, steps, money) for name, steps in s["steps"].items())]
        )
        return
    if s["command"] == "sensitivity":
        yield ReportSection("Sensitivity", [studies.tornado(result), _variants(s["runs"], money)])
    if valued:
        reasons = {
            f"{label_of(part)} is not valued: {why}." for one in valued for part, why in not_valued(one.own).items()
        }
        yield ReportSection(
            "The value",
            [component_table(valued), ADDING_UP, sorted(reasons), *(b for one in valued for b in _by_year(one))],
        )


def later_sections(result: ResultData[SavedSummary]) -> Iterator[ReportSection]:
    """These follow what each plan builds."""
    s = result.summary
    if compared := comparison_of(s):
        is_lone = not compared["differences"] and bool(chosen_views(result))
        title = "The system cost" if is_lone else "Resource plans compared"
        yield ReportSection(title, list(comparison_blocks(result, compared)))
    if s["command"] != "sweep" and (valued := valuation_views(result)):
        yield ReportSection("The method's tables", [block for one in valued for block in _method_tables(one)])


def component_table(valued: list[ValuationView]) -> Table:
    parts = components_of([one.own for one in valued])
    digits = min(total_digits(one.own, one.currency) for one in valued)
    columns = [adding_up([one.own["levelized_usd_per_mwh"].get(part) for part in parts], digits) for one in valued]
    rows = [
        (
            label_of(part),
            *(rounded(usd, digits, absent_as(one.own, part)) for one, usd in zip(valued, cells, strict=True)),
        )
        for part, *cells in zip([*parts, "total"], *columns, strict=True)
    ]
    money = valued[0].currency
    return Table(
        f"Levelized, in {money}/MWh",
        ("Component", *(one.label or f"{money}/MWh" for one in valued)),
        rows,
        has_total=True,
    )


def _by_year(one: ValuationView) -> Iterator[Block]:
    yield from (values.value_by_year(one), values.fuel_prices(one), drawn := values.methods(one))
    if drawn and len(one.figures["methods"]) > 1 + bool(long_run_details(one.own)):
        yield "The methods count different things and levelize differently, so they are not estimates of one number."


def _method_tables(one: ValuationView) -> Iterator[Block]:
    money = one.currency
    for method in one.figures["methods"]:
        tables, whose = one.tables(method), ", ".join(filter(None, (one.method_label(method), one.label)))
        if method != one.figures["method"]:
            other = ValuationView(one.result, whose, {"method": method, "methods": one.figures["methods"]}, one.folder)
            yield component_table([other])
        if (details := hawaii_details(one.figures["methods"][method])) and (ways := details.get("energy_both_ways")):
            digits = min(total_digits(each.figures["methods"][method], money) for each in valuation_views(one.result))
            columns = (adding_up([usd["marginal"], usd["remainder"]], digits) for usd in ways.values())
            lines = [
                (way, *(rounded(usd, digits) for usd in cells)) for way, *cells in zip(WAYS, *columns, strict=True)
            ]
            yield Table(
                f"The total both ways: {whose}", (f"{money}/MWh", "First year", "Levelized"), lines, has_total=True
            )
        for name, (caption, digits) in METHOD_TABLES.items():
            if name == "data_table" and name in tables:
                rows = [
                    (
                        str(section),
                        item,
                        f"{x:.0f}" if item.startswith("Start") else significant(x, digits, "not given"),
                        units,
                    )
                    for section, item, x, units in tables[name].fillna({"Units": ""}).iloc[:, :3].itertuples()
                ]
                shown = [("" if at and rows[at - 1][0] == row[0] else row[0], *row[1:]) for at, row in enumerate(rows)]
                yield Table(f"{caption}: {whose}", ("", "", "Input Data", "Units"), shown, "llrl")
            elif name in tables:
                yield frame_table(f"{caption}: {whose}", tables[name], money, digits)


def _variants(runs: list[SensitivityRun], money: Currency) -> Table:
    digits = min(total_digits(run, money) for run in runs)
    rows = [
        (
            "; ".join(f"{key} = {value}" for key, value in run["changes"].items()) or "As given",
            *(
                rounded(usd, digits, "not valued")
                for usd in (run["levelized_usd_per_mwh"]["total"], run["change_usd_per_mwh"])
            ),
        )
        for run in runs
    ]
    return Table("Each run", ("Inputs", f"Total, {money}/MWh", f"Change, {money}/MWh"), rows)


def _steps(name: str, steps: list[SweepStep], money: Currency) -> Table:
    rows, has_slope = [], any(row.get("measured_by") == "slope" for row in steps)
    for row in steps:
        last = (
            row["marginal_avoided_cost_usd_per_mwh"],
            row["marginal_avoided_cost_low_usd_per_mwh"],
            row["marginal_avoided_cost_high_usd_per_mwh"],
        )
        rows.append(
            (
                *(
                    f"{row['size_mw']:,g}",
                    f"{row['marginal_from_mw']:,g}",
                    rounded(row["levelized_usd_per_mwh"]["total"], 0),
                ),
                *(rounded(row["marginal_levelized_usd_per_mwh"], 0), with_error(last[0], arm(*last))),
                *(
                    percent(row["marginal_curtailed_share"]),
                    with_error(row["elcc_mw"], row["elcc_mw_se"], max(mw_decimals(row["elcc_mw"]), 1)),
                ),
                *([row["measured_by"]] if has_slope else []),
            )
        )
    headers = (
        f"Value, {money}/MWh",
        f"Marginal value, {money}/MWh",
        f"Its avoided cost, {money}/MWh",
        "Its share curtailed",
        "ELCC, MW",
        *["Step measured by"] * has_slope,
    )
    return Table(label_of(name), ("MW", "Last step from, MW", *headers), rows, "r" * 7 + "l" * has_slope)
