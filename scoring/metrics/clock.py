"""Clock times lie on a circle: the mean of 23:00 and 01:00 is midnight."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np

DAY_MINUTES = 1440


def minute_of_day(time: datetime) -> float:
    return time.hour * 60 + time.minute + time.second / 60


def clock_text(minute: float) -> str:
    """Minutes after midnight as HH:MM."""
    hours, minutes = divmod(round(minute) % DAY_MINUTES, 60)
    return f"{hours:02d}:{minutes:02d}"


def shorter_way(minutes: float) -> float:
    """A difference of clock times, between -12 and +12 hours."""
    return (minutes + DAY_MINUTES / 2) % DAY_MINUTES - DAY_MINUTES / 2


def mean_minute(minutes: Sequence[float]) -> float | None:
    """The mean on the circle. None if the times are spread all round the clock."""
    if not minutes:
        return None
    resultant = np.exp(2j * np.pi * np.array(minutes) / DAY_MINUTES).mean()
    if abs(resultant) < 0.3:
        return None
    return float(np.angle(resultant) * DAY_MINUTES / (2 * np.pi) % DAY_MINUTES)
