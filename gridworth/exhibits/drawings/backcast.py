"""A record beside the run."""

import pandas as pd

from gridworth.exhibits.drawings.base import INK, SERIES, Spec, axis, bar, figure, line, numbers
from gridworth.exhibits.drawings.operation import HOUR_AXIS
from gridworth.results.schema.backcast import RecordSummary

COLOURS = {"recorded": INK, "simulated": SERIES[1]}
# Over more hours than this a chart of every one is a blur, and shows days instead.
MOST_HOURS = 21 * 24


def record_by_month(own: RecordSummary) -> Spec | None:
    if not (months := own["months"]):
        return None
    sides = {
        "recorded": [one["recorded"] for one in months.values()],
        "simulated": [one["simulated"] for one in months.values()],
    }
    data = [bar(side, list(months), numbers(values), COLOURS[side]) for side, values in sides.items()]
    return figure("By month", data, axis("Month", type="category"), axis(own["unit"]), barmode="group")


def record_over_time(own: RecordSummary, name: str, hourly: pd.DataFrame) -> Spec | None:
    if (sides := _sides(name, hourly)) is None:
        return None
    if is_long := len(sides) > MOST_HOURS:
        sides = sides.groupby(pd.DatetimeIndex(sides.index).tz_localize(None).normalize()).mean()
    stamps = list(pd.DatetimeIndex(sides.index).strftime("%Y-%m-%d %H:%M"))
    data = [line(side, [], sides[side], colour, {"width": 1.4}) | {"x": stamps} for side, colour in COLOURS.items()]
    return figure("Each day's mean" if is_long else "Hour by hour", data, axis("Local time", type="date"), _rate(own))


def record_mean_day(own: RecordSummary, name: str, mean_day: pd.DataFrame) -> Spec | None:
    if (sides := _sides(name, mean_day)) is None:
        return None
    data = [line(side, sides.index.tolist(), sides[side], colour) for side, colour in COLOURS.items()]
    return figure("The mean day", data, HOUR_AXIS, _rate(own))


def record_duration(own: RecordSummary, name: str, duration: pd.DataFrame) -> Spec | None:
    if (sides := _sides(name, duration)) is None:
        return None
    percents = [float(str(label).rstrip("%")) for label in sides.index]
    data = [line(side, percents, sides[side], colour) for side, colour in COLOURS.items()]
    return figure("Duration curves", data, axis("Share of the hours at or above this level, %"), _rate(own))


def _sides(name: str, table: pd.DataFrame) -> pd.DataFrame | None:
    columns = [f"{name} / {side}" for side in COLOURS]
    return table[columns].set_axis(list(COLOURS), axis=1) if columns[0] in table else None


def _rate(own: RecordSummary) -> Spec:
    return axis({"MWh": "MW", "MMBtu": "MMBtu an hour"}.get(own["unit"], own["unit"]), rangemode="tozero")
