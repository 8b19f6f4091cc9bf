"""A plan's system_by_year.csv against its summary, its runs and its case."""

from collections.abc import Iterator, Mapping
from statistics import fmean
from typing import Final

import pandas as pd

from gridworth.result_audit.comparisons import Comparison, against_lines
from gridworth.result_audit.costed_plans import CostedPlan, by_year
from systems.plans import fixed_costs

ENERGY_TOTALS: Final = (
    "generated_mwh",
    "storage_drawdown_mwh",
    "storage_loss_mwh",
    "demand_response_mwh",
    "unserved_mwh",
    "load_mwh",
    "renewable_mwh",
)


def cost_table(one: CostedPlan, tables: Mapping[str, pd.DataFrame]) -> Iterator[Comparison]:
    """`tables` are those of its folder."""
    plan, simulated, t, listed = one.plan, list(one.runs), tables["system_by_year"], by_year(one.cost)
    yield from ((f"{column} in system_by_year.csv", t[column], listed[column]) for column in t.filter(regex="_usd$"))
    supplied_mwh = t["generated_mwh"] + t["storage_drawdown_mwh"] - t["storage_loss_mwh"]
    yield "the yearly balance of energy", t["load_mwh"], supplied_mwh + t["demand_response_mwh"] + t["unserved_mwh"]
    for year, runs in one.runs.items():
        for key in ENERGY_TOTALS:
            yield f"{year}/{key}", t.loc[year, key], fmean(run[key] for run in runs) / one.years_simulated
    for column in ("load_mwh", "unserved_mwh", "renewable_mwh", *t.filter(like=": burnt_mmbtu")):
        yield f"{column} between the years", *against_lines(t[column], simulated)
    fuels = [str(column).removesuffix(": fuel_usd") for column in t.filter(like=": fuel_usd")]
    prices = {name: [plan.fuels(year)[name].price_usd_per_mmbtu for year in t.index] for name in fuels}
    for name in fuels:
        yield f"{name}: fuel_usd between the years", *against_lines(t[f"{name}: fuel_usd"] / prices[name], simulated)
    yield "fuel_usd", t["fuel_usd"], sum((t[f"{name}: fuel_usd"] for name in fuels), 0 * t["load_mwh"])
    untaken_usd = (t[f"{name}: untaken_mmbtu"] * prices[name] for name in fuels)
    yield "take_or_pay_usd", t["take_or_pay_usd"], sum(untaken_usd, 0 * t["load_mwh"])
    yield "fixed_om_usd", t["fixed_om_usd"].fillna(0), [fixed_costs.fixed_om_usd(plan, year) or 0 for year in t.index]
    fees_usd = [sum(fuel.terminal_usd_per_year for fuel in plan.fuels(year).values()) for year in t.index]
    yield "terminal_fees_usd", t["terminal_fees_usd"], fees_usd
    spent = tables["investments"]["capital_usd"].tolist() if "investments" in tables else []
    yield "investments.csv", spent, [investment.usd for investment in fixed_costs.investments(plan)]
