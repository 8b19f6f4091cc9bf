"""The fleet's value: by component, by year and by method, and the fuel prices behind it."""

from statistics import NormalDist

import numpy as np

from gridworth.exhibits.drawings import base
from gridworth.exhibits.drawings.base import INK, Spec, axis, bar, figure, line, numbers
from gridworth.exhibits.result_index import ValuationView, label_of, valuation_views
from gridworth.exhibits.summary_figures import comparison_of, components_of, currency_in, long_run_details
from gridworth.results.result_data import ResultData
from gridworth.results.schema import SavedSummary
from gridworth.results.schema.valuation import MethodSummary
from systems.arrays import Floats
from systems.currency import Currency
from systems.plans.settings import RiskSettings

Z_90 = NormalDist().inv_cdf(0.9)


def components(result: ResultData[SavedSummary]) -> Spec | None:
    rows = {one.label: one.own for one in valuation_views(result)}
    is_cost = any(own["details"].get("measure") == "cost" for own in rows.values())
    title = f"The {'total cost' if is_cost else 'levelized value'} by component"
    money = currency_in(result.summary)
    return _stacks(title, rows, money) if result.summary["command"] != "sweep" else None


def methods(one: ValuationView) -> Spec | None:
    totals = {name: own["levelized_usd_per_mwh"]["total"] for name, own in one.figures["methods"].items()}
    if len(valued := {name: usd for name, usd in totals.items() if usd is not None}) < 2:
        return None
    names = [one.method_label(name) + " (a cost, not a value)" * (name == "total_cost") for name in valued]
    data = [
        bar(
            "total",
            numbers(valued.values(), 3),
            list(range(len(valued))),
            base.SERIES[0],
            orientation="h",
            texttemplate="%{x}",
        )
    ]
    return figure(
        "The methods side by side" + f": {one.label}" * bool(long_run_details(one.own)),
        data,
        axis(f"Levelized total, {one.currency}/MWh"),
        base.named_axis(names),
        80 + 30 * len(names),
    )


def value_by_year(one: ValuationView) -> Spec | None:
    if (t := one.tables().get("value_by_year")) is None:
        return None
    per_mwh, data, years = one.figures["method"] in ("hawaii", "long_run"), [], t.index.tolist()
    if long_run_details(one.own):
        mwh = t["fleet_mwh"].where(t["fleet_mwh"] > 0)
        t = t.assign(**{f"{name}_per_mwh": t[name] / mwh for name in map(str, t) if name.endswith("_usd")})
    # As in the chart of components, which has every plan's.
    views = valuation_views(one.result) if long_run_details(one.own) or one.plan else [one]
    for at, name in enumerate(components_of([view.own for view in views])):
        if (column := f"{name}_usd_per_mwh" if per_mwh else f"{name}_usd") in t and t[column].notna().any():
            data.append(bar(label_of(name), years, numbers(t[column], 4), base.series_colour(at)))
    if not data:
        return None
    if "source" in t:
        simulated = t[t["source"] == "simulated"]
        data.append(
            line("a simulated year", simulated.index.tolist(), simulated["total_usd_per_mwh"], INK, mode="markers")
        )
    title = "The value in each year" if per_mwh else "Each year's avoided cost"
    title += ", before load match and losses" * (one.figures["method"] == "minnesota") + f": {one.label}" * bool(
        one.label
    )
    money = one.currency
    y = axis(f"{money}/MWh" if per_mwh else f"{money} for each kW of PV")
    return figure(title, data, base.year_axis(years), y, 275, showlegend=True)


def fuel_prices(one: ValuationView) -> Spec | None:
    """With a band from the 10th to the 90th percentile for each fuel whose risk is modelled."""
    if (t := one.tables("hawaii" if "hawaii" in one.figures["methods"] else None).get("value_by_year")) is None:
        return None
    years, data, ending = t.index.tolist(), [], ": fuel_usd_per_mmbtu"
    if "burnertip_usd_per_mmbtu" in t and t["burnertip_usd_per_mmbtu"].notna().all():
        data.append(line("gas", years, t["burnertip_usd_per_mmbtu"], base.FUEL_COLOURS[2]))
    for fuel in (str(column).removesuffix(ending) for column in t if str(column).endswith(ending)):
        usd, delivery = t[fuel + ending].to_numpy(), t[f"{fuel}: delivery_usd_per_mmbtu"].to_numpy()
        colour = base.fuel_colour(one.result, fuel)
        if (spread := _log_spread(one, fuel, len(years))) is not None:
            low, high = (delivery + (usd - delivery) * np.exp(spread[0] + z * spread[1]) for z in (-Z_90, Z_90))
            band: Spec = {
                "fill": "toself",
                "fillcolor": colour,
                "opacity": 0.15,
                "showlegend": False,
                "hoverinfo": "skip",
            }
            data.append(line(fuel, years + years[::-1], [*high, *low[::-1]], colour, line={"width": 0}, **band))
        data.append(line(fuel, years, usd, colour, mode="lines" if len(years) > 1 else "markers"))
    title = "Delivered fuel prices" + f": {one.label}" * bool(one.label)
    title += ". A band holds eight in ten of the random paths" * any("fill" in trace for trace in data)
    y = axis(f"{one.currency}/MMBtu", rangemode="tozero")
    return figure(title, data, base.year_axis(years), y, showlegend=True) if data else None


def _log_spread(one: ValuationView, fuel: str, years: int) -> tuple[Floats, Floats] | None:
    """The mean and standard deviation of the change in the logarithm of its price, by year."""
    keys, details = one.figures["methods"]["hawaii"]["valuation"], one.hawaii
    if keys is None or details is None:
        return None
    if (compared := comparison_of(one.result.summary)) and compared["cost_risk"]:
        risk = RiskSettings.model_validate(compared["cost_risk"]["settings"])
        for follows in (fuel, details["fuels"][fuel]["indexed_to"]):
            for market in (market for market in risk.markets.values() if follows in market.fuels):
                kept = (1 - risk.reversion) ** (2 * np.arange(years - 1))
                return np.zeros(years), market.volatility * np.sqrt(np.append(0, kept.cumsum()))
    if (hedge := details["hedges"][fuel])["source"] != "monte_carlo":
        return None
    # A year's twelve changes add up to nearly a normal one.
    drawn, months = keys["fuels"][fuel]["monte_carlo"], 12 * np.arange(years)
    sigma = hedge["scale"] * (np.pi / np.sqrt(3) if drawn["distribution"] == "logistic" else 1)
    return hedge["location"] * months * drawn["drift"], sigma * np.sqrt(months)


def _stacks(title: str, rows: dict[str, MethodSummary], money: Currency) -> Spec | None:
    places, data = list(range(len(rows))), []
    is_long_run = any(map(long_run_details, rows.values()))
    for at, name in enumerate(components_of(list(rows.values()))):
        usd = numbers((own["levelized_usd_per_mwh"].get(name) for own in rows.values()), 4)
        if usd != [None] * len(usd):
            data.append(bar(label_of(name), usd, places, base.series_colour(at), orientation="h"))
    for place, own in enumerate(rows.values()):
        if (low := own["levelized_total_low_usd_per_mwh"]) is not None:
            ends: Spec = {
                "mode": "lines+markers",
                "marker": {"symbol": "line-ns-open", "size": 12},
                "showlegend": not place,
            }
            data.append(
                line(
                    "error bar" if is_long_run else "solver's error bar",
                    numbers([low, own["levelized_total_high_usd_per_mwh"]]),
                    [place] * 2,
                    INK,
                    **ends,
                )
            )
    return (
        figure(title, data, axis(f"{money}/MWh"), base.named_axis(list(rows)), 110 + 40 * len(rows), showlegend=True)
        if data
        else None
    )
