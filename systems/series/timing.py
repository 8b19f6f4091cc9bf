"""Finds the column, or the columns, that say when each row is."""

import re
from dataclasses import dataclass, replace

from systems.files.dates import MONTHS, OFFSETS_H, Stamp, from_number, month_number, offset_minutes, split_stamp
from systems.files.grid import position_of
from systems.files.headers import squash
from systems.files.sheet import cell_at
from systems.series.body import Body, has_day, is_date

_PARTS = {
    "year": r"year|yr|yyyy",
    "month": r"month|mo|mon|mm",
    "day": r"day|dy|dd|dayofmonth",
    "hour": r"(opr|local|trade)?(hour|hr)(end(ing)?|beginning|starting|ofday)?|h[heb]?|time|(settlement)?period",
    "minute": r"minute|min",
}
_REGIONS = {"EPT": "America/New_York", "CPT": "America/Chicago", "MPT": "America/Denver", "PPT": "America/Los_Angeles"}
_REGIONS |= {"CEST": "CET", "EEST": "EET", "WEST": "WET"}
PERIODS_A_DAY = {25: 24, 48: 48, 50: 48, 96: 96, 100: 96, 288: 288, 300: 288}


@dataclass(frozen=True)
class Timing:
    """A stamp for each value. `zone` is a zone's name or an offset in minutes, where the file gives one."""

    label: str
    stamps: list[Stamp | None]
    texts: list[str]
    ending: bool | None = None
    zone: str | int | None = None
    step_min: int | None = None

    @property
    def has_clock(self) -> bool:
        return len({stamp.minute for stamp in self.stamps if stamp}) > 1


def part_of(label: str) -> str | None:
    name = squash(re.split(r"[(\[]", label)[0])
    return next((part for part, pattern in _PARTS.items() if re.fullmatch(pattern, name)), None)


def find_timing(body: Body, chosen: str | None) -> tuple[Timing | None, set[int]]:
    """With the positions of the columns that hold times, and so no values."""
    parts = {part: at for at, label in reversed(list(enumerate(body.header))) if (part := part_of(label))}
    rows = list(body.rows.values())[:: max(len(body.rows) // 20, 1)]
    samples = {at: [cell_at(cells, at) for cells in rows] for at in range(len(body.header))}
    dated = [at for at, cells in samples.items() if _are_dates(cells)]
    if chosen:
        own = position_of(body.file, body.header_row, body.header, chosen)
        dated = [own, *(at for at in dated if at != own and not any(map(has_day, samples[at])))]
    elif not any(has_day(cell) for at in dated for cell in samples[at]) and "year" not in parts:
        dated += [at for at, cells in samples.items() if _are_numbered_dates(body.header[at], cells)][:1]
    samples |= {at: list(map(from_number, samples[at])) for at in dated}
    firsts = {at: next(filter(None, map(split_stamp, samples[at])), Stamp("?", None)) for at in dated}
    clocks = [at for at in dated if not firsts[at].date]
    timings = [_one_column(body, at) for at in dated if at not in clocks][:4]
    used = set(dated)
    # Instants in UTC cannot be misread, and a start needs no step taken off.
    best = max(timings, key=lambda t: (t.has_clock, _is_absolute(t), t.ending is not True), default=None)
    if best is None and "month" in parts and parts.keys() & {"year", "day"}:
        best = _from_parts(body, parts)
        used |= {parts[part] for part in ("year", "month", "day") if part in parts}
    if best is None:
        return None, used
    if not best.has_clock:
        if clocks:
            best = _with_clock(body, best, min(clocks, key=lambda at: _says_ending(body.header[at]) is True))
        elif "hour" in parts and parts["hour"] not in used:
            best = _with_hours(body, best, parts["hour"], parts.get("minute"))
            used |= {parts["hour"], parts.get("minute", -1)}
    return _with_zone_column(body, best), used


def _are_dates(cells: list[str]) -> bool:
    return 2 * sum(map(is_date, cells)) >= max(sum(map(bool, cells)), 1)


def _are_numbered_dates(label: str, cells: list[str]) -> bool:
    """A load can look like Excel's count of days, but it does not only rise or only fall."""
    dates = list(map(from_number, cells))
    is_named = re.search(r"date|time|stamp|month|period|utc|^day$|hour[ _](end|begin)", label, re.I)
    return bool(is_named) and _are_dates(dates) and dates in (sorted(dates), sorted(dates, reverse=True))


def _one_column(body: Body, at: int) -> Timing:
    label, texts = body.header[at], list(map(from_number, body.cells(at)))
    stamps = [stamp if stamp and stamp.date else None for stamp in map(split_stamp, texts)]
    is_interval = any(stamp.is_interval for stamp in stamps[:5] if stamp)
    return Timing(label, stamps, texts, False if is_interval else _says_ending(label), _says_zone(label))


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


def _with_clock(body: Body, days: Timing, at: int) -> Timing:
    label, cells = body.header[at], body.cells(at)
    clocks = {cell: split_stamp(cell) for cell in set(cells)}
    stamps = [
        clock._replace(date=day.date) if day and clock and not clock.date else None
        for day, clock in zip(days.stamps, map(clocks.get, cells), strict=True)
    ]
    ending = False if any(clock.is_interval for clock in clocks.values() if clock) else _says_ending(label)
    return _joined(days, label, cells, stamps, ending)


def _with_hours(body: Body, days: Timing, at: int, minute_at: int | None) -> Timing:
    label, cells = body.header[at], body.cells(at)
    hours = [
        int(match[1]) if (match := re.fullmatch(r"(?:HE ?)?([0-9]{1,4})(?:\.0|\*|X)?", c)) else None for c in cells
    ]
    minutes = [0] * len(cells) if minute_at is None else [_whole(cell) for cell in body.cells(minute_at)]
    least, most = (extreme((hour for hour in hours if hour is not None), default=0) for extreme in (min, max))
    step_min, from_one = 1440 // PERIODS_A_DAY.get(most, 24), least > 0 and (least == 1 or most >= 24)

    def minute_of_day(hour: int | None, minute: int | None) -> int | None:
        if hour is None or minute is None or minute > 60:
            return None
        if 2300 <= most <= 2400:  # 0130 for 01:30
            return 60 * (hour // 100) + hour % 100
        if from_one and minute_at is not None:
            return 60 * (hour - 1) + (minute or 60)
        return total if (total := step_min * hour + minute) <= 1500 else None

    stamps = [
        Stamp(day.date, minute) if day and minute is not None else None
        for day, minute in zip(days.stamps, map(minute_of_day, hours, minutes), strict=True)
    ]
    # Hours that count from 1 name the hour's end, whatever the header says.
    return _joined(days, label, cells, stamps, True if from_one and most >= 24 else _says_ending(label))


def _joined(days: Timing, label: str, cells: list[str], stamps: list[Stamp | None], ending: bool | None) -> Timing:
    texts = [f"{day} {cell}" for day, cell in zip(days.texts, cells, strict=True)]
    zone = days.zone if (own := _says_zone(label)) is None else own
    return Timing(f"{days.label}, {label}", stamps, texts, days.ending if ending is None else ending, zone)


def _with_zone_column(body: Body, timing: Timing) -> Timing:
    at = next((at for at, label in enumerate(body.header) if squash(label) in ("timezone", "tz")), None)
    names = set(body.cells(at)) if at is not None else set()
    if timing.zone is None and len(names) == 1 and min(names) in OFFSETS_H:
        return replace(timing, zone=60 * OFFSETS_H[min(names)])
    return timing


def _whole(cell: str) -> int | None:
    return int(cell) if re.fullmatch(r"[0-9]{1,2}", cell) else None


def _words(label: str) -> list[str]:
    return re.findall(r"[A-Z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label).upper())


def _says_ending(label: str) -> bool | None:
    words = set(_words(label))
    if words & {"END", "ENDING", "ENDED", "HE"}:
        return True
    return False if words & {"START", "STARTING", "BEGIN", "BEGINNING", "HB"} else None


def _says_zone(label: str) -> str | int | None:
    if offset := re.search(r"(?:UTC|GMT) ?([-+]\d\d?(?::?\d\d)?)\b", label, re.I):
        return offset_minutes(offset[1]) if abs(offset_minutes(offset[1])) <= 14 * 60 else None
    words = _words(label)
    region = next((_REGIONS[word] for word in words if word in _REGIONS), None)
    return region or next((60 * OFFSETS_H[word] for word in words if word in OFFSETS_H), None)


def _is_absolute(timing: Timing) -> bool:
    return timing.zone == 0 or any(stamp.offset_min is not None for stamp in timing.stamps[:5] if stamp)
