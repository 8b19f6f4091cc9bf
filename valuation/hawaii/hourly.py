"""The first year's avoided cost hour by hour, by the marginal method, and as a time-of-use tariff."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from systems.arrays import Flags, Floats
from systems.result_warning import ResultWarning, warning
from systems.sections import FixableError
from valuation.hawaii.fuels import PARTS, FuelCost
from valuation.hawaii.inputs import Inputs, Period
from valuation.interface import HourlyData, sum_of_known
from valuation.quantities import Quantities

OTHER_HOURS = "other hours"


def hourly_tables(
    inputs: Inputs,
    hours: HourlyData | None,
    found: Quantities,
    costs: Mapping[str, FuelCost],
    marginal_yearly: pd.DataFrame | None,
) -> tuple[dict[str, pd.DataFrame], list[ResultWarning]]:
    """The hourly table if the series allow one, and the tariff if the case has periods too."""
    heat_rates = found.hourly_heat_rates
    if not hours or heat_rates is None or marginal_yearly is None or inputs.technology == "transport_biofuel":
        message = "There is no tariff, because it needs hourly output and marginal heat rates."
        return {}, [warning("tariff_needs_hourly_data", message)] if inputs.periods else []
    first = {str(column): figure for column, figure in marginal_yearly.iloc[0].items()}
    table, warnings = _hourly_table(inputs, hours, heat_rates, costs, first)
    return {"avoided_cost_hourly": table} | ({"tariff": _tariff_table(table)} if inputs.periods else {}), warnings


def _hourly_table(
    inputs: Inputs,
    hours: HourlyData,
    heat_rates: Mapping[str, Floats],
    costs: Mapping[str, FuelCost],
    first: Mapping[str, float],
) -> tuple[pd.DataFrame, list[ResultWarning]]:
    """$/MWh for each hour. `first` is the first row of the yearly table."""
    table = pd.DataFrame(
        {"fleet_mw": hours.delivered_mw, "marginal_heat_rate_mmbtu_per_mwh": sum(heat_rates.values())}, hours.times
    )
    for part in PARTS:
        shapes = {} if part == "emissions" else hours.fuel_price_shapes
        amounts = [rate * shapes.get(fuel, 1) * costs[fuel].yearly[part].iloc[0] for fuel, rate in heat_rates.items()]
        table[f"{part}_usd_per_mwh"] = sum_of_known(len(table), *amounts) if amounts else 0.0
    table["variable_om_usd_per_mwh"] = hours.series.get("marginal_om_usd_per_mwh", first["variable_om_usd_per_mwh"])
    energy = table.filter(like="_usd_per_mwh").sum(axis=1)

    weights, warnings = _capacity_weights(inputs, hours), []
    if hours.weighted(weights) <= 0 and (hours.delivered_mw > 0).any():
        # A battery takes more than it gives, so a rate that held while it charges would have to be negative.
        weights = ((hours.delivered_mw > 0) | (hours.delivered_mw.sum() > 0)).astype(float)
        if inputs.capacity_allocation != "flat":
            message = "The fleet has no output in the hours that capacity is allocated to, so it is spread flat."
            warnings.append(warning("capacity_allocated_flat", message))
    table["capacity_usd_per_mwh"] = first["capacity_usd_per_mwh"] * weights / (hours.weighted(weights) or np.nan)
    losses = energy * first["energy_loss_adder"], table["capacity_usd_per_mwh"] * first["peak_loss_adder"]
    table["losses_usd_per_mwh"] = sum_of_known(len(table), *losses)
    table["total_usd_per_mwh"] = table.filter(like="_usd_per_mwh").sum(axis=1)
    table["period"] = period_names(inputs.periods, hours.times) if inputs.periods else ""
    for name in dict.fromkeys(period.name for period in inputs.periods):
        if not table["period"].eq(name).any():
            warnings.append(
                warning(
                    "tariff_period_empty",
                    f"The period '{name}' has no hours. Each hour goes to the first period that fits it.",
                    name,
                )
            )
    return table, warnings


def _tariff_table(hourly: pd.DataFrame) -> pd.DataFrame:
    """Paying each period's weighted rate for the fleet's output gives it the same sum as the hourly table does."""
    paid = hourly.assign(usd=hourly["fleet_mw"] * hourly["total_usd_per_mwh"]).groupby("period")
    table = pd.DataFrame({"hours": paid.size(), "fleet_mwh": paid["fleet_mw"].sum()})
    table["weighted_usd_per_mwh"] = paid["usd"].sum() / table["fleet_mwh"].where(table["fleet_mwh"] > 0)
    table["mean_usd_per_mwh"] = paid["total_usd_per_mwh"].mean()
    return table


def _capacity_weights(inputs: Inputs, hours: HourlyData) -> Floats:
    weights = np.ones(len(hours.times))
    if inputs.capacity_allocation == "top_hours":
        count = max(round(inputs.top_hours * hours.years), 1)
        weights[np.argsort(-hours.net_load_mw, kind="stable")[count:]] = 0
    elif inputs.capacity_allocation == "lolp":
        if "loss_of_load_probability" not in hours.series:
            fix = "run a study, or add loss_of_load_probability to hourly.csv"
            raise FixableError("there are no hourly probabilities to allocate by", fix, "capacity_allocation")
        weights = hours.series["loss_of_load_probability"]
    return weights


def period_names(periods: Sequence[Period], times: pd.DatetimeIndex) -> list[str]:
    """Each hour goes to the first period that fits it."""
    return list(
        np.select([_inside(one, times) for one in periods], [one.name for one in periods], OTHER_HOURS).tolist()
    )


def _inside(period: Period, times: pd.DatetimeIndex) -> Flags:
    """A period whose end is not after its start runs through midnight."""
    inside = (times.hour - period.start_hour) % 24 < ((period.end_hour - period.start_hour) % 24 or 24)
    if period.days != "all":
        inside &= (times.day_of_week >= 5) == (period.days == "weekends")
    return np.asarray(inside & np.isin(times.month, period.months or range(1, 13)))
