"""One plan's whole-system cost, a row a year. Each cost is in one part, and the total is the sum of the parts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Final

import numpy as np
import pandas as pd

from systems.fuel_and_om import FuelAndOm
from systems.fuels import Fuel
from systems.plans import fixed_costs
from systems.plans.fixed_costs import Investment
from systems.plans.plan import Plan
from valuation.emissions import METHANE
from valuation.finance import growth_factors
from valuation.interface import nan_if_none, year_table
from valuation.interpolation import between, running_between, sources
from valuation.plans.capital import CAPITAL_PARTS, capital_usd
from valuation.plans.economics import EconomicAssumptions

PARTS = (
    *("fuel", "take_or_pay", "variable_om", "fixed_om"),
    *("new_capital", "terminal", "stranded", "emissions", "unserved"),
)
AMOUNTS: Final = (
    "load_mwh",
    "generated_mwh",
    "renewable_mwh",
    "curtailed_mwh",
    "unserved_mwh",
    "gap_usd",
    "storage_loss_mwh",
    "storage_drawdown_mwh",
    "demand_response_mwh",
)


@dataclass(frozen=True)
class AnnualOperation:
    """A simulated year of the grid with the fleet. Its `running` leaves out the fuel that is paid for unburnt."""

    amounts: Mapping[str, float]  # by `AMOUNTS`
    running: FuelAndOm
    untaken_mmbtu: Mapping[str, float]
    overrun_mwh: float  # made from fuel or from a budget that had run out
    dearest_mwh: FuelAndOm


@dataclass(frozen=True)
class PlanCostInputs:
    """Each sequence has an entry for every year of the horizon."""

    operated: Mapping[int, AnnualOperation]
    fuels: Sequence[Mapping[str, Fuel]]
    investments: Sequence[Investment]
    fixed_om_usd: Sequence[float | None]
    renewable_target: Sequence[float | None]
    co2_cap_t: Sequence[float | None]
    risk: Sequence[float]
    risk_se: Sequence[float]
    # For each later year: its fuels, and the MMBtu of those that are paid for with no unit left to burn them.
    idle: Sequence[tuple[Mapping[str, Fuel], Mapping[str, float]]]


@dataclass(frozen=True)
class SystemCost:
    table: pd.DataFrame
    paid_mmbtu: pd.DataFrame  # by fuel: the present value of what its price is paid on, in later years too
    fuels: Sequence[Mapping[str, Fuel]]  # for each of those years
    dearest_mmbtu: pd.DataFrame  # by fuel, for a MWh from the dearest unit
    dearest_usd: pd.DataFrame  # the same MWh, by part

    @property
    def lost_mwh(self) -> "pd.Series[float]":
        return self.table["unserved_mwh"] + self.table["overrun_mwh"]

    def present_value(self, yearly: "pd.Series[float]") -> float:
        return float((yearly * self.table["discount_factor"]).sum(skipna=False))

    def with_columns(self, **columns: "pd.Series[float] | float") -> "SystemCost":
        """And with all that follows from them."""
        t = self.table.assign(**columns)
        t["unserved_usd"] = (t["unserved_mwh"] + t["overrun_mwh"]) * t["voll_usd_per_mwh"]
        t["total_usd"] = t[[f"{part}_usd" for part in PARTS]].sum(axis=1)
        return replace(self, table=t.assign(average_usd_per_mwh=t["total_usd"] / t["load_mwh"]))

    def at_equal_service(self) -> "SystemCost":
        """As if its dearest unit could have served the load that it sheds, and no fuel had run out."""
        shed_mwh = self.table["unserved_mwh"]
        usd = {f"{part}_usd": self.table[f"{part}_usd"] + shed_mwh * own for part, own in self.dearest_usd.items()}
        paid_mmbtu = self.paid_mmbtu.add(
            self.dearest_mmbtu.mul(shed_mwh * self.table["discount_factor"], axis=0), fill_value=0
        )
        return replace(self, paid_mmbtu=paid_mmbtu).with_columns(**usd, unserved_mwh=0.0, overrun_mwh=0.0)


def cost_inputs(
    plan: Plan, operated: Mapping[int, AnnualOperation], risks: Sequence[tuple[float, float]]
) -> PlanCostInputs:
    """`risks` has each year's, with its standard error."""
    return PlanCostInputs(
        operated=operated,
        fuels=list(map(plan.fuels, plan.horizon)),
        investments=fixed_costs.investments(plan),
        fixed_om_usd=[fixed_costs.fixed_om_usd(plan, year) for year in plan.horizon],
        renewable_target=list(map(plan.renewable_target, plan.horizon)),
        co2_cap_t=list(map(plan.co2_cap_t, plan.horizon)),
        risk=[risk for risk, _ in risks],
        risk_se=[error for _, error in risks],
        idle=[(plan.fuels(year), mmbtu) for year, mmbtu in fixed_costs.idle_mmbtu(plan).items()],
    )


def fixed_present_value_usd(economics: EconomicAssumptions, plan: Plan) -> float:
    """Of the parts that do not depend on how the grid is run."""
    capital = capital_usd(fixed_costs.investments(plan), np.array(plan.horizon), economics)
    om_usd = [fixed_costs.fixed_om_usd(plan, year) or 0 for year in plan.horizon]
    fees_usd = [sum(fuel.terminal_usd_per_year for fuel in plan.fuels(year).values()) for year in plan.horizon]
    yearly_usd = capital[list(CAPITAL_PARTS)].sum(axis=1).to_numpy() + om_usd + fees_usd
    return float(yearly_usd @ economics.present_value_factors(len(plan.horizon)))


def system_cost(economics: EconomicAssumptions, plan: PlanCostInputs) -> SystemCost:
    operated, fuels = plan.operated, plan.fuels
    years = np.arange(min(operated), max(operated) + 1)
    t = year_table(years)
    t["source"], t["discount_factor"] = sources(years, list(operated)), economics.present_value_factors(years.size)
    for key in AMOUNTS:
        t[key] = between(years, {year: one.amounts[key] for year, one in operated.items()})
    t["overrun_mwh"] = between(years, {year: one.overrun_mwh for year, one in operated.items()})
    t["renewable_share"] = t["renewable_mwh"] / t["generated_mwh"]
    t["renewable_target"] = list(map(nan_if_none, plan.renewable_target))
    if any(cap_t is not None for cap_t in plan.co2_cap_t):
        t["co2_cap_t_per_year"] = list(map(nan_if_none, plan.co2_cap_t))
    t["risk"], t["risk_se"] = plan.risk, plan.risk_se

    running, dearest = (
        running_between(years, {y: getattr(one, field) for y, one in operated.items()}, 0, economics.om_escalation)
        for field in ("running", "dearest_mwh")
    )
    names = list(running.burnt_mmbtu)
    burnt, priced, dearest_mmbtu = (
        pd.DataFrame(mmbtu, t.index, dtype=float).reindex(columns=names, fill_value=0.0)
        for mmbtu in (running.burnt_mmbtu, running.paid_mmbtu, dearest.burnt_mmbtu)
    )
    untaken = 0 * burnt
    for name in names:  # a straight line would run past the year in which the contract begins or ceases to bind
        untaken[name] = ([each[name].take_or_pay_mmbtu_per_year for each in fuels] - burnt[name]).clip(lower=0)
        untaken.loc[list(operated), name] = [one.untaken_mmbtu.get(name, 0.0) for one in operated.values()]
    usd = {
        "fuel": economics.fuel_usd_per_mmbtu.loc[t.index, names],
        "emissions": economics.emissions_usd_per_mmbtu.loc[t.index, names],
    }
    columns = {}
    for name in names:
        columns[f"{name}: burnt_mmbtu"], columns[f"{name}: untaken_mmbtu"] = burnt[name], untaken[name]
        columns[f"{name}: usd_per_mmbtu"] = usd["fuel"][name]
        columns[f"{name}: fuel_usd"] = priced[name] * usd["fuel"][name]
    t = t.assign(**columns).join(economics.pollutant_usd_per_t)
    factors = [fuels[0][name].kg_per_mmbtu for name in economics.fuels_compared]
    for pollutant in sorted(set(factors[0]).intersection(*factors)) if factors else ():
        t[f"{pollutant}_t"] = burnt @ np.array([fuels[0][name].kg_per_mmbtu[pollutant] for name in names]) / 1000
    if economics.methane_gwp and {"co2_t", f"{METHANE}_t"} <= set(t.columns):
        t["co2e_t"] = t["co2_t"] + economics.methane_gwp * t[f"{METHANE}_t"]

    t["terminal_fees_usd"] = [sum(fuel.terminal_usd_per_year for fuel in each.values()) for each in fuels]
    om_factors = growth_factors(economics.om_escalation, years.size)
    capital = capital_usd(plan.investments, years, economics)
    t["fuel_usd"] = (priced * usd["fuel"]).sum(axis=1)
    t["take_or_pay_usd"] = (untaken * usd["fuel"]).sum(axis=1)
    t["variable_om_usd"] = om_factors * running.om_usd
    is_given = any(amount is not None for amount in plan.fixed_om_usd)
    t["fixed_om_usd"] = [(amount or 0.0) if is_given else np.nan for amount in plan.fixed_om_usd]
    t["new_capital_usd"] = capital["new_capital"]
    t["terminal_usd"] = capital["terminal"] + t["terminal_fees_usd"]
    t["stranded_usd"], t["stranded_after_horizon_usd"] = capital["stranded"], capital["after_horizon"]
    t["capital_left_out_usd"] = capital["left_out"]
    t["emissions_usd"] = (burnt * usd["emissions"]).sum(axis=1, min_count=1)
    dearest_usd = pd.DataFrame({part: (dearest_mmbtu * own).sum(axis=1) for part, own in usd.items()})
    dearest_usd["variable_om"] = om_factors * dearest.om_usd
    t["voll_usd_per_mwh"] = economics.voll_usd_per_mwh * growth_factors(economics.inflation, years.size)
    idle = pd.DataFrame(
        [dict(mmbtu) for _, mmbtu in plan.idle], years[-1] + 1 + np.arange(len(plan.idle)), names, float
    )
    paid = pd.concat([priced + untaken, idle.fillna(0.0)][: 1 + len(idle)])
    paid = paid.mul(economics.present_value_factors(len(paid)), axis=0)
    return SystemCost(t, paid, [*fuels, *(later for later, _ in plan.idle)], dearest_mmbtu, dearest_usd).with_columns()
