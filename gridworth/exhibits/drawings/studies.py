"""The value against an input and against the fleet's size, and plan against plan."""

from gridworth.digits import scale_of
from gridworth.exhibits.drawings import base
from gridworth.exhibits.drawings.base import INK, Spec, axis, bar, figure, line, numbers
from gridworth.exhibits.result_index import label_of
from gridworth.exhibits.summary_figures import comparison_of, currency_in, systems_of
from gridworth.results.layout import plan_folder
from gridworth.results.result_data import ResultData
from gridworth.results.schema import SavedSummary


def tornado(result: ResultData[SavedSummary]) -> Spec | None:
    s = result.summary
    if s["command"] != "sensitivity":
        return None
    given, *runs = s["runs"]
    by_key: dict[str, list[tuple[float, str]]] = {}
    for run in runs:
        if (change_usd := run["change_usd_per_mwh"]) is not None:
            tried = change_usd, ", ".join(map(str, run["changes"].values()))
            by_key.setdefault("<br>".join(map(base.text, run["changes"])), []).append(tried)
    if not by_key:
        return None
    keys = sorted(by_key, key=lambda key: min(0, min(by_key[key])[0]) - max(0, max(by_key[key])[0]))
    middle_usd, data = given["levelized_usd_per_mwh"]["total"], []
    for name, pick, sign, colour in (("lowest", min, -1, base.SERIES[1]), ("highest", max, 1, base.SERIES[0])):
        ends = {at: pick(by_key[key]) for at, key in enumerate(keys) if sign * pick(by_key[key])[0] > 0}
        words = {"text": [base.text(value) for _, value in ends.values()], "textposition": "auto", "cliponaxis": False}
        data.append(
            bar(
                name,
                numbers(usd for usd, _ in ends.values()),
                list(ends),
                colour,
                orientation="h",
                base=middle_usd,
                width=0.7,
                **words,
            )
        )
    given_line = {
        "type": "line",
        "x0": middle_usd,
        "x1": middle_usd,
        "y0": 0,
        "y1": 1,
        "yref": "paper",
        "line": {"color": INK, "width": 1},
    }
    y = base.named_axis(keys) | {"ticktext": [key.replace("valuation.", "") for key in keys]}
    moved = "the two inputs together move" if len(runs[0]["changes"]) > 1 else "each input moves"
    title = f"How far {moved} the total. A bar is marked with the value tried"
    money = currency_in(result.summary)
    return figure(
        title,
        data,
        axis(f"Levelized total, {money}/MWh"),
        y,
        90 + 36 * len(keys),
        shapes=[given_line],
        barmode="overlay",
        showlegend=False,
    )


def penetration(result: ResultData[SavedSummary], measure: str) -> Spec | None:
    if result.summary["command"] != "sweep" or measure not in ("value", "avoided cost", "curtailment", "elcc"):
        return None
    money = currency_in(result.summary)
    title, unit, scale, last = {
        "value": ("Levelized value", f"{money}/MWh", 1, "marginal_levelized_usd_per_mwh"),
        "avoided cost": ("Avoided production cost", f"{money}/MWh", 1, "marginal_avoided_cost_usd_per_mwh"),
        "curtailment": ("Added curtailment", "% of available output", 100, "marginal_curtailed_share"),
        "elcc": ("Effective load carrying capability (ELCC)", "% of rating", 100, "marginal_elcc_fraction"),
    }[measure]
    t, data = result.tables["sweep"], []
    average = {
        "value": t["levelized_total_usd_per_mwh"],
        "avoided cost": t["avoided_cost_usd_per_mwh"],
        "elcc": t["elcc_fraction"],
    }
    t = t.assign(average=average.get(measure, t["added_curtailment_mwh"] / t["fleet_available_mwh"]).to_numpy())
    if t["average"].isna().all():
        return None
    for at, (name, own) in enumerate(t.groupby(level=0, sort=False)):
        series, colour, sizes_mw = str(name).replace("_", " "), base.series_colour(at), numbers(own["size_mw"])
        data.append(
            line(f"average, {series}", sizes_mw, scale * own["average"].astype(float), colour, mode="lines+markers")
        )
        style: Spec = {"mode": "lines+markers", "marker": {"symbol": "diamond-open"}, "line": {"dash": "dot"}}
        if measure == "avoided cost":
            low, high = own["marginal_avoided_cost_low_usd_per_mwh"], own["marginal_avoided_cost_high_usd_per_mwh"]
            style["error_y"] = {
                "array": numbers(high - own[last]),
                "arrayminus": numbers(own[last] - low),
                "thickness": 1,
            }
        data.append(line(f"marginal, {series}", sizes_mw, scale * own[last].astype(float), colour, **style))
    return figure(f"{title} as the fleet grows", data, axis("The fleet's rating, MW"), axis(unit, rangemode="tozero"))


def cost_difference(result: ResultData[SavedSummary]) -> Spec | None:
    if not (compared := comparison_of(result.summary)) or not (differences := compared["differences"]):
        return None
    first, data = compared["base"], []
    by_plan = {name: own["present_value_usd"] for name, own in differences.items()}
    parts = [part for part in next(iter(by_plan.values())) if any(usd[part] is not None for usd in by_plan.values())]
    money = currency_in(result.summary)
    scale, word = scale_of(max(abs(amount or 0) for usd in by_plan.values() for amount in usd.values()), money)
    for at, (name, usd) in enumerate(by_plan.items()):
        amounts = numbers(None if (amount := usd[part]) is None else amount / scale for part in parts)
        colours = [INK if part == "total" and len(by_plan) == 1 else base.series_colour(at + 1) for part in parts]
        data.append(bar(f"{name} − {first}", amounts, list(range(len(parts))), colours, orientation="h"))
    title = f"The system cost of {' and '.join(by_plan)} beyond that of {first}, by cause. Left of zero is a saving"
    y = base.named_axis(list(map(label_of, parts)))
    return figure(
        title,
        data,
        axis(f"NPV, {money}{word}", tickformat=",~r"),
        y,
        80 + 24 * len(parts) * len(by_plan),
        barmode="group",
    )


def cost_by_year(result: ResultData[SavedSummary], measure: str) -> Spec | None:
    if not (plans := systems_of(result.summary)) or measure not in ("cost", "renewable share", "co2"):
        return None
    money = currency_in(result.summary)
    title, unit, scale, column = {
        "cost": ("System cost in each year", f"{money} for each MWh of load", 1, "average_usd_per_mwh"),
        "renewable share": ("Renewable share", "% of generation", 100, "renewable_share"),
        "co2": ("CO2 from the fuel burnt", "Thousand metric tons", 1e-3, "co2_t"),
    }[measure]
    data, targets = [], {}
    for at, name in enumerate(plans):
        t = result.tables[plan_folder(True, name) + "system_by_year"]
        if column in t:
            style: Spec = {"mode": "lines+markers", "line": {"dash": "dash" if at % 2 else "solid"}}
            style["marker"] = {"size": [6 * (source == "simulated") for source in t["source"]], "opacity": 1}
            data.append(line(name, t.index.tolist(), scale * t[column], base.series_colour(at), **style))
        if measure == "renewable share" and t["renewable_target"].notna().any():
            targets[tuple(numbers(100 * t["renewable_target"]))] = name
    for shares, name in targets.items():
        label = "target" if len(targets) == 1 else f"target of {name}"
        data.append(line(label, t.index.tolist(), shares, INK, line={"shape": "hv", "width": 1, "dash": "dot"}))
    x, y = base.year_axis(t.index.tolist()), axis(unit, rangemode="tozero", tickformat=",~r")
    return figure(f"{title}. Dots are simulated years", data, x, y, 270, showlegend=True) if data else None
