"""A chosen plan's cost in each year, worked out again from its rows, its grids, its runs and the case's prices."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from gridworth.result_audit.comparisons import Comparison
from gridworth.result_audit.costed_plans import ChosenPlan, by_year
from gridworth.result_audit.targets import co2_t, renewable_share, yearly
from systems.plans import fixed_costs
from systems.plans.fixed_costs import Investment
from systems.plans.plan import Plan
from systems.plans.timeline import RATINGS
from valuation.plans.economics import EconomicAssumptions


def running_costs(one: ChosenPlan, economics: EconomicAssumptions) -> Iterator[Comparison]:
    t, plan = by_year(one.cost), one.plan
    elapsed, burnt = t.index - t.index[0], _burnt_mmbtu(one)
    for fuel, mmbtu in burnt.items():
        yield f"{fuel}: burnt_mmbtu", t.get(f"{fuel}: burnt_mmbtu", 0 * mmbtu), mmbtu
    om_usd, growth = yearly(one, lambda run: run["vom_usd"] + run["start_cost_usd"]), 1 + economics.om_escalation
    first_year_usd = np.interp(t.index, list(one.runs), (om_usd / growth**elapsed)[list(one.runs)])
    yield "variable_om_usd", t["variable_om_usd"], first_year_usd * growth**elapsed
    emissions_usd = (burnt * economics.emissions_usd_per_mmbtu.loc[t.index]).sum(axis=1)
    yield "emissions_usd", t["emissions_usd"].fillna(0), emissions_usd
    yield "gap_usd", t["gap_usd"], yearly(one, lambda run: run["gap_usd"])
    yield "curtailed_mwh", t["curtailed_mwh"], yearly(one, lambda run: run["curtailed_mwh"])
    yield "renewable_share", t["renewable_share"], renewable_share(one)
    yield "renewable_target", t["renewable_target"], list(map(plan.renewable_target, plan.horizon))
    if "co2_t" in t:
        yield "co2_t", t["co2_t"], co2_t(one)
    # It is raised wherever a unit costs more, and never lowered.
    voll_usd = t["voll_usd_per_mwh"].clip(lower=economics.voll_usd_per_mwh * (1 + economics.inflation) ** elapsed)
    yield "unserved_usd", t["unserved_usd"], (t["unserved_mwh"] + t["overrun_mwh"]) * voll_usd
    yield (
        "discount_factor",
        t["discount_factor"],
        (1 + economics.inflation) / (1 + economics.discount_rate) ** (elapsed + 1),
    )


def fixed_costs_of(one: ChosenPlan, economics: EconomicAssumptions) -> Iterator[Comparison]:
    t, plan = by_year(one.cost), one.plan
    usd = {part: pd.Series(0.0, t.index) for part in ("new_capital", "terminal", "stranded")}
    for investment in _investments(plan):
        for part, year, amount_usd in _charges(investment, economics, plan.horizon[-1]):
            usd[part] += amount_usd * (t.index == year)
    usd["terminal"] += t["terminal_fees_usd"]
    yield from ((f"{part}_usd", t[f"{part}_usd"], own) for part, own in usd.items())
    yield "fixed_om_usd of the grid", t["fixed_om_usd"].fillna(0), [fixed_om_usd(plan, year) for year in plan.horizon]


def fixed_om_usd(plan: Plan, year: int, names: tuple[str, ...] | None = None) -> float:
    """Of the grid that is dispatched in that year, or of some of its resources."""
    system = plan.case_tables(year).system()
    rows = ((dict(row), rating) for table, rating in RATINGS.items() for row in getattr(system, table))
    counted = ((row, rating) for row, rating in rows if names is None or row["name"] in names)
    return float(1000 * sum(row[rating] * (row["fixed_om_usd_per_kw_year"] or 0) for row, rating in counted))


def _burnt_mmbtu(one: ChosenPlan) -> pd.DataFrame:
    def of(fuel: str) -> "pd.Series[float]":
        return yearly(one, lambda run: run["fuel_mmbtu_by_fuel"].get(fuel, 0))

    return pd.DataFrame({fuel: of(fuel) for fuel in one.plan.fuels(one.plan.horizon[0])}, list(one.plan.horizon))


def _investments(plan: Plan) -> Iterator[Investment]:
    """Builds are priced here. When other capital falls out of use is taken from the plan."""
    builds = [edit for edit in plan.written if edit.change.builds]
    yield from (one for one in fixed_costs.investments(plan) if one.row not in {edit.row for edit in builds})
    for edit in builds:
        row, kwh = edit.change, 1000 * plan.timeline.vintage(edit).size.mwh
        usd = 1000 * (row.mw or 0) * (row.capital_usd_per_kw or 0) + kwh * (row.capital_usd_per_kwh or 0)
        usd += row.capital_usd or 0
        if row.year <= plan.horizon[-1]:
            yield Investment(edit.row, edit.element[1], row.year, usd, row.life_years or 0, None, "new_capital")


def _charges(one: Investment, economics: EconomicAssumptions, last_year: int) -> Iterator[tuple[str, int, float]]:
    """Each one's part, year and amount. They rise with inflation, and those left when it is retired fall due then."""
    rate, growth = 1 + economics.discount_rate, 1 + economics.inflation

    def stranded(year: int, usd: float) -> tuple[str, int, float]:
        return "stranded", min(year, last_year), usd / rate ** max(year - last_year, 0)

    if one.part == "stranded":
        yield stranded(one.year, one.usd)
        return
    first_usd = one.usd / sum((growth / rate) ** age for age in range(1, one.life_years + 1))
    for year in range(one.year, one.year + one.life_years):
        usd = first_usd * growth ** (year - one.year)
        if one.retired and year >= one.retired:
            yield stranded(one.retired, usd / rate ** (year - one.retired))
        elif year <= last_year:
            yield one.part, year, usd
