"""Numbers and times as a report prints them. Halves round up, as on the review page."""

import math
from datetime import date, datetime
from typing import Any

UNKNOWN = "–"
_HOURS = ("time_in_bed_minutes", "total_sleep_minutes", "sleep_minutes")
_TENTHS = ("efficiency_percent", "fragmentation_index")


def number(value: float | None, decimals: int = 0, signed: bool = False) -> str:
    if value is None:
        return UNKNOWN
    size = math.floor(abs(value) * 10**decimals + 0.5) / 10**decimals
    sign = "" if not size else "−" if value < 0 else "+" if signed else ""
    return f"{sign}{size:.{decimals}f}"


def hours(minutes: float) -> str:
    return "{} h {:02d}".format(*divmod(math.floor(minutes + 0.5), 60))


def figure(name: str, value: Any) -> str:
    """One night's value of the measure `name`."""
    if value is None:
        return UNKNOWN
    if isinstance(value, datetime):
        return f"{value:%H:%M}"
    return hours(value) if name in _HOURS else number(value, 1 if name in _TENTHS else 0)


def spread(name: str, mean: float | str | None, sd: float | None) -> str:
    """A mean with its standard deviation. The mean of a clock time comes as text."""
    if mean is None:
        return UNKNOWN
    decimals = 1 if name in (*_TENTHS, "awakenings", "naps") else 0
    if isinstance(mean, str) or name in _HOURS:
        text, unit = mean if isinstance(mean, str) else hours(mean), " min"
    else:
        text, unit = number(mean, decimals), ""
    return text if sd is None else f"{text} ± {number(sd, decimals)}{unit}"


def day(value: date) -> str:
    return f"{value:%a} {value.day} {value:%b}"


def full_date(value: date) -> str:
    return f"{value.day} {value:%b %Y}"


def moment(time: datetime) -> str:
    return f"{full_date(time)}, {time:%H:%M}"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
