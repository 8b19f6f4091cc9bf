"""`hourly.csv` and `outages.csv`: the tables that run on the clock."""

from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from systems.problems import Findings, suggest
from systems.reading.clock import HOUR, STAMP_FIX, instant, parse_stamp, read_hours
from systems.reading.numbers import number, read_numbers, report_faults
from systems.reading.table import Table
from systems.reading.text import Grid, column_name
from systems.resources import LARGEST, Outage, Renewable
from systems.system import Flags, Floats

VALUATION_SERIES = (
    "marginal_heat_rate_mmbtu_per_mwh",
    "distribution_load_mw",
    "customer_load_mw",
    "loss_of_load_probability",
)


@dataclass(frozen=True)
class Hourly:
    """`profiles` is keyed by the text in the profile column of renewables.csv."""

    row_numbers: list[int]
    times: pd.DatetimeIndex | None
    load_mw: Floats
    profiles: dict[str, Floats]
    series: dict[str, Floats]


def read_hourly(grid: Grid, renewables: Table[Renewable], zone: ZoneInfo | None, found: Findings) -> Hourly:
    for name in ("time", "load_mw"):
        if name not in grid.header:
            found.error(grid.file, grid.header_row, name, "this column is missing", "add it to the header row")
    if not grid.rows:
        found.error(grid.file, grid.header_row + 1, None, "there are no hours", "add a row for each hour")
    times = None
    if zone and grid.column("time"):
        times, faults = read_hours(grid.column("time"), zone)
        report_faults(grid, "time", faults, found)

    shapes = [name for name in grid.header if name not in ("", "time", "load_mw", *VALUATION_SERIES)]
    profiles: dict[str, Floats] = {}
    for row, profile in renewables.grid.column("profile").items():
        if not profile or profile in profiles:
            continue
        if column_name(profile) in shapes:
            profiles[profile] = read_numbers(grid, column_name(profile), found)
        elif 0 <= number(profile) <= LARGEST:
            profiles[profile] = np.full(len(grid.rows), float(profile))
        else:
            fix = suggest(profile, shapes, "add that column, or give a constant output in MW per MW")
            found.error(renewables.file, row, "profile", f"'{profile}' is not a column of {grid.file}", fix)
    for name in shapes:
        if renewables.readable and name not in map(column_name, profiles):
            fix = "name it in the profile column of renewables.csv, or delete it"
            found.warn(grid.file, grid.header_row, name, "no plant uses this column, so it is ignored", fix)
    series = {name: read_numbers(grid, name, found) for name in VALUATION_SERIES if name in grid.header}
    return Hourly(list(grid.rows), times, read_numbers(grid, "load_mw", found), profiles, series)


def read_outages(
    outages: Table[Outage], times: pd.DatetimeIndex | None, zone: ZoneInfo, found: Findings
) -> dict[str, Flags]:
    """For each unit with outages, the hours that any of them touches."""
    on_outage: dict[str, Flags] = {}
    for row, outage in outages.rows.items():
        stamps = {"start": parse_stamp(outage.start), "end": parse_stamp(outage.end)}
        moments = [instant(stamp, zone) for stamp in stamps.values() if stamp]
        for column in (column for column, stamp in stamps.items() if stamp is None):
            found.error(outages.file, row, column, f"'{getattr(outage, column)}' is not a date and time", STAMP_FIX)
        if len(moments) < 2:
            continue
        start, end = map(pd.Timestamp, moments)
        if end <= start:
            message = f"the outage ends at {outage.end}, which is not after its start"
            found.error(outages.file, row, "end", message, "give the first hour that the unit is back")
        elif times is not None:
            hours = np.asarray((times > start - HOUR) & (times < end))
            on_outage[outage.unit] = on_outage.get(outage.unit, hours) | hours
            if not hours.any():
                found.warn(outages.file, row, "start", "the outage lies outside the case's hours", "check its year")
    return on_outage
