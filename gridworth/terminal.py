"""Closing tables. Users' text is printed as it stands: never as markup, never as a control code."""

from collections.abc import Iterable, Sequence
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table

from dispatch.audit import Violation
from gridworth.results.result import Result

COMPONENTS = {"variable_om": "Variable O&M and starts", "hedge": "Fuel price hedge"}


def console(*, stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def say(to: Console, text: str = "", style: str | None = None) -> None:
    to.print(_printable(text), style=style, soft_wrap=True)


def show(result: Result, to: Console) -> None:
    summary = result.summary
    if "case" in summary:
        say(to, summary["case"] + (", without the fleet" if summary.get("without_fleet") else ""), "bold")
    views = {"study": _study, "dispatch": _dispatch, "adequacy": _adequacy, "check": _check, "audit": _audit}
    views.get(summary["command"], _init)(result, to)
    for warning in result.warnings:
        say(to, f"Warning: {warning}", "yellow")


def _study(result: Result, to: Console) -> None:
    plan, runs = result.summary["plans"]["reference"], result.summary["runs"]
    ((year, s),) = plan["years"].items()
    say(to, f"Fleet: {', '.join(result.summary['fleet'])}. {runs['with']['hours']:,} hours, both runs audited.")
    bar = f"{s['avoided_cost_low_usd']:,.0f} to {s['avoided_cost_high_usd']:,.0f}"
    rows = [
        ("Fleet output available", _n(s["fleet_available_mwh"]), "MWh"),
        ("Avoided energy", _n(s["avoided_energy_mwh"]), "MWh"),
        ("Added curtailment", _n(s["added_curtailment_mwh"]), "MWh"),
        ("Avoided production cost", _n(s["avoided_cost_usd"]), "$"),
        ("  solver's error bar", bar, "$"),
        ("  for each MWh available", _n(s["avoided_cost_usd_per_mwh"], 1), "$/MWh"),
        ("Avoided fuel", _n(s["avoided_fuel_mmbtu"]), "MMBtu"),
        *((f"  {fuel}", _n(mmbtu), "MMBtu") for fuel, mmbtu in s["avoided_fuel_mmbtu_by_fuel"].items()),
        ("Avoided CO2", _n(s["avoided_co2_t"]), "t"),
        ("Avoided starts", _n(s["avoided_starts"]), ""),
        ("Avoided unserved load", _n(s["avoided_unserved_mwh"]), "MWh, not in the cost"),
        ("Avoided reserve shortfall", _n(s["avoided_reserve_shortfall_mwh"]), "MWh, not in the cost"),
        ("Marginal heat rate", _n(s["marginal_heat_rate_mmbtu_per_mwh"], 2), "MMBtu/MWh"),
        ("Displaced heat rate", _n(s["displaced_heat_rate_mmbtu_per_mwh"], 2), "MMBtu/MWh"),
        ("LOLE with, without", ", ".join(f"{risk['lole_days']:.3g}" for risk in s["risk"].values()), "days"),
        _elcc(s),
        ("Avoided capacity cost", _n(s["avoided_capacity_usd"], absent="not valued"), "$"),
    ]
    _table(to, (f"What the fleet does in {year}", "", ""), rows, "lrl")

    values = []
    for name, usd in plan["levelized_usd_per_mwh"].items():
        label = COMPONENTS.get(name, name.capitalize())
        if name == "total" and plan["not_valued"] and usd is not None:
            label = "Total of those valued"
        values.append((label, _n(usd, 1, "not valued"), _n(plan["levelized_cents_per_kwh"][name], 2, "")))
    low, high = plan["levelized_total_low_usd_per_mwh"], plan["levelized_total_high_usd_per_mwh"]
    if low is not None:
        values.append(("  solver's error bar", f"{low:,.1f} to {high:,.1f}", f"{low / 10:,.2f} to {high / 10:,.2f}"))
    inputs = plan["valuation"]
    terms = f", {inputs['life_years']} years at {100 * inputs['discount_rate']:.4g}%" if inputs else ""
    _table(to, (f"Levelized value{terms}", "$/MWh", "¢/kWh"), values, "lrr")
    for reason in dict.fromkeys(plan["not_valued"].values()):
        say(
            to,
            f"Not valued ({', '.join(name for name, why in plan['not_valued'].items() if why == reason)}): {reason}.",
        )


def _dispatch(result: Result, to: Console) -> None:
    s = result.summary
    headers = ("Merit order", "Fuel", "MW", "MMBtu\n/MWh", "$/MWh", "MWh", "Hours at\nmargin")
    numbers = {"capacity_mw": 1, "heat_rate_mmbtu_per_mwh": 2, "running_cost_usd_per_mwh": 0, "energy_mwh": 0}
    stack = [
        (str(name), row["fuel"], *(_n(row[key], digits) for key, digits in numbers.items()), _n(row["hours_at_margin"]))
        for name, row in result.tables["stack"].iterrows()
    ]
    _table(to, headers, stack, "llrrrrr")
    rows = [
        ("Production cost", _n(s["production_cost_usd"]), "$"),
        ("  above the proven bound by at most", _n(s["gap_usd"]), "$"),
        ("Slack penalties, not in the cost", _n(s["penalty_usd"]), "$"),
        ("Load", _n(s["load_mwh"]), "MWh"),
        ("Unserved", _n(s["unserved_mwh"], 1), "MWh"),
        ("Reserve shortfall", _n(s["reserve_shortfall_mwh"], 1), "MWh"),
        ("Curtailed", _n(s["curtailed_mwh"], 1), "MWh"),
        ("Fuel", _n(s["fuel_mmbtu"]), "MMBtu"),
        ("CO2", _n(s["co2_t"]), "t"),
        ("Starts", _n(s["starts"]), ""),
    ]
    _table(to, (f"{s['hours']:,} hours from {s['first']}, audited", "", ""), rows, "lrl")


def _adequacy(result: Result, to: Console) -> None:
    s = result.summary
    rows = [
        ("LOLE", f"{s['lole_days']:,.6g}", "days"),
        ("LOLH", f"{s['lolh_hours']:,.6g}", "hours"),
        ("Expected unserved energy", f"{s['eue_mwh']:,.6g}", "MWh"),
        (f"Flat load that can be added at {s['target_lole_days']:g} days", _n(s["spare_mw"], 1), "MW"),
        _elcc(s),
    ]
    _table(to, ("Adequacy, by exact convolution", "", ""), rows, "lrl")


def _check(result: Result, to: Console) -> None:
    s = result.summary
    say(to, f"{s['hours']:,} hours, {s['first']} to {s['last']} ({s['timezone']})")
    say(to, f"Load: {s['load_mwh']:,.0f} MWh, with a peak of {s['peak_load_mw']:,.1f} MW")
    sizes = f"{s['firm_mw']:,.1f} MW; renewables: {s['renewable_mw']:,.1f} MW; storage: {s['storage_mw']:,.1f} MW"
    say(to, f"Units: {s['units']}, with {sizes}")
    say(to, f"Fleet: {', '.join(s['fleet']) or 'none'}")
    say(to, f"No errors. Ready for: {', '.join(s['ready_for'])}.", "green")


def _audit(result: Result, to: Console) -> None:
    violations = result.summary["violations"]
    for violation in violations:
        say(to, str(Violation(**violation)), "red")
    verdict = f"failed. Findings: {len(violations)}" if violations else "passed. Findings: none"
    say(to, f"The audit {verdict}, in {result.summary['comparisons']:,} comparisons.", "red" if violations else "green")


def _init(result: Result, to: Console) -> None:
    folder = result.summary["folder"]
    say(to, f"The {result.summary['example']} example is in {folder}. Its README.md says which data is synthetic.")
    say(to, f'Next: gridworth study "{folder}" --out results')


def _elcc(figures: dict[str, Any]) -> tuple[str, str, str]:
    share = "" if figures["elcc_fraction"] is None else f", {figures['elcc_fraction']:.1%} of rating"
    label = "ELCC, storage left out" if figures["storage_left_out"] else "ELCC of the fleet"
    return label, _n(figures["elcc_mw"], 1), f"MW{share}"


def _n(number: float | None, digits: int = 0, absent: str = "n/a") -> str:
    return absent if number is None or number != number else f"{number:z,.{digits}f}"


def _table(to: Console, headers: Sequence[str], rows: Iterable[Sequence[str]], sides: str) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for header, side in zip(headers, sides, strict=True):
        table.add_column(header, justify="left" if side == "l" else "right", overflow="fold")
    for row in rows:
        table.add_row(*map(_printable, row))
    to.print("", table, "", sep="\n")


def _printable(text: str) -> str:
    return "".join(repr(c)[1:-1] if c != "\n" and (c < " " or "\x7f" <= c <= "\x9f") else c for c in text)
