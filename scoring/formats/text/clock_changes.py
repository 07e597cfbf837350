"""Undoes the hour that a table in civil time skips in spring and repeats in autumn."""

from datetime import timedelta
from itertools import islice
from zoneinfo import ZoneInfo

import numpy as np

from scoring.formats.text.spelling import DAY, HOUR, MINUTE, to_datetime
from scoring.numerics.arrays import FloatArray, IntArray

_MOST_LOST = 10 * MINUTE  # beside a skipped hour; with more, it may be any gap
_MOST_CHECKED = 500
_MOST_OFFSETS_TOLD = 3

# One zone for each hour and day on which clocks change, or lately did.
_ZONES = {
    "Europe": "London Berlin Helsinki Chisinau Moscow",
    "America": "New_York Santiago Havana Sao_Paulo Mexico_City Asuncion Nuuk",
    "Asia": "Jerusalem Beirut Tehran Amman",
    "Africa": "Cairo Casablanca",
    "Atlantic": "Azores",
    "Australia": "Sydney",
    "Pacific": "Auckland",
}


def undo_clock_changes(
    times: IntArray, epoch: int, activity: FloatArray
) -> tuple[IntArray, list[str]]:
    """Times on the clock in force at the start, and a warning for each change. In microseconds."""
    shift, warnings = np.zeros(len(times), np.int64), []
    jumps = np.diff(times) - epoch
    slack = min(epoch, HOUR / 2) / 2
    forward = (jumps > HOUR - slack) & (jumps < HOUR + slack + _MOST_LOST)
    back = (jumps > -HOUR - slack) & (jumps < -min(epoch, HOUR - slack))
    for row in np.flatnonzero(forward | back)[:_MOST_CHECKED].tolist():
        if forward[row]:
            changed = _skips_an_hour(times[row], times[row + 1])
        elif jumps[row] < slack - HOUR:
            changed = _is_new_hour(times, activity, row + 1, HOUR // epoch)
        else:
            changed = _is_part_of_new_hour(times, activity, row + 1, HOUR // epoch)
        if changed:
            shift[row + 1 :] += -HOUR if forward[row] else HOUR
            warnings.append(_warning("forward" if forward[row] else "back", times[row] + epoch))
    if warnings:
        return times + shift, warnings
    times, warnings = _undo_sorted_repeat(times, epoch)
    return times, warnings or _hidden_change_warnings(times, epoch)


def offset_change_warnings(first: int, offsets: IntArray) -> list[str]:
    """A warning for each UTC offset other than the first, which alone is kept."""
    return [
        f"The file's times change from UTC{first / 3600:+g} to UTC{other / 3600:+g}. Check that "
        "the scoring's time zone changes with them, or later clock times are "
        f"{abs(other - first) / 3600:g} h out."
        for other in np.unique(offsets[offsets != first])[:_MOST_OFFSETS_TOLD].tolist()
    ]


def _hidden_change_warnings(times: IntArray, epoch: int) -> list[str]:
    """Across a longer gap, nothing shows whether the file's clock went forward with the rest."""
    gaps = np.flatnonzero((np.diff(times) > HOUR + epoch) & (np.diff(times) < DAY))
    hours = (h for row in gaps for h in range(times[row] // HOUR + 1, times[row + 1] // HOUR))
    return [
        f"A gap covers {to_datetime(hour * HOUR):%Y-%m-%d %H:%M}, when some countries' clocks went "
        "forward. If the file's clock did too, later times are shown an hour late."
        for hour in islice(hours, _MOST_CHECKED)
        if _civil_change(hour * HOUR) > 0
    ][:1]


def _skips_an_hour(last: int, following: int) -> bool:
    hour = (last // HOUR + 1) * HOUR
    return bool(hour + HOUR <= following) and _civil_change(hour) > 0


def _is_part_of_new_hour(times: IntArray, activity: FloatArray, row: int, per_hour: int) -> bool:
    """Whether times go back within autumn's repeated hour, of which some rows are missing."""
    if times[row] // HOUR != times[row - 1] // HOUR or _civil_change(times[row]) >= 0:
        return False
    before, after = slice(max(row - per_hour, 0), row), slice(row, row + per_hour)
    _, first, second = np.intersect1d(times[before], times[after], return_indices=True)
    is_copy = np.array_equal(activity[before][first], activity[after][second], equal_nan=True)
    return not is_copy or len(first) > per_hour / 2


def _is_new_hour(times: IntArray, activity: FloatArray, row: int, per_hour: int) -> bool:
    """Whether the rows from here on are fresh data, rather than a copy or a block out of place."""
    if _civil_change(times[row]) < 0:
        return True
    if row < per_hour or abs(times[row - per_hour] - times[row]) > HOUR / per_hour / 2:
        return False
    again = activity[row : row + per_hour]
    return not np.array_equal(activity[row - per_hour : row][: len(again)], again, equal_nan=True)


def _undo_sorted_repeat(times: IntArray, epoch: int) -> tuple[IntArray, list[str]]:
    """Sorting a table by civil time shuffles autumn's two hours together."""
    repeats = np.flatnonzero(np.diff(times) == 0) + 1
    hours, counts = np.unique(times[repeats] // HOUR, return_counts=True)
    for hour in hours[counts > HOUR / epoch / 2][:_MOST_CHECKED].tolist():
        if _civil_change(hour * HOUR) < 0:
            later = times // HOUR > hour
            later[repeats[times[repeats] // HOUR == hour]] = True
            return times + HOUR * later, [_warning("back", (hour + 1) * HOUR)]
    return times, []


def _civil_change(time: int) -> int:
    """1 if some country's clocks skipped this time, -1 if they showed it twice, else 0."""
    wall = to_datetime(time)
    for region, cities in _ZONES.items():
        for city in cities.split():
            zone = ZoneInfo(f"{region}/{city}")
            before, after = (zone.utcoffset(wall.replace(fold=f)) or timedelta() for f in (0, 1))
            if before != after:
                return 1 if after > before else -1
    return 0


def _warning(direction: str, time: int) -> str:
    return (
        f"The file's times jump {direction} an hour at {to_datetime(time):%Y-%m-%d %H:%M}. "
        "This was read as a clock change, with no time lost or repeated."
    )
