"""Long-run avoided cost: the least-cost plan without the fleet, less the least-cost plan with it.

It is the differential revenue requirement method, with both plans chosen afresh. Capacity counts once, as the
capital and fixed O&M that the fleet defers.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from systems.arrays import Floats
from systems.fuel_and_om import FuelAndOm
from valuation.finance import growth_factors
from valuation.interface import Value, or_none, sum_of_known
from valuation.interpolation import running_between
from valuation.levelizing import levelize_by_output
from valuation.plans.comparison import align
from valuation.plans.economics import EconomicAssumptions
from valuation.plans.figures import LongRunDetails
from valuation.plans.system_cost import SystemCost

METHOD = "long_run"
ADDERS = ["hedge", "emissions", "losses"]
COUNTED_ONCE = "it is counted once, as the capital and fixed O&M that the fleet defers"


@dataclass(frozen=True)
class LongRunInputs:
    with_fleet: SystemCost
    without_fleet: SystemCost
    economics: EconomicAssumptions
    hedge_usd_per_mmbtu: pd.DataFrame  # by year and fuel
    fleet_fixed_om_usd: list[float]  # in each year of the horizon
    fleet_running: Mapping[int, FuelAndOm]  # in each simulated year
    planning_gaps_usd: tuple[float, float]  # in present value, with the fleet and without


def long_run_value(
    inputs: LongRunInputs, fixed: Value[object]
) -> tuple[Value[LongRunDetails], float | None, float | None]:
    """With the ends of its error bar. `fixed` is the Hawaiʻi method's value, with the fleet's output and losses."""
    economics, own = inputs.economics, fixed.yearly
    costs = align({"with": inputs.with_fleet, "without": inputs.without_fleet})[0]
    ours, theirs = (cost.at_equal_service().table for cost in costs.values())
    t = own[["discount_factor", "fleet_mwh"]].copy()
    # After the horizon the last year's quantities go on, and shrink with the fleet's output.
    held = np.minimum(t.index, ours.index[-1])
    output = (t["fleet_mwh"] / t["fleet_mwh"].loc[held].to_numpy()).fillna(1)
    t.insert(0, "source", np.where(t.index == held, ours["source"].loc[held], f"as in {ours.index[-1]}"))

    def avoided(column: str, rate: float = 0) -> "pd.Series[float]":
        difference = theirs.get(column, 0.0) - ours.get(column, 0.0) + 0 * ours["load_mwh"]
        return pd.Series(output * difference.loc[held].to_numpy() * growth_factors(rate, len(t))[t.index - held])

    usd = {name: pd.Series(0.0, t.index, name=name) for name in ("fuel", "hedge", "emissions")}
    for fuel in sorted({*costs["with"].paid_mmbtu, *costs["without"].paid_mmbtu}):
        price_usd = economics.fuel_usd_per_mmbtu[fuel].loc[t.index]
        for cost, sign in ((costs["without"], 1), (costs["with"], -1)):
            paid, burnt = (output * sign * mmbtu.loc[held].to_numpy() for mmbtu in _mmbtu(cost, str(fuel)))
            t[f"{fuel}: mmbtu"] = t.get(f"{fuel}: mmbtu", 0) + burnt
            t[f"{fuel}: price_weighted_mmbtu"] = t.get(f"{fuel}: price_weighted_mmbtu", 0) + paid
            usd["fuel"] += paid * price_usd
            usd["hedge"] += paid * inputs.hedge_usd_per_mmbtu[fuel].loc[t.index].fillna(0)
            usd["emissions"] += burnt * economics.emissions_usd_per_mmbtu[fuel].loc[t.index].fillna(0)
        t[f"{fuel}: fuel_usd_per_mmbtu"] = price_usd
        t[f"{fuel}: hedge_usd_per_mmbtu"] = inputs.hedge_usd_per_mmbtu[fuel].loc[t.index].fillna(0)
    # What the workbook needs beside the two plans' own tables.
    for column in ("fuel_usd", "variable_om_usd"):
        shed_usd = theirs[column] - costs["without"].table[column] - (ours[column] - costs["with"].table[column])
        t[f"shed_load_{column}"] = shed_usd.loc[held].to_numpy()
    t["fleet_fixed_om_usd"] = pd.Series(inputs.fleet_fixed_om_usd, ours.index).loc[held].to_numpy()
    usd["variable_om"] = avoided("variable_om_usd", economics.om_escalation)
    usd["deferred_capital"] = avoided("new_capital_usd", economics.inflation) + avoided(
        "terminal_usd", economics.inflation
    )
    usd["deferred_capital"] += avoided("stranded_usd").where(t.index == held, 0)
    # The value is gross of all that the fleet itself costs.
    ours["fixed_om_usd"] -= inputs.fleet_fixed_om_usd
    usd["fixed_om"] = avoided("fixed_om_usd", economics.om_escalation)
    not_valued = {name: why for name, why in fixed.not_valued.items() if name in ADDERS}
    running = _fleet_running(inputs, t.index).times(output.to_numpy())
    if np.any(running_usd := _running_usd(inputs, running, t.index, not_valued)):
        usd["fleet_running"], t["fleet_running_variable_om_usd"] = pd.Series(running_usd, t.index), running.om_usd
        for name, amounts in (("mmbtu", running.burnt_mmbtu), ("price_weighted_mmbtu", running.paid_mmbtu)):
            t = t.assign(**{f"{fuel}: fleet_running_{name}": mmbtu for fuel, mmbtu in amounts.items()})
    not_valued |= {"fixed_om": "needs fixed_om_usd_per_kw_year"} if usd["fixed_om"].isna().all() else {}
    usd |= dict.fromkeys(not_valued, np.nan * output)
    t["energy_loss_adder"] = adder = own["energy_loss_adder"]
    usd["losses"] = sum_of_known(len(t), *usd.values()) * adder * (np.nan if "losses" in not_valued else 1)
    order = ("fuel", "variable_om", "hedge", "emissions", "deferred_capital", "fixed_om", "fleet_running", "losses")
    t = t.assign(**{f"{name}_usd": usd[name] for name in order if name in usd})
    t["total_usd"] = sum_of_known(len(t), *usd.values())
    t["total_usd_per_mwh"] = t["total_usd"] / t["fleet_mwh"].where(t["fleet_mwh"] > 0)

    def levelized(yearly_usd: "pd.Series[float]") -> float | None:
        return (
            or_none(levelize_by_output(yearly_usd, t["fleet_mwh"], t["discount_factor"]))
            if t["fleet_mwh"].any()
            else None
        )

    parts = {name: levelized(t[f"{name}_usd"]) for name in order if name in usd} | {"capacity": None}
    not_valued |= {
        name: "needs a fleet with output" for name, part in parts.items() if part is None and name not in not_valued
    }
    # A plan may cost up to its gaps less than it seems to. The planning gap is spread evenly over the horizon.
    with_losses, years_usd = 1 + adder.fillna(0), ours["discount_factor"].sum()
    planning = [levelized(with_losses * gap_usd / years_usd) or 0 for gap_usd in inputs.planning_gaps_usd]
    mip = [levelized(with_losses * table["gap_usd"].loc[held].to_numpy()) or 0 for table in (ours, theirs)]
    details: LongRunDetails = {
        "fixed_build_usd_per_mwh": fixed.total_usd_per_mwh,
        "planning_gap_usd_per_mwh": [-planning[1], planning[0]],
        "years": [int(t.index[0]), int(t.index[-1])],
    }
    value = Value(t, parts, not_valued | {"capacity": COUNTED_ONCE}, details)
    if (total := value.total_usd_per_mwh) is None:
        return value, None, None
    return value, total - planning[1] - mip[1], total + planning[0] + mip[0]


def _fleet_running(inputs: LongRunInputs, years: "pd.Index[int]") -> FuelAndOm:
    """Unlike at a fixed build, storage's charging is not added back: both plans serve the load, and pay to."""
    economics, held = inputs.economics, np.minimum(years, max(inputs.fleet_running))
    own = running_between(held, inputs.fleet_running, 0, economics.om_escalation)
    return FuelAndOm(own.burnt_mmbtu, own.paid_mmbtu, own.om_usd * growth_factors(economics.om_escalation, len(years)))


def _running_usd(
    inputs: LongRunInputs, own: FuelAndOm, years: "pd.Index[int]", not_valued: Mapping[str, str]
) -> Floats:
    economics, usd = inputs.economics, own.om_usd
    for part, prices, amounts in (
        ("fuel", economics.fuel_usd_per_mmbtu, own.paid_mmbtu),
        ("hedge", inputs.hedge_usd_per_mmbtu, own.paid_mmbtu),
        ("emissions", economics.emissions_usd_per_mmbtu, own.burnt_mmbtu),
    ):
        for fuel, mmbtu in amounts.items() if part not in not_valued else ():
            usd = usd + mmbtu * prices[fuel].loc[years].fillna(0).to_numpy()
    return np.asarray(usd)


def _mmbtu(cost: SystemCost, fuel: str) -> tuple["pd.Series[float]", "pd.Series[float]"]:
    """What is paid for at the mean price, and what is burnt, if the dearest unit served any load that is shed."""
    t = cost.table
    if fuel not in cost.paid_mmbtu:
        return 0 * t["load_mwh"], 0 * t["load_mwh"]
    served = cost.dearest_mmbtu[fuel] * t["unserved_mwh"]
    return cost.paid_mmbtu[fuel].loc[t.index] / t["discount_factor"] + served, t[f"{fuel}: burnt_mmbtu"] + served
