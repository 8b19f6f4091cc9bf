"""Finds the column, or the columns, that say when each row is."""

import re
from collections import Counter
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

from systems.edition import reads_as_first_edition
from systems.files.dates import MONTHS, Stamp, from_number, month_number, split_stamp
from systems.files.headers import squash
from systems.files.raw_table import position_of
from systems.files.sheet import cell_at
from systems.series.body import Body, has_day, is_date
from systems.series.calendar import MONTH
from systems.series.hints import says_ending, says_zone
from systems.series.stamps import Timing, whole, with_clock, with_hours, with_short_years
from systems.series.statements import is_about_the_clock, minutes_ahead, zones_said

_PARTS = {
    "year": r"year|yr|yyyy",
    "quarter": r"quarter|qtr",
    "month": r"month|mo|mon|mm",
    "day": r"day|dy|dd|dayofmonth",
    "day of year": r"doy|dayofyear|julianday|jday|yday",
    "hour": r"(opr|local|trade)?(hour|hr)(end(ing)?|beginning|starting|ofday|number)?|h[heb]?|time|sp|\w*period",
    "minute": r"minute|min",
    "interval": r"(opr|delivery)?interval",
}


def part_of(label: str) -> str | None:
    name = squash(re.split(r"[(\[]", label)[0])
    return next((part for part, pattern in _PARTS.items() if re.fullmatch(pattern, name)), None)


def find_timing(body: Body, chosen: str | None) -> tuple[Timing | None, set[int]]:
    """With the positions of the columns that hold times, and so no values."""
    rows = list(body.rows.values())[:: max(len(body.rows) // 20, 1)]
    samples = {at: [cell_at(cells, at) for cells in rows] for at in range(len(body.header))}
    counts = [at for at, cells in samples.items() if any(re.search(r"\d", c) or month_number(c) for c in cells)]
    parts = {part: at for at in reversed(counts) if (part := part_of(body.header[at]))}
    own = position_of(body.file, body.header_row, body.header, chosen) if chosen else None
    if own is not None and all(re.fullmatch(r"\d{0,3}", cell) for cell in samples[own]):
        parts["hour"], own = own, None
    dated = [at for at, cells in samples.items() if _are_dates(cells)]
    set_aside = [at for at in dated if own is not None and at != own and any(map(has_day, samples[at]))]
    if own is not None:
        dated = [own, *(at for at in dated if at != own and not any(map(has_day, samples[at])))]
    elif not any(has_day(cell) for at in dated for cell in samples[at]) and "year" not in parts:
        dated += [at for at, cells in samples.items() if _are_numbered_dates(body.header[at], cells)][:1]
    samples |= {at: list(map(from_number, samples[at])) for at in dated}
    firsts = {at: next(filter(None, map(split_stamp, samples[at])), Stamp("?", None)) for at in dated}
    clocks = [at for at in dated if not firsts[at].date]
    timings = [_one_column(body, at) for at in dated if at not in clocks][:4]
    used = set(dated) | {at for at, label in enumerate(body.header) if is_about_the_clock(label)}
    # A column that the user did not choose is still evidence.
    others = [_one_column(body, at) for at in set_aside[:3]]
    columns = [timing for timing in (*timings, *others) if timing.has_clock]
    if len({tuple(said.value for said in zones_said(body, c, _without(columns, c))[:1]) for c in columns}) == 1:
        columns = _with_edges(columns)
    timings = [next((c for c in columns if c.stamps is timing.stamps), timing) for timing in timings]
    absolute = [c.label for c in columns if _is_absolute(body, c, _without(columns, c))]
    # Instants in UTC cannot be misread, and a start needs no step taken off.
    best = max(timings, key=lambda t: (t.has_clock, t.label in absolute, t.ending is not True), default=None)
    if best is None and "month" in parts and parts.keys() & {"year", "day"}:
        best = _from_parts(body, parts)
        used |= {parts[part] for part in ("year", "month", "day") if part in parts}
    if best is None and "day of year" in parts and not reads_as_first_edition():
        best = _from_day_of_year(body, parts)
        used |= {parts[part] for part in ("year", "day of year") if part in parts}
    if best is None and not reads_as_first_edition() and (best := _from_years(body, parts)):
        return best, used | {parts[part] for part in ("year", "quarter") if part in parts}
    if best is None:
        return None, used
    if not best.has_clock:
        if clocks:
            best = with_clock(body, best, min(clocks, key=lambda at: says_ending(body.header[at]) is True))
        elif "hour" in parts and parts["hour"] not in used:
            best = with_hours(body, best, parts)
            used |= {parts[part] for part in ("hour", "minute", "interval") if part in parts}
    else:
        best = replace(best, beside=_without(columns, best))
        if best.ending is None:
            local = [timing for timing in columns if timing.label not in absolute]
            ending = _ending_shown_by(body, local, parts.get("hour"), used)
            shared = {timing.ending for timing in columns} - {None}
            best = replace(best, ending=shared.pop() if ending is None and len(shared) == 1 else ending)
    return with_short_years(best), used


def _without(columns: list[Timing], one: Timing) -> tuple[Timing, ...]:
    return tuple(other for other in columns if other.stamps is not one.stamps)


def _with_edges(columns: list[Timing]) -> list[Timing]:
    """Two columns on one clock that are a step apart are the start and the end, whatever they are called."""
    if reads_as_first_edition() or len(columns) != 2 or any("local" in c.label.lower() for c in columns):
        return columns
    first, second = (column.stamps[:50] for column in columns)
    if any(a and b and a.offset_min != b.offset_min for a, b in zip(first[:1], second[:1], strict=True)):
        return columns
    ahead = Counter(map(minutes_ahead, second, first)).most_common(1)[0][0]
    step = Counter(abs(minutes_ahead(b, a)) for a, b in pairwise(first)).most_common(1)[0][0]
    if not (ahead and step - 1 <= abs(ahead) <= step):
        return columns
    marked = []
    for column, ending in zip(columns, (ahead < 0, ahead > 0), strict=True):
        against = f"it is a step {'later' if ending else 'earlier'} than the other column of times"
        is_wrong = column.ending not in (None, ending)
        marked.append(replace(column, against=against) if is_wrong else replace(column, ending=ending))
    return marked


def _ending_shown_by(body: Body, timings: list[Timing], hour_at: int | None, dated: set[int]) -> bool | None:
    """A column in UTC marks the same end of the step as the local one beside it, which may say which."""
    local = next(iter(timings), None)
    if local is None or local.ending is not None or hour_at is None or hour_at in dated:
        return local.ending if local else None
    pairs = [(s.minute, int(c)) for s, c in zip(local.stamps[:48], body.cells(hour_at), strict=False) if s and whole(c)]
    return True if any(hour == 24 for _, hour in pairs) and all(m == 60 * hour % 1440 for m, hour in pairs) else None


def _are_dates(cells: list[str]) -> bool:
    return 2 * sum(map(is_date, cells)) >= max(sum(map(bool, cells)), 1)


def _are_numbered_dates(label: str, cells: list[str]) -> bool:
    """A load can look like Excel's count of days, but it does not only rise or only fall."""
    dates = list(map(from_number, cells))
    is_named = re.search(r"date|time|stamp|yyyymm|month|period|utc|^day$|hour[ _](end|begin)", label, re.I)
    return bool(is_named) and _are_dates(dates) and dates in (sorted(dates), sorted(dates, reverse=True))


def _one_column(body: Body, at: int) -> Timing:
    label, texts = body.header[at], list(map(from_number, body.cells(at)))
    stamps = [stamp if stamp and stamp.date else None for stamp in map(split_stamp, texts)]
    is_interval = any(stamp.is_interval for stamp in stamps[:5] if stamp)
    return Timing(label, stamps, texts, False if is_interval else says_ending(label), says_zone(label))


def _from_parts(body: Body, parts: dict[str, int]) -> Timing:
    names = {str(number): name for number, name in enumerate(MONTHS, 1)}
    months = [
        cell if month_number(cell) else names.get(cell.lstrip("0"), f"{cell}?") for cell in body.cells(parts["month"])
    ]
    others = [[cell or "?" for cell in body.cells(parts[part])] for part in ("day", "year") if part in parts]
    texts = [" ".join(words) for words in zip(months, *others, strict=True)]
    stamps = {text: split_stamp(text) for text in set(texts)}
    label = ", ".join(body.header[parts[part]] for part in ("year", "month", "day") if part in parts)
    return Timing(label, [stamps[text] for text in texts], texts)


def _from_years(body: Body, parts: dict[str, int]) -> Timing | None:
    """A row for each year, or for each quarter of one."""
    if "year" not in parts or parts.keys() - {"year", "quarter"}:
        return None
    years, months = [cell.removesuffix(".0") for cell in body.cells(parts["year"])], 3 if "quarter" in parts else 12
    quarters = (
        [cell.upper().lstrip("Q") for cell in body.cells(parts["quarter"])] if months == 3 else ["1"] * len(years)
    )
    if not all(re.fullmatch(r"[12]\d{3}", year) for year in years) or not set(quarters) <= set("1234"):
        return None
    texts = [f"{year}-{3 * int(quarter) - 2:02}-01" for year, quarter in zip(years, quarters, strict=True)]
    if len(set(texts)) < len(texts):
        return None
    label = ", ".join(body.header[at] for at in parts.values())
    return Timing(label, list(map(split_stamp, texts)), texts, False, None, months * MONTH)


def _from_day_of_year(body: Body, parts: dict[str, int]) -> Timing:
    days = body.cells(parts["day of year"])
    years = body.cells(parts["year"]) if "year" in parts else [""] * len(days)
    usual_year = "2024" if "366" in days else "2025"

    def written(year: str, day: str) -> str:
        try:
            date = datetime.strptime(f"{year or usual_year} {day}", "%Y %j")
        except ValueError:
            return f"{year} day {day}?"
        is_real = date.year == int(year or usual_year)  # day 366 of a common year would be taken as 1 January
        return f"{MONTHS[date.month - 1]} {date.day} {year}".strip() if is_real else f"{year} day {day}?"

    by_day = {pair: written(*pair) for pair in set(zip(years, days, strict=True))}
    stamps = {text: None if text.endswith("?") else split_stamp(text) for text in by_day.values()}
    texts = [by_day[pair] for pair in zip(years, days, strict=True)]
    label = ", ".join(body.header[parts[part]] for part in ("year", "day of year") if part in parts)
    return Timing(label, [stamps[text] for text in texts], texts)


def _is_absolute(body: Body, timing: Timing, others: tuple[Timing, ...]) -> bool:
    if any(stamp.offset_min is not None for stamp in timing.stamps[:5] if stamp):
        return True
    return any(said.value == 0 for said in zones_said(body, timing, others)[:1])
