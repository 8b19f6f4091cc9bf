"""Figures as they are printed: adding up, and with no more digits than their error supports."""

import math
from collections.abc import Sequence

from systems.currency import USD, Currency

MOST_DECIMALS = 2
ADDING_UP = "Parts are rounded so that they add up, so one may be off by 1 in its last digit."


def figure(number: float | None, digits: int = 0, absent: str = "n/a") -> str:
    return absent if number is None or number != number else f"{number:z,.{digits}f}"


def mw_decimals(mw: float | None) -> int:
    """So that a small project's MW are not rounded away."""
    return 0 if not mw or abs(mw) >= 10 else 1 if abs(mw) >= 1 else 2


def percent(share: float | None, digits: int = 0, absent: str = "n/a") -> str:
    return absent if share is None else f"{share:z.{digits}%}"


def years_of(count: int) -> str:
    return f"{count} year" + "s" * (count != 1)


def adding_up(parts: Sequence[float | None], digits: int) -> list[float | None]:
    """The parts and then their total, rounded so that they add up as printed. None stays None."""
    units = {at: part * 10**digits for at, part in enumerate(parts) if part is not None}
    integers = {at: round(amount) for at, amount in units.items()}
    missing = round(sum(units.values())) - sum(integers.values())
    step = 1 if missing > 0 else -1
    for at in sorted(units, key=lambda at: step * (integers[at] - units[at]))[: abs(missing)]:
        integers[at] += step
    rounded = [integers[at] / 10**digits if at in integers else None for at in range(len(parts))]
    return [*rounded, sum(integers.values()) / 10**digits if integers else None]


def decimals(error: float | None, most: int = MOST_DECIMALS) -> int:
    """To the error's first digit, or its second if the first is 1. It is negative before the point."""
    return min(-math.floor(math.log10(error / 2)), most) if error and error > 0 else most


def rounded(number: float | None, digits: int, absent: str = "n/a") -> str:
    return absent if number is None or number != number else figure(round(number, digits), max(digits, 0))


def significant(number: float | None, digits: int = 3, absent: str = "n/a") -> str:
    if not number or number != number:
        return rounded(number, 0, absent)
    text = rounded(number, digits - 1 - math.floor(math.log10(abs(number))))
    return text.rstrip("0").rstrip(".") if "." in text else text


def arm(middle: float | None, low: float | None, high: float | None) -> float | None:
    """The longer arm of an error bar."""
    return None if middle is None or low is None or high is None else max(middle - low, high - middle)


def with_error(number: float | None, error: float | None, most: int = 1) -> str:
    digits = decimals(error, most)
    return rounded(number, digits) + (f" ± {rounded(error, digits)}" if error and round(error, digits) else "")


def kwh_decimals(mwh_decimals: int, money: Currency) -> int:
    """As precise for each kWh as that is for each MWh."""
    return mwh_decimals + round(math.log10(money.kwh_divisor))


def scale_of(usd: float, money: Currency) -> tuple[float, str]:
    """Dollars stay in millions, as dockets give them. Other currencies can run to many more digits."""
    for scale, word in ((1e12, " trillion"), (1e9, " billion")) if money != USD else ():
        if abs(usd) >= 10 * scale:
            return scale, word
    return (1e6, " million") if abs(usd) >= 1e6 else (1, "")


def in_currency(usd: float, money: Currency, error: float | None = None) -> str:
    scale, word = scale_of(usd, money)
    amount = (
        rounded(abs(usd) / scale, decimals(error / scale, 2 * bool(word))) if error else significant(abs(usd) / scale)
    )
    return f"{'−' * (usd < 0)}{money.prefix}{amount}{word}"
