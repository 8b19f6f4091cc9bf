"""A filing's sentences and tables, as the terminal, the report and the workbook all give them."""

from collections.abc import Iterator, Sequence

from gridworth.digits import arm, decimals, figure, kwh_decimals, rounded, significant
from gridworth.exhibits.blocks import Table
from gridworth.exhibits.drawings.base import MONTHS
from gridworth.exhibits.summary_figures import currency_in
from gridworth.results.schema.filing import BlockCost, BlockPeriod, BlockPlace, BlocksSummary, BlockTotal, FilingPeriod
from systems.currency import Currency
from systems.plans.settings import LONE_PLAN

ALL_HOURS, NOT_GIVEN = "All hours", "not given"
METHOD = (
    "A block is a flat, must-take purchase on top of the blocks before it. Its avoided cost is the fall in fuel, "
    "variable O&M and start costs when the grid is run again with it, over the kWh bought. It has no value for "
    "capacity, losses or emissions that the dispatch does not pay for. Load, and reserve that is sized on load, "
    "do not change.",
    "Fuel and variable O&M count in the hour in which they are saved. A start, its fuel and the shutdown that follows "
    "are spread evenly over the hours for which the unit then runs. What storage's added output saves is moved, month "
    "by month, to the periods in which it took the energy in. Fuel that is paid for anyway is taken back from the "
    "hours that burn less of it. The periods then add up to the block's whole saving.",
    "The error bar comes from the MIP gaps of the two runs. Each period bears the whole gap of every window that it "
    "has an hour in. The bar does not cover errors in the inputs, or another way of sharing costs between periods. A "
    "period's figure is its share of a flat purchase, and a purchase in those hours alone may be worth more or less.",
)


def in_kwh_unit(cents: float, money: Currency) -> float:
    """Not every currency is quoted in hundredths."""
    return cents * (10 / money.kwh_divisor)


def plans_of(s: BlocksSummary) -> list[str]:
    return list(dict.fromkeys(row["plan"] for row in s["block_totals"]))


def of_plan(plan: str) -> str:
    return f", plan {plan}" * (plan != LONE_PLAN)


def dollars(s: BlocksSummary) -> str:
    plural = currency_in(s).plural
    return f"real {s['dollar_year']} {plural}" if s["dollar_year"] else f"nominal {plural}, each year's own"


def level(row: BlockPlace) -> str:
    return f"{significant(row['from_mw'], 5)} to {significant(row['to_mw'], 5)}"


def sentences(s: BlocksSummary) -> Iterator[str]:
    first, last = s["current_year"], s["block_totals"][-1]["year"]
    later = {0: "", 1: f", and those of {last} are projected"}.get(
        last - first, f", and those of {first + 1} to {last} are projected"
    )
    yield f"The costs of {first} are current{later}. Money is in {dollars(s)}."
    yield (
        f"Each block is a flat purchase of {significant(s['block_mw'], 5)} MW. The rule allows up to "
        f"{significant(s['largest_block_mw'], 5)} MW, since the peak is {significant(s['peak_mw'], 5)} MW."
    )
    periods = "; ".join(f"{period['name']} is {_when(period)}" for period in s["periods"])
    if s["periods_are_default"]:
        yield f"The case gives no valuation.periods, so by default {periods}."
    else:
        yield f"An hour goes to the first period that fits it: {periods}."
    if not any(period["months"] for period in s["periods"]):
        yield "No period has a season, which the federal rule asks for and Hawaiʻi's does not."


def _when(period: FilingPeriod) -> str:
    start, end = period["start_hour"], period["end_hour"]
    hours = f"{start:02}:00 to {end:02}:00" if (end - start) % 24 else "all day"
    months = f" in {', '.join(MONTHS[month - 1] for month in period['months'])}" * bool(period["months"])
    return hours + f" on {period['days']}" * (period["days"] != "all") + months


def price_parts(row: BlockCost, money: Currency) -> tuple[str, str]:
    """The figure and the longer arm of its error bar, which is empty if it rounds to nothing."""
    error = in_kwh_unit(arm(row["cents_per_kwh"], row["low_cents_per_kwh"], row["high_cents_per_kwh"]) or 0, money)
    digits = max(decimals(error, kwh_decimals(1, money)), 0)
    return rounded(in_kwh_unit(row["cents_per_kwh"], money), digits), rounded(error, digits) * bool(
        round(error, digits)
    )


def by_block(s: BlocksSummary, plan: str) -> Iterator[tuple[BlockTotal, list[BlockPeriod]]]:
    for whole in (row for row in s["block_totals"] if row["plan"] == plan):
        place = plan, whole["year"], whole["block"]
        yield whole, [row for row in s["blocks"] if (row["plan"], row["year"], row["block"]) == place]


def period_names(s: BlocksSummary) -> list[str]:
    return list(dict.fromkeys(row["period"] for row in s["blocks"]))


def cost_table(s: BlocksSummary, plan: str) -> Table:
    money, rows = currency_in(s), list[Sequence[str]]()
    for whole, periods in by_block(s, plan):
        costs: list[BlockCost] = [*periods, whole]
        prices = (" ± ".join(filter(None, price_parts(row, money))) for row in costs)
        year = f"{whole['year']}, {whole['basis']}" * (whole["block"] == 1)
        rows.append((year, str(whole["block"]), level(whole), *prices))
    headers = ("Year", "Block", "MW", *period_names(s), ALL_HOURS)
    return Table(f"Avoided energy cost{of_plan(plan)}, {money.kwh_unit}", headers, rows, "l" + "r" * (len(headers) - 1))


def capacity_table(s: BlocksSummary, plan: str) -> Table | str:
    money, years, rows = currency_in(s), s["capacity_plan_years"], list[Sequence[str]]()
    if not years:
        return "The case has no plans, so it lists no additions or retirements."
    span = f"{years[0]} to {years[-1]}" if years[1:] else str(years[0])
    for row in (row for row in s["capacity_plan"] if row["plan"] == plan):
        absent, cents = NOT_GIVEN * (row["action"] not in ("retire", "reduce")), row["energy_cents_per_kwh"]
        size = significant(row["mw"], 4) + f" ({significant(row['mwh'], 4)} MWh)" * bool(row["mwh"])
        capital = figure(row["capital_usd_per_kw"], 0, absent)
        if row["capital_usd"] is not None and not row["mw"]:
            capital = f"{figure(row['capital_usd'])} in all"
        energy = absent if cents is None else rounded(in_kwh_unit(cents, money), kwh_decimals(1, money))
        rows.append((str(row["year"]), row["action"], row["name"], row["kind"], size, capital, energy))
    if not rows:
        return f"No addition or retirement is planned in {span}{of_plan(plan)}."
    headers = ("Year", "Change", "Resource", "Type", "MW", f"Capital, {money}/kW", f"Energy, {money.kwh_unit}")
    return Table(f"Planned additions and retirements{of_plan(plan)}, {span}", headers, rows, "llllrrr")
