"""What a chosen plan builds, how it then runs, and what the fleet defers."""

from collections.abc import Sequence

import pandas as pd

from gridworth.digits import scale_of
from gridworth.exhibits.chosen_index import ChosenView, chosen_views
from gridworth.exhibits.chosen_tables import LEAST_MW
from gridworth.exhibits.drawings import base
from gridworth.exhibits.drawings.base import INK, SOURCES, Spec, axis, bar, figure, line, numbers
from systems.adequacy import WORDS

PLANNED, SIMULATED = base.SERIES[4], base.SERIES[0]
DOTTED = {"shape": "hv", "width": 1, "dash": "dot"}


def builds_by_year(one: ChosenView, measure: str) -> Spec | None:
    if measure not in ("added", "in service", "storage"):
        return None
    title, table, column = {
        "added": ("What is built in each year", "builds", "mw"),
        "in service": ("All that has been built, and is in service", "built_in_service", "mw"),
        "storage": ("The storage that has been built, and is in service", "built_in_service", "mwh"),
    }[measure]
    if (t := one.table(table)).empty or not (data := _by_name(one, t["name"], t[column], LEAST_MW)):
        return None
    x = base.year_axis(sorted(set(t.index))) if table != "builds" else _simulated_axis(sorted(set(t.index)))
    y = axis("MW" if column == "mw" else "MWh", tickformat=",~r")
    return figure(f"{title}: {one.label}", data, x, y, showlegend=True)


def deferred_by_year(one: ChosenView, measure: str) -> Spec | None:
    if measure not in ("capacity", "cost") or (t := one.table("deferred")).empty:
        return None
    usd = t["capital_usd"] + t["fixed_om_usd"]
    scale, word = scale_of(usd.abs().max(), one.currency)
    what, unit, data = "The capacity", "MW", _by_name(one, t["name"], t["mw"], LEAST_MW)
    if measure == "cost":
        what, unit, data = (
            "The capital and fixed O&M",
            f"{one.currency}{word} a year",
            _by_name(one, t["name"], usd / scale, 1 / scale),
        )
    title = f"{what} that the fleet defers: {one.plan}"
    title += ". Below zero is what the plan has only with the fleet" * any(min(trace["y"]) < 0 for trace in data)
    years = list(map(int, one.system["by_year"]))
    x = base.year_axis(years) | {"range": [years[0] - 0.6, years[-1] + 0.6]}
    return figure(title, data, x, axis(unit, tickformat=",~r"), showlegend=True) if data else None


def energy_by_year(one: ChosenView) -> Spec | None:
    if (t := one.table("energy_mwh_by_year")).empty:
        return None
    years, checks = t.index.tolist(), one.choice["check"]
    t = t.assign(curtailed=[checks[str(year)]["simulated_curtailed_mwh"] for year in years])
    fuels = sorted(str(column).removeprefix("fuel: ") for column in t if str(column).startswith("fuel: "))
    layers = {f"fuel: {fuel}": (fuel, base.fuel_colour(one.result, fuel)) for fuel in fuels}
    layers |= {name: ("storage, net" if name == "storage" else name, colour) for name, colour in SOURCES.items()}
    data = [
        bar(name, years, numbers(t[column] / 1000, 4), colour)
        for column, (name, colour) in layers.items()
        if column in t and t[column].abs().max() > 1e-3
    ]
    load_gwh = one.table("system_by_year")["load_mwh"].loc[years] / 1000
    data.append(line("load", years, load_gwh, INK, mode="markers", marker={"symbol": "diamond", "size": 8}))
    title = f"Energy by source in each simulated year: {one.label}"
    return figure(title, data, _simulated_axis(years), axis("GWh", tickformat=",~r"), 310, showlegend=True)


def planned_against_simulated(one: ChosenView, measure: str) -> Spec | None:
    if measure not in ("cost", "curtailment"):
        return None
    t, money = one.table("check_by_year"), one.currency
    scale, word = scale_of(t["simulated_total_usd"].abs().max(), money)
    title, unit, column, scale = {
        "cost": ("Each year's whole cost", f"{money}{word}", "total_usd", scale),
        "curtailment": ("Curtailment", "GWh", "curtailed_mwh", 1000),
    }[measure]
    if t[[f"planned_{column}", f"simulated_{column}"]].abs().to_numpy().max() < 1:
        return None
    years = t.index.tolist()
    data = [
        bar(name, years, numbers(t[f"{name}_{column}"] / scale), colour)
        for name, colour in (("planned", PLANNED), ("simulated", SIMULATED))
    ]
    title += f", as planned and as simulated: {one.label}"
    return figure(title, data, _simulated_axis(years), axis(unit, tickformat=",~r"), 230, barmode="group")


def against_target(one: ChosenView, target: str) -> Spec | None:
    """Only a simulated year is drawn: those between are straight lines, which a target that steps would cross."""
    if target not in one.choice["targets"]:
        return None
    t, years = one.table("system_by_year"), list(map(int, one.choice["check"]))
    if target == "adequacy":
        settings = one.result.tables["settings"]["value"]
        index = next(k for k in reversed(WORDS) if f"adequacy.target_{k}" in settings.index)
        t = t.assign(limit=pd.to_numeric(settings[f"adequacy.target_{index}"], errors="coerce"))
        title, unit, scale, column, limit = "Loss-of-load risk", ", ".join(WORDS[index]), 1.0, "risk", "limit"
    elif target == "renewable":
        title, unit, scale, column, limit = (
            "Renewable share",
            "% of generation",
            100,
            "renewable_share",
            "renewable_target",
        )
    else:
        title, unit, scale, column, limit = "CO2", "Thousand metric tons", 1e-3, "co2_t", "co2_cap_t_per_year"
    if column not in t or limit not in t:
        return None
    shown = t.index.tolist() if target == "adequacy" else years  # risk is found for every year
    data = [line("simulated", shown, scale * t[column].loc[shown], SIMULATED, mode="markers", marker={"size": 7})]
    if target != "adequacy":
        planned = scale * one.table("planned_by_year")[column].loc[years]
        data.append(
            line("planned", years, planned, SIMULATED, mode="markers", marker={"symbol": "circle-open", "size": 13})
        )
    # Each year's target spans that year's width, so that a lone year shows it too.
    edges = [year - 0.5 for year in (*t.index, t.index[-1] + 1)]
    data.append(line("target", edges, [*scale * t[limit], scale * t[limit].iloc[-1]], INK, line=DOTTED))
    x, y = base.year_axis(t.index.tolist()), axis(unit, rangemode="tozero", tickformat=",~r")
    return figure(f"{title} against its target: {one.label}", data, x, y, 230)


def _by_name(one: ChosenView, names: "pd.Series[str]", amounts: "pd.Series[float]", least: float) -> list[Spec]:
    """A name has one colour in every plan."""
    sides = [side for view in chosen_views(one.result) for side in view.sides]
    tables = [side.table(table) for table in ("built_in_service", "deferred") for side in sides]
    order = list(dict.fromkeys(name for t in tables if len(t) for name in sorted(set(t["name"].astype(str)))))
    data = []
    for at, name in enumerate(order):
        own = amounts[(names.astype(str) == name).to_numpy() & (amounts.abs() > least).to_numpy()]
        if len(own):
            data.append(bar(name, own.index.tolist(), numbers(own, 4), base.cycled(base.SERIES[:-1], at)))
    return data


def _simulated_axis(years: Sequence[int]) -> Spec:
    """Evenly spaced, since they may be one year apart or ten."""
    return axis(
        "Year", type="category", categoryorder="array", categoryarray=list(years), range=[-0.6, len(years) - 0.4]
    )
