"""Means by month and hour of the day."""

import pandas as pd

from gridworth.exhibits.drawings.base import MONTHS, Spec, axis, figure, numbers
from gridworth.exhibits.measurement import weights_of
from gridworth.exhibits.result_index import YearView

# Light to dark, so that a map also reads in grey.
SHADES = [[0, "#f7fbff"], [0.35, "#9ecae1"], [0.7, "#3182bd"], [1, "#08306b"]]
SIGNED = [[0, "#b35806"], [0.5, "#ffffff"], [1, "#08306b"]]


def heat_rate_map(grid: YearView) -> Spec | None:
    hourly = grid.table("hourly") if grid.scenarios else pd.DataFrame()
    return _map("Marginal heat rate", hourly.get("marginal_heat_rate_mmbtu_per_mwh"), "MMBtu/MWh")


def avoided_cost_map(grid: YearView) -> Spec | None:
    if len(grid.scenarios) < 2:
        return None
    runs = [(weight, grid.result.tables[f"{grid.folder}{run}/hourly"]) for run, weight in weights_of(grid).items()]
    usd = sum(weight * (run["production_cost_usd"] - run.get("take_or_pay_usd", 0)).to_numpy() for weight, run in runs)
    first = runs[0][1]
    aside = ", before take-or-pay" * ("take_or_pay_usd" in first)
    return _map(
        f"Production cost that the fleet avoids{aside}", pd.Series(usd, first.index), f"{grid.currency} an hour"
    )


def curtailment_map(grid: YearView) -> Spec | None:
    return _map("Curtailment", grid.table("hourly").get("curtailed_mw") if grid.scenarios else None, "MW")


def risk_map(grid: YearView) -> Spec | None:
    own = grid.table("hourly", None)
    chance = own.get("loss_of_load_probability_with", own.get("loss_of_load_probability"))
    is_part = grid.credit is not None and len(own) < grid.credit.get("adequacy_hours", 0)
    title = "Loss of load probability (LOLP)" + f", in only the {len(own):,} hours that were run" * is_part
    return _map(title, None if chance is None else 100 * chance, "% of hours")


def _map(title: str, hourly: "pd.Series[float] | None", unit: str) -> Spec | None:
    if hourly is None or not (hourly.abs() > 1e-9).any():
        return None
    times = pd.DatetimeIndex(hourly.index)
    means = hourly.groupby([times.month, times.hour]).mean().unstack().reindex(columns=range(24))
    low, high = means.min().min(), means.max().max()
    scale: Spec = {"colorscale": SIGNED, "zmid": 0} if low < -0.05 * high else {"colorscale": SHADES}
    trace = {"type": "heatmap", "x": list(range(24)), "y": [MONTHS[month - 1] for month in means.index], **scale}
    trace |= {
        "z": [numbers(row, 3) for row in means.to_numpy()],
        "hovertemplate": "%{y}, hour %{x}: %{z}<extra></extra>",
    }
    trace["colorbar"] = {
        "title": {"text": unit, "side": "top"},
        "thickness": 12,
        "outlinewidth": 0,
        "tickformat": ",~r",
    }
    x, y = (
        axis("Hour of the day, from", dtick=3, zeroline=False, showgrid=False),
        axis("Month", autorange="reversed", dtick=1, showgrid=False),
    )
    return figure(f"{title}: the mean by month and hour", [trace], x, y, max(70 + 15 * len(means), 150))
