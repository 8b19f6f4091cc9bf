"""Closing tables of adequacy and capacity credit."""

import calendar
import math
from collections.abc import Mapping
from textwrap import fill

import pandas as pd
from rich.console import Console

from gridworth.digits import figure
from gridworth.exhibits.result_index import risk_period
from gridworth.exhibits.summary_figures import set_credits
from gridworth.results.adequacy_summary import with_error
from gridworth.results.schema.adequacy import (
    AdequacySummary,
    CreditSummary,
    LossOfLoad,
    PortfolioCredit,
    ReserveMarginSummary,
)
from gridworth.terminal.printing import say, table
from systems.adequacy import INDICES, LOLE_WORDS, WORDS, Index

SET_ROWS = {
    "first_in_mw": "First-in ELCC, MW",
    "first_in_fraction": "  average, % of rating",
    "first_in_marginal_fraction": "  marginal, %",
    "last_in_mw": "Last-in ELCC, MW",
    "last_in_fraction": "  average, % of rating",
    "last_in_marginal_fraction": "  marginal, %",
    "efc_mw": "Equivalent firm capacity, MW",
}
SETS_ACROSS = 3
UNIT_WIDTH = 20  # a longer one would make every row of a study's table wrap


def show_adequacy(s: AdequacySummary, tables: Mapping[str, pd.DataFrame], to: Console) -> None:
    name, unit = WORDS[s["target"]["index"]]
    rows = [
        ("LOLE", _risk(s, "lole_days", 6), _days(s)),
        ("LOLH", _risk(s, "lolh_hours", 6), "hours"),
        ("Expected unserved energy", _risk(s, "eue_mwh", 6), "MWh"),
        (f"Load to spare at {name} {s['target']['value']:g} {unit}", _amount(s["spare_mw"], s["spare_mw_se"]), "MW"),
        _elcc(s),
    ]
    heading = (
        f"Adequacy, Monte Carlo method\nfrom {s['samples']:,} samples"
        if s["samples"]
        else "Adequacy, analytical method"
    )
    table(to, (heading, "± standard error" if s["samples"] else "", ""), rows, "lrl")
    if s["lolh_hours"]:
        months, hours = tables["risk_by_month"], tables["risk_by_hour"]
        say(to, "Most hours of loss by month: " + _most(months, list(calendar.month_abbr)))
        say(to, "By time of day: " + _most(hours, [f"{hour:02}:00" for hour in range(24)]))
    show_areas(s, to)
    if "credit" in s:
        _show_sets(s["credit"], to)
    if "energy_reserve_margin" in s:
        _show_reserve_margin(s["energy_reserve_margin"], to)


def credit_rows(s: CreditSummary) -> list[tuple[str, str, str]]:
    """For a study's table."""
    lole = ", ".join(_risk(risk, "lole_days", 3) for risk in s["risk"].values())
    return [("LOLE with, without", lole, fill(f"{_days(s)} {risk_period(s)}", UNIT_WIDTH)), _elcc(s)]


def show_areas(s: CreditSummary, to: Console) -> None:
    rows = [
        (name if scenario == "with" else "  without the fleet", *(_risk(risk, index, 3) for index in INDICES))
        for name, area in s.get("areas", {}).items()
        for scenario, risk in area["risk"].items()
        if scenario == "with" or s["risk"]["with"] != s["risk"]["without"]
    ]
    if rows:
        table(to, ("Risk by area", *(f"{name}, {unit}" for name, unit in WORDS.values())), rows, "lrrr")


def _show_sets(credit: PortfolioCredit, to: Console) -> None:
    for first in range(0, len(credit["sets"]), SETS_ACROSS):
        sets = dict(list(credit["sets"].items())[first : first + SETS_ACROSS])
        rows = [["Rating, MW", *(figure(figures["rating_mw"], 1) for figures in sets.values())]]
        for key, label in SET_ROWS.items():
            scale = 100 if key.endswith("fraction") else 1
            rows.append([label, *(_amount(*set_credits(figures)[key], scale) for figures in sets.values())])
        table(to, ("Capacity credit", *sets), rows, "l" + "r" * len(sets))
    if len(credit["sets"]) > 1:
        say(to, f"The sets together: {_amount(credit['together_mw'], credit['together_mw_se'])} MW.")
        gain = _amount(credit["pairing_gain_mw"], credit["pairing_gain_mw_se"])
        say(to, f"Diversity benefit, over the sum of first-in ELCCs: {gain} MW.")


def _show_reserve_margin(test: ReserveMarginSummary, to: Console) -> None:
    highest = test["highest_margin"]
    rows = [("Highest reserve margin met", "over 1,000" if highest is None else figure(100 * highest, 2), "%")]
    if not test["passes"]:
        rows += [
            ("Hours short", f"{test['hours_short']:,.6g}", ""),
            ("Energy short", figure(test["shortfall_mwh"], 1), "MWh"),
            ("Largest shortfall", figure(test["largest_shortfall_mw"], 1), f"MW, at {test['worst_hour']}"),
        ]
    heading = f"Energy reserve margin of {100 * test['margin']:g}%"
    table(to, (heading, "met" if test["passes"] else "not met", ""), rows, "lrl")


def _days(figures: CreditSummary) -> str:
    return "days with any loss" if figures["lole_counts"] == LOLE_WORDS["any_loss"] else "days, by daily peak"


def _most(risk: pd.DataFrame, names: list[str]) -> str:
    shares = (risk["lolh_hours"] / risk["lolh_hours"].sum()).nlargest(3)
    return ", ".join(f"{names[at]} {share:.0%}" for at, share in zip(shares.index, shares, strict=True) if share)


def _risk(risk: LossOfLoad, index: Index, digits: int) -> str:
    """A sampled figure is shown to the second digit of its error."""
    value, error = with_error(risk, index)
    if not error:
        return f"{value:,.{digits}g}"
    places = max(1 - math.floor(math.log10(error)), 0)
    return f"{figure(value, places)} ± {figure(error, places)}"


def _amount(value: float | None, error: float | None, scale: float = 1) -> str:
    places = 2 if (error and scale * error < 0.1) or 0 < abs(scale * (value or 0)) < 1 else 1
    return figure(value and scale * value, places) + (f" ± {figure(scale * error, places)}" if error else "")


def _elcc(figures: CreditSummary) -> tuple[str, str, str]:
    share = "" if figures["elcc_fraction"] is None else f", {figures['elcc_fraction']:.1%} of rating"
    label = "ELCC, storage left out" if figures["storage_left_out"] else "ELCC of the fleet"
    return label, _amount(figures["elcc_mw"], figures["elcc_mw_se"]), f"MW{share}"
