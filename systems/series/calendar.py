"""Stamps to the start and length of each step, on the file's own clock. Times are minutes from 1970."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from systems.arrays import Floats, Ints
from systems.files.dates import ORDERS, STAMP_FIX, Day, Stamp, possible_orders, read_day
from systems.files.sheet import Style
from systems.problems import Findings, InputError, Place, fault
from systems.series.stamps import Timing
from systems.sources import SeriesSource

DAY = 1440
MONTH = 30 * DAY
MEAN_MONTH = 365 * DAY // 12
LONG_STEPS = (2, 3, 4, 6, 12)  # in months. Only a record may have them.
# Stand-ins for data with no year of its own.
PLAIN_YEAR, LEAP_YEAR = 2001, 2004
_EPOCH = date(1970, 1, 1).toordinal()


@dataclass(frozen=True)
class Clock:
    """`order` picks the file's values, oldest first. `midnights` has the date that each stamp is written under."""

    order: Ints
    starts: Ints
    seconds: Ints  # what rounding each stamp to the minute left out
    midnights: Ints
    offsets_min: Floats
    step_min: int
    has_year: bool
    ending: bool
    early_min: int  # how far the stamps stood after the start of their steps
    notes: list[str]


def day_minutes(day: date) -> int:
    return DAY * (day.toordinal() - _EPOCH)


def read_clock(file: str, timing: Timing, rows: list[int], source: SeriesSource, style: Style, hour_at: int) -> Clock:
    """`hour_at` is the minute, on the file's clock, at which the case's hours start."""
    stamps, notes = timing.stamps, list[str]()
    order = _date_order(file, timing, rows, style, notes)
    days = {text: read_day(text)[order] for text in {stamp.date for stamp in stamps if stamp}}
    _refuse_bad_stamps(file, timing, rows, days)
    good = [stamp for stamp in stamps if stamp]
    midnights, has_year = _midnights(good, days, notes)
    minutes = np.array([stamp.minute or 0 for stamp in good])
    seconds = np.array([stamp.second for stamp in good])
    is_rounded_up = (minutes == DAY) & (seconds < -1)
    midnights, minutes = midnights + DAY * is_rounded_up, minutes - DAY * is_rounded_up
    # Some meters write the midnight that ends a day under that day's date.
    closing = (minutes[1:] == 0) & (minutes[:-1] >= DAY - 60) & (np.diff(midnights) == 0)
    closing[:-1] &= np.diff(midnights)[1:] == DAY
    if 2 * closing.sum() > (minutes[1:] == 0).sum():
        minutes[1:][closing] = DAY
    oldest_first = _oldest_first(midnights, minutes, notes)
    midnights, minutes = midnights[oldest_first], minutes[oldest_first]
    walls = midnights + minutes
    offsets_min = np.array([stamp.offset_min for stamp in good], dtype=float)[oldest_first]

    step_min = source.step_minutes or MONTH * source.months_a_step or timing.step_min or usual_step(walls)
    if source.takes_long_steps and not (source.step_minutes or source.months_a_step or timing.step_min):
        step_min = _step_of_record(walls, step_min, (file, rows[0], timing.label), style)
    if step_min > MONTH and not (source.takes_long_steps and step_min % MONTH == 0):
        message = f"the stamps are mostly {step_min // DAY} days apart"
        raise fault(file, rows[0], timing.label, message, "give a value for each month, or more often")
    ending = _is_ending(timing, source, walls, minutes, step_min, notes)
    starts = walls - step_min * ending
    if step_min == 7 * DAY and (ending or (timing.ending and not source.stamps)):
        starts = walls - 6 * DAY  # a week that ends on a date includes it
    if step_min >= MONTH:
        starts = _first_days(walls, step_min // MONTH, ending, notes)
        if source.takes_long_steps and any(1 < day.day < 28 for day in walls.astype("datetime64[m]").tolist()):
            notes.append("each value is taken to be of whole calendar months, whatever the day of its stamp")
    # A stamp such as 12:30 on hourly data marks the middle of its hour.
    past = set((starts % min(step_min, DAY)).tolist()) if step_min < MONTH else {0}
    early_min = min(past) if len(past) == 1 and (np.isnan(offsets_min).all() or step_min >= DAY) else 0
    if early_min == hour_at % step_min:
        early_min = 0
    if early_min and step_min < DAY:
        notes.append(f"stamps at minute {early_min} are taken to lie within their steps")
        early_min -= step_min * ending  # 00:59 ends the hour from 00:00
    starts, seconds = starts - early_min, seconds[oldest_first]
    return Clock(oldest_first, starts, seconds, midnights, offsets_min, step_min, has_year, ending, early_min, notes)


def usual_step(walls: Ints) -> int:
    steps, counts = np.unique(np.diff(np.unique(walls)), return_counts=True)
    if not steps.size:
        return 60
    step_min = int(steps[counts.argmax()])
    if 27 * DAY <= step_min <= 35 * DAY:
        return MONTH
    return next((n * MONTH for n in LONG_STEPS if abs(step_min - n * MEAN_MONTH) <= 4 * DAY), step_min)


def _step_of_record(walls: Ints, usual_min: int, place: Place, style: Style) -> int:
    """A month's total that is taken for two months' is wrong by half, so only quarters and years go unasked."""
    stamps = np.unique(walls)
    if stamps.size > 2 and (np.diff(stamps) == 28 * DAY).all():
        return 28 * DAY
    if usual_min <= MONTH or usual_min % MONTH:
        return usual_min
    months, apart = usual_min // MONTH, np.round(np.diff(stamps) / MEAN_MONTH)
    if months in (3, 12) and not (apart % months).any():
        return usual_min
    fix = f"set {style.setting('step_months', 1)} if months are missing, or {months} if each value is of so many"
    raise fault(*place, f"the stamps are mostly {months} months apart, which does not show what each value covers", fix)


def _first_days(walls: Ints, months: int, is_ending: bool, notes: list[str]) -> Ints:
    """Of steps of whole months. A longer one that is stamped on a month's last day ends there."""
    last_days = (walls + DAY).astype("datetime64[m]").astype("datetime64[M]").astype("datetime64[m]").astype(int)
    if is_last := months > 1 and not is_ending and bool((last_days > walls).all()):
        notes.append("each stamp is the last day of its step")
    own = (walls - is_ending).astype("datetime64[m]").astype("datetime64[M]")
    return np.asarray((own - (months - 1) * (is_ending or is_last)).astype("datetime64[m]").astype(int))


def _date_order(file: str, timing: Timing, rows: list[int], style: Style, notes: list[str]) -> int:
    dates = list(dict.fromkeys(stamp.date for stamp in timing.stamps if stamp))
    orders = possible_orders(dates)
    if len(orders) == 1:
        return orders[0]
    if style.date_order:
        return ORDERS.index(style.date_order)
    # Hours run on from one day to the next. Days or months run on evenly.
    breaks = []
    for order in orders:
        days = [date(day[0] or LEAP_YEAR, day[1], day[2]) for text in dates if (day := read_day(text)[order])]
        steps = np.abs(np.diff([day_minutes(day) for day in days]))
        steps[(steps >= 27 * DAY) & (steps <= 35 * DAY)] = MONTH
        usual = DAY if timing.has_clock else np.median(steps) if steps.size else 0
        breaks.append(int((steps != usual).sum()))
    if min(breaks) == 0 < max(breaks):
        notes.append(f"dates are {ORDERS[breaks.index(0)]}, the only way that they run on evenly")
        return breaks.index(0)
    at = next(at for at, stamp in enumerate(timing.stamps) if stamp and len(set(read_day(stamp.date))) > 1)
    raise ambiguous_date(file, rows[at], timing.label, timing.texts[at], style)


def ambiguous_date(file: str, row: int, column: str, text: str, style: Style) -> InputError:
    fix = "set " + " or ".join(style.setting("date_order", order) for order in ORDERS)
    return fault(file, row, column, f"'{text}' is ambiguous: the day or the month may come first", fix)


def _refuse_bad_stamps(file: str, timing: Timing, rows: list[int], days: dict[str, Day | None]) -> None:
    dated = any(day and day[0] for day in days.values())
    faults = [
        (row, f"'{text}' is not a date and time like the others" if text.strip() else "the time is empty", STAMP_FIX)
        for row, text, stamp in zip(rows, timing.texts, timing.stamps, strict=True)
        if not (stamp and (day := days[stamp.date]) and bool(day[0]) == dated)
    ]
    found = Findings()
    found.errors_down(file, timing.label, list(dict.fromkeys(faults)))
    found.raise_errors()


def _midnights(stamps: list[Stamp], days: dict[str, Day | None], notes: list[str]) -> tuple[Ints, bool]:
    in_order = [day for text in dict.fromkeys(stamp.date for stamp in stamps) if (day := days[text])]
    years, places = [day[0] for day in in_order], [day[1:] for day in in_order]
    # A typical year runs once through the calendar, with each month from a year of its own.
    is_typical = len(set(years)) > 1 and places == sorted(places) and len(set(places)) > 300
    has_year = bool(years[0]) and not is_typical
    if not has_year:
        notes.append("a typical year, whose months are from different years" if is_typical else "no year")
    # With no year, the dates may run once past 31 December.
    turns = [at for at in range(1, len(places)) if places[at] < places[at - 1]]
    later = set(places[turns[0] :]) if len(turns) == 1 < len(places) - 2 and not years[0] else set()
    stand_in = LEAP_YEAR - ((2, 29) in later) if (2, 29) in places else PLAIN_YEAR
    minutes = {
        text: day_minutes(date((has_year and day[0]) or stand_in + (day[1:] in later), day[1], day[2]))
        for text, day in days.items()
        if day
    }
    midnights = np.array([minutes[stamp.date] for stamp in stamps])
    if not has_year and len(stamps) > 1 and midnights[-2] - midnights[-1] >= 364 * DAY:
        midnights[-1] = midnights[-2] + DAY  # the midnight that ends the year
    return midnights, has_year


def _oldest_first(midnights: Ints, minutes: Ints, notes: list[str]) -> Ints:
    order, days = np.arange(minutes.size), np.diff(midnights)
    within = np.sign(np.diff(minutes)[days == 0]).sum()
    if minutes.size < 2 or 3 * (days > 0).sum() > (days < 0).sum() or (not days.any() and within >= 0):
        return order
    notes.append("newest first")
    if within > 0:  # the days run backwards, but the hours within them forwards
        return np.argsort(-np.cumsum(np.append(0, days != 0)), kind="stable")
    return order[::-1]


def _fills_days(timing: Timing, step_min: int, *, by_ends: bool) -> bool:
    edges = {(stamp.minute or 0) % DAY for stamp in (timing.stamps[0], timing.stamps[-1]) if stamp}
    return edges == {0, step_min if by_ends else DAY - step_min}


def _is_ending(
    timing: Timing, source: SeriesSource, walls: Ints, minutes: Ints, step_min: int, notes: list[str]
) -> bool:
    if source.stamps or step_min >= DAY:
        ending = source.stamps == "end"
    elif timing.ending is not None:
        ending = timing.ending
    else:
        first, second = np.partition(walls, 1)[:2] if walls.size > 1 else (walls[0], walls[0])
        whole_days = 0 < first % DAY in (step_min, second - first) and first % DAY <= max(step_min, 60)
        whole_days = whole_days and walls.max() % DAY == 0
        # Columns of times mark the same end of the step, whichever of them is read.
        whole_days = whole_days or any(_fills_days(other, step_min, by_ends=True) for other in timing.beside)
        if any(_fills_days(one, step_min, by_ends=False) for one in (timing, *timing.beside)) and timing.beside:
            whole_days = False
        ending = bool(whole_days or (minutes.max() >= DAY and minutes[walls.argmin()] != 0))
        if ending:
            notes.append(
                "each stamp is taken to end its step, since the first day has no 00:00 and the last ends at 24:00"
            )
            return True
    if ending:
        notes.append("each stamp ends its step")
    return ending
