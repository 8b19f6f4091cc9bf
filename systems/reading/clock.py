"""Local time stamps to instants, through daylight saving and leap years."""

import re
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pandas as pd

HOUR = timedelta(hours=1)
STAMP_FIX = "write it as 2020-01-31 13:00, with hours from 00 to 23 (in Excel, the custom format yyyy-mm-dd hh:mm)"
_STAMP = re.compile(
    r"((?:1[89]|2[01])\d\d)[-/](\d\d?)[-/](\d\d?)(?:[ T](\d\d?):(\d\d)(?::00(?:\.0+)?)? ?(Z|[+-]\d\d:?\d\d)?)?"
)


def parse_stamp(text: str) -> datetime | None:
    """Year first, which no locale reads two ways. The result has a zone only if the text has an offset."""
    match = _STAMP.fullmatch(text)
    if not match:
        return None
    year, month, day, hour, minute = (int(part or 0) for part in match.groups()[:5])
    try:
        zone = datetime.strptime(match[6], "%z").tzinfo if match[6] else None
        return datetime(year, month, day, hour, minute, tzinfo=zone)
    except ValueError:
        return None


def instant(stamp: datetime, zone: ZoneInfo, fold: int = 0) -> datetime:
    """The moment in UTC. `fold` picks the first or second pass through an hour that the clock repeats."""
    return (stamp if stamp.tzinfo else stamp.replace(tzinfo=zone, fold=fold)).astimezone(UTC)


def read_hours(cells: dict[int, str], zone: ZoneInfo) -> tuple[pd.DatetimeIndex | None, list[tuple[int, str, str]]]:
    """The hours of a time column, or the row, message and fix of each place where they do not follow on."""
    faults = []
    first = expected = None
    stamps = {row: parse_stamp(text) for row, text in cells.items()}
    in_order = list(stamps.values())
    for (row, stamp), following in zip(stamps.items(), [*in_order[1:], None], strict=True):
        if stamp is None:
            faults.append((row, f"'{cells[row]}' is not a date and time", STAMP_FIX))
            expected = expected and expected + HOUR
            continue
        moment = instant(stamp, zone)
        second_pass = instant(stamp, zone, fold=1)
        if second_pass == expected or (expected is None and second_pass > moment and following != stamp):
            moment = second_pass
        local = moment.astimezone(zone)
        if stamp.tzinfo is None and local.replace(tzinfo=None) != stamp:
            faults.append(
                (row, f"{cells[row]} does not exist in {zone.key}: the clock skips it", _standard_time(local))
            )
            continue
        if expected is None:
            first = moment
            if local.minute:
                faults.append((row, f"{cells[row]} is not the start of a local hour", "stamp each hour at its start"))
        elif moment != expected:
            due = expected.astimezone(zone)
            fix = "give every hour once, in order, with none missing"
            if due.fold:
                fix = "give the hour that the clock repeats twice, or " + _standard_time(due)
            faults.append((row, f"expected {due:%Y-%m-%d %H:%M} but found {cells[row]}", fix))
        expected = moment + HOUR
    if faults or first is None:
        return None, faults
    return pd.date_range(first, periods=len(cells), freq="h", name="time").tz_convert(zone), []


def _standard_time(local: datetime) -> str:
    offset_h = ((local.utcoffset() or timedelta()) - (local.dst() or timedelta())) / HOUR
    # The Etc zones have the opposite sign to the usual one.
    return f'if the data keeps standard time all year, set timezone = "Etc/GMT{-offset_h:+g}"'
