"""A file's own clock to instants, through daylight saving. Times are minutes from 1970."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from systems.arrays import Flags, Floats, Ints
from systems.files.dates import offset_minutes
from systems.series.calendar import DAY, MONTH, Clock

SKIPPED = np.iinfo(np.int64).min  # a time that the clock never shows
# One zone for each widespread rule on when clocks change.
RULES = {
    "North America": "America/Chicago",
    "central Europe": "CET",
    "western Europe": "WET",
    "eastern Europe": "EET",
    "south-east Australia": "Australia/Sydney",
    "New Zealand": "Pacific/Auckland",
}


def zone_of(zone: str | float) -> tzinfo:
    """From a name, or an offset in minutes."""
    if isinstance(zone, str) and zone.startswith(("UTC+", "UTC-")):
        zone = offset_minutes(zone[3:])
    return ZoneInfo(zone) if isinstance(zone, str) else timezone(timedelta(minutes=zone))


def standard_offset_min(zone: tzinfo, year: int) -> int:
    """The winter clock."""
    return min(int((zone.utcoffset(datetime(year, month, 1)) or timedelta()).total_seconds()) // 60 for month in (1, 7))


def name_of(zone: str | int) -> str:
    """As a setting takes it. The Etc zones have the opposite sign to the usual one, and only whole hours."""
    if isinstance(zone, str) or not zone:
        return zone or "UTC"
    hours, minutes = divmod(abs(zone), 60)
    return (
        f"UTC{'-' if zone < 0 else '+'}{hours:02}:{minutes:02}" if minutes or zone < -720 else f"Etc/GMT{-zone // 60:+}"
    )


def year_of(minute: int) -> int:
    return int(shown(minute, UTC)[:4])


def as_times(minutes: Ints, zone: tzinfo) -> pd.DatetimeIndex:
    return pd.DatetimeIndex((60 * minutes).astype("datetime64[s]"), name="time").tz_localize(UTC).tz_convert(zone)


def as_minutes(times: pd.DatetimeIndex) -> Ints:
    return np.asarray(
        (times.tz_convert(None) if times.tz else times).to_numpy().astype("datetime64[m]").astype(np.int64)
    )


def shown(minute: int, zone: tzinfo, has_year: bool = True) -> str:
    local = (datetime(1970, 1, 1, tzinfo=UTC) + timedelta(minutes=int(minute))).astimezone(zone)
    return f"{local:%Y-%m-%d %H:%M}" if has_year else f"{local:%m-%d %H:%M}"


def instants(walls: Ints, zone: tzinfo, *, shift_skipped: bool = False) -> Ints:
    """A time that the clock repeats is its first pass, and then its second."""
    # pandas asks the zone about every time, which is slow, so it gets only the days around a change of the clock.
    days, of_day = np.unique(walls // DAY, return_inverse=True)
    before, after = (_offsets_min(days + shift, zone)[of_day] for shift in (-1, 2))
    minutes, near = np.floor(walls - before).astype(np.int64), np.flatnonzero(before != after)
    if not near.size:
        return minutes
    times = pd.DatetimeIndex((60 * walls[near]).astype("datetime64[s]"))
    skipped = "shift_forward" if shift_skipped else "NaT"
    one, other = (as_minutes(times.tz_localize(zone, np.full(near.size, flag), skipped)) for flag in (True, False))  # type: ignore[arg-type]
    second_pass = times.duplicated()
    if near[0] == 0 and walls.size > 1 and not shift_skipped:  # data may begin in the second pass
        second_pass[0] = not (walls[1:] == walls[0]).any()
    twice = np.flatnonzero(one != other)
    for hour in np.split(twice, np.flatnonzero(np.abs(np.diff(walls[near][twice])) > DAY) + 1):
        back = np.flatnonzero(np.diff(walls[near][hour]) < 0)
        if back.size == 1 and np.diff(walls[near][hour]).min() <= -30:  # the passes need not have the same stamps
            second_pass[hour] = np.arange(hour.size) > back[0]
    minutes[near] = np.where(second_pass, np.maximum(one, other), np.minimum(one, other))
    return minutes


def _offsets_min(days: Ints, zone: tzinfo) -> Floats:
    """At each day's first midnight."""
    midnights = days.astype("datetime64[D]").astype("datetime64[s]").tolist()
    return np.array([(zone.utcoffset(midnight) or timedelta()).total_seconds() / 60 for midnight in midnights])


def starts_and_ends(clock: Clock, zone: tzinfo, given: Flags, *, by_label: bool = False) -> tuple[Ints, Ints]:
    """`given` marks the steps that have a value. A start is `SKIPPED` if there is no such time."""
    if clock.step_min >= DAY:
        ends = clock.starts + clock.step_min
        if clock.step_min >= MONTH:
            months = clock.starts.astype("datetime64[m]").astype("datetime64[M]")
            ends = (months + clock.step_min // MONTH).astype("datetime64[m]").astype(np.int64)
        return instants(clock.starts, zone, shift_skipped=True), instants(ends, zone, shift_skipped=True)
    # Files number the hours of a day that has 23 or 25 in three ways. Only the right one runs on evenly.
    ways = [instants(clock.starts, zone)]
    if isinstance(zone, ZoneInfo) and not by_label and faults(ways[0], clock.step_min, given):
        if clock.ending:
            by_end = instants(clock.starts + clock.step_min, zone)
            ways.append(np.where(by_end == SKIPPED, SKIPPED, by_end - clock.step_min))
        days, of_day = np.unique(clock.midnights, return_inverse=True)
        ways.append(instants(days, zone, shift_skipped=True)[of_day] + clock.starts - clock.midnights)
        ways = [_counted_off(way, clock, zone, given) for way in ways]
    starts = min(ways, key=lambda way: faults(way, clock.step_min, given)) if ways[1:] else ways[0]
    stated = ~np.isnan(clock.offsets_min)
    starts[stated] = clock.starts[stated] - clock.offsets_min[stated].astype(np.int64)
    return starts, np.where(starts == SKIPPED, SKIPPED, starts + clock.step_min)


def odd_days(clock: Clock, zone: tzinfo) -> Iterator[tuple[Ints, int, int]]:
    """Each day on which the clock changes: its steps, its first instant, and how many steps it has room for."""
    if not isinstance(zone, ZoneInfo):
        return
    of_day = np.where(clock.starts - clock.midnights >= DAY, clock.midnights, clock.starts // DAY * DAY)
    days = np.unique(of_day)
    opens, closes = (instants(midnights, zone, shift_skipped=True) for midnights in (days, days + DAY))
    for at in np.flatnonzero(closes - opens != DAY):
        yield np.flatnonzero(of_day == days[at]), opens[at], (closes[at] - opens[at]) // clock.step_min


def _counted_off(starts: Ints, clock: Clock, zone: tzinfo, given: Flags) -> Ints:
    """A day with just as many values as it has room for needs no labels, unless its rows are out of order."""
    starts = starts.copy()
    for steps, opens, room in odd_days(clock, zone):
        real = steps[given[steps]]
        is_labelled = np.array_equal(np.sort(starts[real]), opens + clock.step_min * np.arange(room))
        if real.size == room and is_labelled:
            starts[steps[~given[steps]]] = SKIPPED
        elif real.size == room and (np.diff(clock.starts[real]) < 0).sum() <= 1:
            starts[steps] = np.where(given[steps], opens + clock.step_min * (given[steps].cumsum() - 1), SKIPPED)
    return starts


def fillers(clock: Clock, zone: tzinfo, values: Floats, given: Flags) -> Flags:
    """The lone hour of zeros that pads a 23-hour day to 24."""
    padding = np.zeros_like(given)
    for steps, _, room in odd_days(clock, zone) if clock.step_min <= 60 else ():
        zeros = steps[given[steps] & (values[steps] == 0)]
        padding[zeros] = zeros.size == given[steps].sum() - room == 60 // clock.step_min
    return padding


def faults(starts: Ints, step_min: int, given: Flags) -> int:
    real = np.sort(starts[given & (starts != SKIPPED)], kind="stable")
    return int((np.diff(real) != step_min).sum() + (given & (starts == SKIPPED)).sum())


def likely_rule(clock: Clock, given: Flags) -> str | None:
    """Where the stamps skip and repeat hours just as some region's clocks do, that region."""
    if clock.step_min >= DAY or not (plain := faults(clock.starts, clock.step_min, given)):
        return None
    counts = {
        region: faults(starts_and_ends(clock, ZoneInfo(zone), given)[0], clock.step_min, given)
        for region, zone in RULES.items()
    }
    best = min(counts, key=lambda region: counts[region])
    return best if counts[best] < plain else None
