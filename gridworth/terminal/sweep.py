"""A sweep's closing tables."""

from rich.console import Console

from gridworth.digits import figure, mw_decimals, percent
from gridworth.exhibits.summary_figures import currency_in
from gridworth.results.schema.variants import SweepStep, SweepSummary
from gridworth.terminal.printing import say, table


def show_sweep(s: SweepSummary, to: Console) -> None:
    money = currency_in(s)
    say(
        to,
        f"Fleet: {', '.join(s['fleet'])}. Every run audited. Money is in {money}/MWh, and 'last' is the "
        "marginal figure.",
    )
    for name, steps in s["steps"].items():
        if name == "with_storage" and (keys := s["storage"]):
            sizes = f"{keys['storage_mw_per_mw']:g} MW for each MW, {keys['storage_hours']:g} hours"
            trip = f"{keys['storage_round_trip_efficiency']:.0%} round trip"
            say(to, f"With storage assumed in [sweep]: {sizes}, {trip}. Its cost is not taken off.", "bold")
        headers = ("MW", "Avoided\ncost", "last", "error bar", f"Value,\n{s['method']}", "last")
        sizes_mw = {row["size_mw"]: figure(row["size_mw"]) for row in steps}
        if len({"0", *sizes_mw.values()}) <= len(sizes_mw):  # whole MW would not tell them from each other, or from 0
            sizes_mw = {mw: f"{mw:,g}" for mw in sizes_mw}
        rows = [
            (
                *(sizes_mw[row["size_mw"]] + _marks(row), figure(row["avoided_cost_usd_per_mwh"], 1)),
                figure(row["marginal_avoided_cost_usd_per_mwh"], 1),
                " to ".join(
                    map(
                        figure,
                        (row["marginal_avoided_cost_low_usd_per_mwh"], row["marginal_avoided_cost_high_usd_per_mwh"]),
                    )
                ),
                *(figure(row["levelized_usd_per_mwh"]["total"], 1), figure(row["marginal_levelized_usd_per_mwh"], 1)),
                percent(
                    row["added_curtailment_mwh"] / row["fleet_available_mwh"] if row["fleet_available_mwh"] else None
                ),
                *(
                    percent(row["marginal_curtailed_share"]),
                    figure(row["elcc_mw"], mw_decimals(row["elcc_mw"])),
                    percent(row["marginal_elcc_fraction"]),
                ),
            )
            for row in steps
        ]
        table(to, (*headers, "Cur-\ntailed", "last", "ELCC,\nMW", "last"), rows, "r" * 10)
    if left_out := sorted({part for steps in s["steps"].values() for row in steps for part in row["not_valued"]}):
        say(to, f"Not valued, and not in the value: {', '.join(left_out)}.")
    if any(row["note"] for steps in s["steps"].values() for row in steps):
        say(to, "* See the warning on this step's marginal figures.")
    if any(row.get("measured_by") == "slope" for steps in s["steps"].values() for row in steps):
        say(to, "^ The step up to this size is measured by the slope of the cost curve.")


def _marks(row: SweepStep) -> str:
    return "*" * bool(row["note"]) + "^" * (row.get("measured_by") == "slope")
