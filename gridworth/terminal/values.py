"""Closing tables of values: by component, by method, and against an input."""

from collections.abc import Iterator, Mapping

import pandas as pd
from rich.console import Console

from gridworth.digits import ADDING_UP, adding_up, figure
from gridworth.exhibits.result_index import label_of
from gridworth.exhibits.summary_figures import (
    currency_in,
    hawaii_details,
    is_by_difference,
    not_valued,
    value_error_bar,
)
from gridworth.exhibits.supplementary_figures import beside_value
from gridworth.results.schema.study import PlanSummary
from gridworth.results.schema.tools import HedgeSummary
from gridworth.results.schema.valuation import MethodSummary, ValuationSummary
from gridworth.results.schema.variants import SensitivitySummary
from gridworth.terminal.printing import say, table
from systems.currency import Currency

WAYS = {"marginal": "marginal values", "remainder": "+ what they miss", "difference": "= with minus without"}
# The small tables of the case's own method, and their decimals.
SHOWN = {"energy_both_ways": 1, "tariff": 1, "calculation_table": 3, "areas": 2, "scenarios": 1, "ranking": 2}


def value_label(name: str, valuation: ValuationSummary) -> str:
    label = label_of(name)
    label += " and starts" * (name == "variable_om" and is_by_difference(valuation["methods"][valuation["method"]]))
    is_partial = bool(not_valued(valuation)) and valuation["levelized_usd_per_mwh"]["total"] is not None
    return label + " of those valued" * (name == "total" and is_partial)


def show_values(
    s: ValuationSummary, plan: PlanSummary | None, tables: Mapping[str, pd.DataFrame], money: Currency, to: Console
) -> None:
    """`plan` has the simulated years, if there are any."""
    method, inputs = s["method"], s["valuation"] or {}
    parts = list(s["levelized_usd_per_mwh"].values())[:-1]
    divisor, digits = money.kwh_divisor, 2 if money.minor else 3
    cents = adding_up([usd and usd / divisor for usd in parts], digits)
    rows = [
        (value_label(name, s), figure(usd, 2, "not valued"), figure(cent, digits, ""))
        for name, usd, cent in zip(s["levelized_usd_per_mwh"], adding_up(parts, 2), cents, strict=True)
    ]
    low, high = value_error_bar(s)
    if low is not None and high is not None:
        by_kwh = f"{low / divisor:,.{digits}f} to {high / divisor:,.{digits}f}"
        rows.append(("  solver's error bar", f"{low:,.1f} to {high:,.1f}", by_kwh))
    title = f"Total cost of {inputs['technology']}" if method == "total_cost" else "Levelized value"
    if "life_years" in inputs:
        title += f", {inputs['life_years']} years at {100 * inputs['discount_rate']:.4g}%"
    table(to, (title, f"{money}/MWh", money.kwh_unit), rows, "lrr")
    if sum(usd is not None for usd in parts) > 1:
        say(to, ADDING_UP)
    if inputs:
        say(to, f"Method: {method}, in {inputs['dollar_year'] or 'nominal'} {money.plural}.")
    for name, reason in not_valued(s).items():
        say(to, f"Not valued, {name}: {reason}.")
    for line in (*beside_value(s, plan, money), *_asides(s["methods"][method], money)):
        say(to, line)
    shown = SHOWN | ({"renewable_fuel": 2} if inputs.get("technology") == "transport_biofuel" else {})
    for name, digits in (shown | {"methods": 2}).items():
        if name in tables:
            _frame(to, tables[name].rename(index=WAYS if name == "energy_both_ways" else {}), digits, money)


def show_sensitivity(s: SensitivitySummary, to: Console) -> None:
    methods = list(s["runs"][0]["methods"])
    rows = [
        (
            "\n".join(f"{key} = {value}" for key, value in run["changes"].items()) or "as given",
            *(figure(run["methods"].get(name, {}).get("total"), 2, "not valued") for name in methods),
            figure(run["change_usd_per_mwh"], 2, ""),
        )
        for run in s["runs"]
    ]
    money = currency_in(s)
    table(
        to, (f"Levelized total, {money}/MWh", *methods, f"Change,\n{methods[0]}"), rows, "l" + "r" * (len(methods) + 1)
    )
    # The long-run value has capacity in it, under other names.
    if left_out := "; ".join(part for part in s["runs"][0]["not_valued"].split("; ") if part != "long_run capacity"):
        say(to, f"Not valued, and not in the totals: {left_out}.")
    say(
        to,
        f"Simulations: {s['simulations']}." + f" The value is along plan {s['plan']}." * bool(s["plan"]),
    )


def show_hedge(s: HedgeSummary, to: Console) -> None:
    unit = f", in {s['unit']}" if s.get("unit") else ""
    say(to, f"{s['months']} months, {s['first']} to {s['last']}{unit}. Monthly changes in the logarithm of the price:")
    compared = "Mean" if s["percentile"] is None else f"Percentile {s['percentile']:g}"
    rows = [
        ("Scale", f"{s['scale']:.4f}"),
        (f"Location ({'used as' if s['drift'] else 'fitted, but paths have no'} drift)", f"{s['location']:.4f}"),
        (f"Premium: {compared.lower()} over median", f"{s['premium']:.1%}"),
        ("  standard error of the sampling", f"{s['standard_error']:.1%}"),
    ]
    table(to, (f"A {s['distribution']} distribution, fitted by {s['fit']}", ""), rows, "lr")
    say(
        to,
        f"{s['paths']:,} paths of {s['years']} years, levelized at {100 * s['discount_rate']:.4g}%, seed {s['seed']}.",
    )


def _asides(method: MethodSummary, money: Currency) -> Iterator[str]:
    details, hawaii, inputs = method["details"], hawaii_details(method), method["valuation"] or {}
    if "edition" in details and (usd := details.get("inflation_adjusted_first_year_usd_per_mwh")) is not None:
        yield (
            f"Edition: as {details['edition']}. As a credit that rises with inflation: "
            f"{money.prefix}{usd:,.2f}/MWh at first."
        )
    usd = hawaii.get("economic_development_usd_per_mwh") if hawaii else None
    if usd is not None and not inputs["economic_development"]["in_total"]:
        yield f"Local economic development, not in the total: {usd:,.2f} {money}/MWh."
    if "opportunity_usd_per_mwh" in details and (ends := details["opportunity_usd_per_mwh"]):
        yield (
            f"Opportunity cost of not using PV, not in the totals: {money.prefix}{ends['low']:,.0f} to "
            f"{money.prefix}{ends['high']:,.0f}/MWh."
        )
    if "non_energetic_use" in details and (use := details["non_energetic_use"]):
        yield f"Non-energetic use, in {use['currency']}: {use['per_year']:,.0f} a year, {use['per_kwh']:.3f} a kWh."


def _frame(to: Console, frame: pd.DataFrame, digits: int, money: Currency) -> None:
    frame = frame.drop(columns=["data", "Note"], errors="ignore").rename(columns={"dollars": money.plural})
    headers = [
        str(name).replace("_usd_per_mwh", f" {money}/MWh").replace("_", " ") for name in (frame.index.name, *frame)
    ]
    rows = [
        (str(name), *(figure(cell, digits, "") if isinstance(cell, float) else str(cell) for cell in cells))
        for name, *cells in frame.itertuples()
    ]
    table(to, headers, rows, "l" + "r" * len(frame.columns))
