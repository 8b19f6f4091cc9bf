"""How far each headline figure moved between two results."""

from collections.abc import Iterator
from typing import Final, NamedTuple

from gridworth.exhibits.backcast_text import backcast_view
from gridworth.exhibits.filing_text import by_block, level, of_plan, plans_of
from gridworth.exhibits.result_index import valuation_views
from gridworth.exhibits.summary_figures import currency_in
from gridworth.results.result_data import ResultData
from gridworth.results.schema import SavedSummary
from gridworth.results.schema.chosen_plan import ExpandedPlanSummary
from gridworth.results.schema.filing import BlocksSummary
from gridworth.results.schema.study import PlanSummary
from gridworth.results.schema.tools import FigureChange
from systems.reading.toml import as_toml
from systems.result_warning import ResultWarning, warning

OF_DISPATCH: Final = (
    "production_cost_usd",
    "fuel_cost_usd",
    "vom_usd",
    "start_cost_usd",
    "fuel_mmbtu",
    "co2_t",
    "curtailed_mwh",
    "unserved_mwh",
)
OF_ADEQUACY: Final = ("lole_days", "lolh_hours", "eue_mwh", "elcc_mw")
OF_YEAR: Final = ("elcc_mw", "fleet_available_mwh", "avoided_cost_usd", "avoided_fuel_mmbtu", "added_curtailment_mwh")


class _Figure(NamedTuple):
    of: str
    name: str
    is_money: bool
    is_size: bool = False  # of a build, which is left out if neither result makes it


def figure_changes(results: list[ResultData[SavedSummary]]) -> list[FigureChange]:
    """Amounts in two currencies stand side by side, with no change."""
    first, second = (currency_in(result.summary) for result in results)
    sign = first.symbol if first == second else f"({first.code} in A, {second.code} in B)"
    before, after = (dict(_figures(result, sign)) for result in results)
    moved: list[FigureChange] = []
    for key in before | after:
        x, y = before.get(key), after.get(key)
        if (x or y) if key.is_size else (x, y) != (None, None):
            change = None if x is None or y is None or (key.is_money and first != second) else y - x
            moved.append({"of": key.of, "figure": key.name, "a": x, "b": y, "change": change})
    # A figure that only the second has joins the others of its group.
    groups = list(dict.fromkeys(one["of"] for one in moved))
    return sorted(moved, key=lambda one: groups.index(one["of"]))


def currency_warnings(results: list[ResultData[SavedSummary]]) -> Iterator[ResultWarning]:
    first, second = (currency_in(result.summary).code for result in results)
    if first != second:
        yield warning(
            "currencies_differ",
            f"A is in {first} and B is in {second}. Nothing is converted, so no change is given for amounts of money.",
            currencies=[first, second],
        )


def _figures(result: ResultData[SavedSummary], sign: str) -> Iterator[tuple[_Figure, float | None]]:
    s = result.summary
    for one in valuation_views(result):
        for name, method in one.figures["methods"].items():
            of = ", ".join(filter(None, (one.label, name, f"{sign}/MWh")))
            yield from ((_Figure(of, part, True), usd) for part, usd in method["levelized_usd_per_mwh"].items())
        if len(one.figures["methods"]) > 1:
            of = f"{one.label} the case's own method, {sign}/MWh".strip()
            yield _Figure(of, "total", True), one.own["levelized_usd_per_mwh"]["total"]
        if one.plan:
            yield from _of_plan(one.label, one.plan, sign)
        if one.plan and "without_fleet" in one.plan:
            yield from _of_plan(f"{one.label} without the fleet".strip(), one.plan["without_fleet"], sign)
        for year, figures in one.plan["years"].items() if one.plan else ():
            yield from ((_keyed(f"{one.label} {year}".strip(), key), figures[key]) for key in OF_YEAR if key in figures)
    view = backcast_view(s)
    for label, own in view.rows if view else ():
        sides = {"simulated": own["simulated"], "recorded": own["recorded"]}
        of, is_money = f"backcast of {label}, {own['unit']}", own["quantity"] == "price"
        yield from ((_Figure(of, side, is_money), amount) for side, amount in sides.items())
    if s["command"] == "sensitivity":
        for run in s["runs"][1:]:
            changes = ", ".join(f"{key}={as_toml(value)}" for key, value in run["changes"].items())
            yield _Figure(f"each run's total, {sign}/MWh", changes, True), run["levelized_usd_per_mwh"]["total"]
    elif s["command"] == "expand":
        for name, plan in s["plans"].items():
            yield from _of_plan(name, plan, sign)
    elif s["command"] == "blocks":
        yield from _of_filing(s, sign)
    elif s["command"] == "dispatch" or s["command"] == "backcast":
        yield from ((_keyed("dispatch", key), s[key]) for key in OF_DISPATCH if key in s)
    elif s["command"] == "adequacy":
        yield from ((_keyed("adequacy", key), s[key]) for key in OF_ADEQUACY if key in s)


def _of_plan(label: str, plan: PlanSummary | ExpandedPlanSummary, sign: str) -> Iterator[tuple[_Figure, float | None]]:
    """What it builds, and what the whole grid costs."""
    opening = f"{label}, " * bool(label)
    for year, own in plan["builds"].items() if "builds" in plan else ():
        for name, size in own.items():
            yield _Figure(f"{opening}builds", f"{name} in {year}, MW", False, is_size=True), size["mw"]
            yield _Figure(f"{opening}builds", f"{name} in {year}, MWh", False, is_size=True), size["mwh"]
    for part, usd in plan["system"]["present_value_usd"].items() if "system" in plan else ():
        yield _Figure(f"{opening}whole grid, present value in {sign}", part, True), usd


def _of_filing(s: BlocksSummary, sign: str) -> Iterator[tuple[_Figure, float | None]]:
    """Blocks are matched by their MW, since the second of two sizes is another purchase."""
    for plan in plans_of(s):
        for whole, periods in by_block(s, plan):
            of = f"avoided in {whole['year']}{of_plan(plan)}, {sign}/MWh"
            for row in periods:
                yield _Figure(of, f"{level(row)} MW, {row['period']}", True), 10 * row["cents_per_kwh"]
            yield _Figure(of, f"{level(whole)} MW in all hours", True), 10 * whole["cents_per_kwh"]


def _keyed(of: str, key: str) -> _Figure:
    return _Figure(of, key, key.endswith("_usd"))
