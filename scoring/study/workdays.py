"""Whether a patient's sleep bears out the assumption that Saturday and Sunday are free."""

from collections.abc import Sequence
from datetime import date, datetime
from statistics import median
from typing import NamedTuple

UNKNOWN_DAY = "unknown"
_DAY_MINUTES = 1440
_OTHER_SHIFT_MINUTES = 5 * 60
_LEAST_SHIFTED_NIGHTS = 2
_WORKING_HOURS = (9 * 60, 17 * 60)
_EARLIER_MINUTES = 90


class _Sleep(NamedTuple):
    middle: float  # minutes after midnight
    rising: float
    day_type: str


def usual_day_type(day: date) -> str:
    return "free" if day.weekday() >= 5 else "work"


def why_weekends_are_not_free(nights: Sequence[tuple[datetime, datetime]]) -> str:
    """What in these main sleeps, each a start and an end, contradicts it; "" if nothing does."""
    sleeps = [
        _Sleep(_minute(start + (end - start) / 2), _minute(end), usual_day_type(end.date()))
        for start, end in nights
    ]
    if not sleeps:
        return ""
    # The sleep that lies nearest to all the others stands for the habit.
    usual = min(sleeps, key=lambda s: sum(abs(_later(o.middle, s.middle)) for o in sleeps))
    shifted = sum(abs(_later(s.middle, usual.middle)) > _OTHER_SHIFT_MINUTES for s in sleeps)
    if shifted >= _LEAST_SHIFTED_NIGHTS:
        return "Sleep moves between night and day"
    first, last = _WORKING_HOURS
    by_day = sum(first <= s.middle <= last and s.day_type == "work" for s in sleeps)
    if by_day >= _LEAST_SHIFTED_NIGHTS:
        return "The patient sleeps through working hours on weekdays"
    free, work = (
        [_later(s.rising, usual.rising) for s in sleeps if s.day_type == kind]
        for kind in ("free", "work")
    )
    if min(len(free), len(work)) >= 2 and median(work) - median(free) > _EARLIER_MINUTES:
        return "The patient rises earlier at weekends than on weekdays"
    return ""


def _minute(time: datetime) -> float:
    return time.hour * 60 + time.minute


def _later(minute: float, other: float) -> float:
    return (minute - other + _DAY_MINUTES / 2) % _DAY_MINUTES - _DAY_MINUTES / 2
