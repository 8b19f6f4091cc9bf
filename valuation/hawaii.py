"""The Hawaiʻi method: J. Swisher, Best Practices to Value Benefits of Renewable Energy Development in Hawaiʻi, 2015."""

from typing import Annotated, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from systems.resources import Amount
from systems.settings import Section
from valuation.core import Quantities, Value, nothing_valued
from valuation.finance import discount_factors, growth_factors, levelize
from valuation.losses import loss_adder, peak_loss_rate

COMPONENTS = ("fuel", "variable_om", "hedge", "emissions", "losses", "capacity")

Rate = Annotated[float, Field(gt=-0.9, le=100)]
Share = Annotated[float, Field(ge=0, lt=1)]


class Inputs(Section):
    method: Literal["hawaii"] = "hawaii"
    first_year: Annotated[int, Field(ge=1800, le=2200)] | None = None
    life_years: Annotated[int, Field(ge=1, le=100)]
    discount_rate: Rate
    degradation: Share = 0
    fuel_escalation: Rate = 0
    om_escalation: Rate = 0
    loss_rate: Share | None = None
    hedge_premium: Rate | None = None
    co2_usd_per_t: Amount | None = None
    co2_escalation: Rate = 0
    capacity_usd_per_kw_year: Amount | None = None
    fixed_om_usd_per_kw_year: Amount | None = None


def value(avoided: Quantities, inputs: Inputs) -> Value:
    """Each year's $/MWh by component, levelized without weighting by output."""
    if avoided.fleet_mwh <= 0:
        return nothing_valued(COMPONENTS, "the fleet has no output")
    life, first_year = inputs.life_years, inputs.first_year or avoided.year
    not_valued = _not_valued(avoided, inputs)
    t = pd.DataFrame(index=pd.RangeIndex(first_year, first_year + life, name="year"))
    t["discount_factor"] = discount_factors(inputs.discount_rate, life, first_year=1)
    # What the fleet avoids shrinks with its output, so degradation leaves each $/MWh as it is.
    t["output_factor"] = growth_factors(-inputs.degradation, life)
    t["fleet_mwh"] = avoided.fleet_mwh * t["output_factor"]
    t["fuel_price_factor"] = growth_factors(inputs.fuel_escalation, life)
    t["om_price_factor"] = growth_factors(inputs.om_escalation, life)

    t["fuel_usd_per_mwh"] = avoided.avoided_fuel_usd / avoided.fleet_mwh * t["fuel_price_factor"]
    t["variable_om_usd_per_mwh"] = avoided.avoided_om_usd / avoided.fleet_mwh * t["om_price_factor"]
    t["hedge_usd_per_mwh"] = _known(inputs.hedge_premium) * t["fuel_usd_per_mwh"]
    t["co2_t_per_mwh"] = _known(avoided.avoided_co2_t) / avoided.fleet_mwh
    t["co2_usd_per_t"] = _known(inputs.co2_usd_per_t) * growth_factors(inputs.co2_escalation, life)
    t["emissions_usd_per_mwh"] = t["co2_t_per_mwh"] * t["co2_usd_per_t"]

    t["elcc_mw"] = _known(avoided.elcc_mw) * t["output_factor"]
    # The capital cost is given already levelized, so only the O&M escalates.
    t["capital_usd_per_kw_year"] = _known(inputs.capacity_usd_per_kw_year)
    t["fixed_om_usd_per_kw_year"] = _known(inputs.fixed_om_usd_per_kw_year) * t["om_price_factor"]
    usd_per_kw_year = t[["capital_usd_per_kw_year", "fixed_om_usd_per_kw_year"]].sum(axis=1, min_count=1)
    t["capacity_usd"] = 1000 * t["elcc_mw"] * usd_per_kw_year
    t["capacity_usd_per_mwh"] = t["capacity_usd"] / t["fleet_mwh"]

    t["distributed_share"] = avoided.distributed_share
    t["loss_rate"] = _known(inputs.loss_rate)
    t["peak_loss_rate"] = np.nan
    if inputs.loss_rate is not None:
        t["peak_loss_rate"] = peak_loss_rate(inputs.loss_rate, avoided.load_factor)
    if "losses" in not_valued:
        t["losses_usd_per_mwh"] = np.nan
    else:
        energy = t[[f"{name}_usd_per_mwh" for name in ("fuel", "variable_om", "hedge", "emissions")]].sum(axis=1)
        t["energy_losses_usd_per_mwh"] = energy * t["distributed_share"] * t["loss_rate"].map(loss_adder)
        t["peak_losses_usd_per_mwh"] = (
            t["capacity_usd_per_mwh"] * t["distributed_share"] * t["peak_loss_rate"].map(loss_adder)
        )
        t["losses_usd_per_mwh"] = t[["energy_losses_usd_per_mwh", "peak_losses_usd_per_mwh"]].sum(axis=1)

    t["total_usd_per_mwh"] = t[[f"{name}_usd_per_mwh" for name in COMPONENTS]].sum(axis=1)
    t["total_cents_per_kwh"] = t["total_usd_per_mwh"] / 10
    t["total_usd"] = t["total_usd_per_mwh"] * t["fleet_mwh"]
    levelized = {
        name: None if name in not_valued else levelize(t[f"{name}_usd_per_mwh"].to_numpy(), inputs.discount_rate)
        for name in COMPONENTS
    }
    return Value(t, levelized, not_valued)


def _known(number: float | None) -> float:
    return np.nan if number is None else number


def _not_valued(avoided: Quantities, inputs: Inputs) -> dict[str, str]:
    no_capacity_cost = inputs.capacity_usd_per_kw_year is None and inputs.fixed_om_usd_per_kw_year is None
    gaps = [
        ("hedge", inputs.hedge_premium is None, "no valuation.hedge_premium"),
        ("emissions", avoided.avoided_co2_t is None, "a fuel has no co2_kg_per_mmbtu"),
        ("emissions", inputs.co2_usd_per_t is None, "no valuation.co2_usd_per_t"),
        ("losses", peak_loss_rate(inputs.loss_rate or 0, avoided.load_factor) >= 1, "the peak loss rate reaches 100%"),
        ("losses", inputs.loss_rate is None, "no valuation.loss_rate"),
        ("capacity", avoided.elcc_mw is None, "there is no ELCC"),
        ("capacity", no_capacity_cost, "no valuation.capacity_usd_per_kw_year or fixed_om_usd_per_kw_year"),
    ]
    return {component: reason for component, applies, reason in gaps if applies}
