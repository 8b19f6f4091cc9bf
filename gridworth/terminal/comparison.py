"""Each plan's system cost, against the first plan's. Each printed total is the sum of its printed parts."""

from collections.abc import Mapping

from rich.console import Console

from gridworth.digits import ADDING_UP, adding_up, figure, percent, scale_of
from gridworth.exhibits.summary_figures import total_usd
from gridworth.exhibits.supplementary_figures import beside_difference, unusual_break_even
from gridworth.results.schema.chosen_plan import SystemCostSummary
from gridworth.results.schema.study import ComparisonSummary
from gridworth.terminal.printing import say, table
from systems.currency import Currency
from valuation.plans.figures import CostSpread

Systems = Mapping[str, SystemCostSummary]
PARTS = {
    **{"take_or_pay": "Take-or-pay, unburnt", "variable_om": "Variable O&M and starts", "fixed_om": "Fixed O&M"},
    **{"new_capital": "New capital", "terminal": "Terminal", "stranded": "Stranded", "emissions": "Emissions"},
    "unserved": "Unserved energy",
}
SUMS = {"co2_t": "CO2, million t", "co2e_t": "With upstream methane, million t CO2e"}


def show_comparison(systems: Systems, compared: ComparisonSummary, money: Currency, to: Console) -> None:
    largest_usd = max(map(total_usd, systems.values()))
    scale, word = scale_of(max(largest_usd / 100, 1e6), money)
    _show_costs(systems, compared, scale, word, money, to)
    say(to, ADDING_UP)
    for name, difference in compared["differences"].items():
        low, high = figure(difference["total_low_usd"] / scale), figure(difference["total_high_usd"] / scale)
        say(to, f"The solver's error bar on {name} − {compared['base']}, in production cost: {low} to {high}{word}.")
        if sentence := unusual_break_even(name, compared, money):
            say(to, sentence)
        elif even := difference["break_even"]:
            say(
                to,
                f"Plan {name} is cheaper with {even['fuel']} {even['is_cheaper']} a level "
                f"{money.prefix}{even['usd_per_mmbtu']:,.2f}"
                f"/MMBtu, or {money.prefix}{even['without_emissions_usd_per_mmbtu']:,.2f} leaving out "
                "emissions. The plans have "
                f"{money.prefix}{even['planned_usd_per_mmbtu']:,.2f}, before any terminal. This re-prices a "
                "fixed dispatch.",
            )
        for line in beside_difference(name, compared, money):
            say(to, line)
    _show_risk(compared, scale, word, money, to)


def _show_costs(
    systems: Systems, compared: ComparisonSummary, scale: float, word: str, money: Currency, to: Console
) -> None:
    base = compared["base"]
    fuels = sorted({fuel for system in systems.values() for fuel in system["fuel_present_value_usd"]})
    digits = 0 if max(map(total_usd, systems.values())) > 1000 * scale else 2
    columns = {}
    for name, system in systems.items():
        usd = [system["fuel_present_value_usd"].get(f, 0) for f in fuels] + [
            system["present_value_usd"][p] for p in PARTS
        ]
        columns[name] = adding_up([amount and amount / scale for amount in usd], digits)
    for name in compared["differences"]:
        pairs = list(zip(columns[name], columns[base], strict=True))[:-1]
        columns[f"{name} − {base}"] = adding_up([None if a is None or b is None else a - b for a, b in pairs], digits)
    labels = [*(f"Fuel: {fuel}" for fuel in fuels), *PARTS.values(), "Total"]
    rows = [
        (label, *(figure(usd, digits, "not valued") for usd in cells))
        for label, *cells in zip(labels, *columns.values(), strict=True)
    ]
    rows += [
        ("",),
        (f"Average, {money}/MWh", *(figure(system["average_usd_per_mwh"], 1) for system in systems.values())),
    ]
    for key, label in SUMS.items():
        if all(key in system["sums"] for system in systems.values()):
            rows.append((label, *(figure(system["sums"][key] / 1e6, 1) for system in systems.values())))
    title = f"System cost, {compared['first_year']} to {compared['last_year']}"
    title += f"\nNPV,{word} {compared['dollar_year']} {money}"
    table(to, (title, *columns), rows, "l" + "r" * len(columns))


def _spread(row: CostSpread, scale: float) -> list[str]:
    estimates = (
        (row["median_usd"], row["median_usd_se"]),
        (row["mean_usd"], row["mean_usd_se"]),
        (row["p90_usd"], row["p90_usd_se"]),
    )
    return [f"{figure(usd / scale)} ± {figure(error / scale)}" for usd, error in estimates]


def _show_risk(compared: ComparisonSummary, scale: float, word: str, money: Currency, to: Console) -> None:
    if not (risk := compared["cost_risk"]):
        return say(to, "Not valued, cost risk: needs planning.risk.markets.")
    spreads = risk["plans"] | {f"{name} − {compared['base']}": row for name, row in risk["differences"].items()}
    rows = [(name, *_spread(row, scale), percent(row.get("chance_below_zero"), 0, "")) for name, row in spreads.items()]
    table(
        to, (f"Cost risk, {money}{word}", "Median", "Mean", "90th\npercentile", "Chance it\nis below 0"), rows, "lrrrr"
    )
    certain = f" Taken as certain: {', '.join(risk['fuels_taken_as_certain'])}." * bool(risk["fuels_taken_as_certain"])
    say(to, f"{risk['settings']['paths']:,} fuel price paths re-price a fixed dispatch. ± is sampling error.{certain}")
