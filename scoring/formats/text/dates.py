"""Columns of dates and times, with the order of day and month settled by the whole column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from itertools import pairwise

import numpy as np

from scoring.errors import AmbiguousFile, FormatError
from scoring.formats.text import spelling
from scoring.formats.text.cells import number_distinct_cells, quote_cell
from scoring.formats.text.spelling import DAY, ORDERS
from scoring.numerics.arrays import IntArray


@dataclass(frozen=True, eq=False)
class Times:
    """A parsed column of times."""

    microseconds: IntArray  # since 1970, on the clock as written
    offsets: IntArray | None = None  # seconds east of UTC, if the cells state them

    def datetimes(self) -> list[datetime]:
        """Aware if the cells state an offset, naive otherwise."""
        naive = [spelling.to_datetime(time) for time in self.microseconds]
        if self.offsets is None:
            return naive
        zones = [timezone(timedelta(seconds=offset)) for offset in self.offsets.tolist()]
        return [time.replace(tzinfo=zone) for time, zone in zip(naive, zones, strict=True)]


def parse_times(
    cells: Sequence[str],
    clocks: Sequence[str] | None = None,
    *,
    order: str = "",
    usual_order: str = "",
    lines: Sequence[int] | None = None,
) -> Times:
    """Read dates with their times of day, which are in the same cells or else in `clocks`.

    A date alone is midnight. `order` is the user's word on day and month; `usual_order` is the
    format's habit, and only breaks a tie. Raises AmbiguousFile if a tie remains.
    """
    if len(cells) == 0:
        return Times(np.zeros(0, np.int64))
    lines = lines or ()
    dates, times = _split_column(cells, lines)
    if clocks is not None:
        times = _clock_column(clocks, lines)
    days = _days(dates, order, usual_order)
    since_midnight, offsets = _clocks(times)
    return Times(days * DAY + since_midnight, offsets)


def parse_datetime(text: str, order: str = "", line: int | None = None) -> datetime:
    """One date with its time of day; aware if the text states an offset."""
    return parse_times([text], order=order, lines=[line] if line else None).datetimes()[0]


def parse_clocks(cells: Sequence[str], lines: Sequence[int] | None = None) -> IntArray:
    """Microseconds since midnight."""
    return _clocks(_clock_column(cells, lines or ()))[0]


def find_date_order(cells: Sequence[str], usual_order: str = "") -> str:
    """The order of day and month that these dates agree on; empty if no cell holds a date.

    Raises AmbiguousFile if several orders fit and `usual_order` is not among them.
    """
    dates = list(dict.fromkeys(spelling.split(cell)[0] for cell in cells if is_date(cell)))
    if not dates:
        return ""
    days = (parse_times(dates, usual_order=usual_order).microseconds // DAY).tolist()
    return next(
        order for order in ORDERS if [spelling.parse_date(d).get(order) for d in dates] == days
    )


def is_date(text: str) -> bool:
    """Whether a cell holds a date, with or without a time of day."""
    return bool(spelling.parse_date(spelling.split(text)[0]))


def date_pattern(text: str) -> str:
    """How a date is spelt, whichever date it is."""
    date = spelling.split(text.strip())[0]
    return re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", lambda n: "Y" if len(n[0]) > 2 else "0", date))


@dataclass(frozen=True, eq=False)
class _Column:
    texts: list[str]  # each different text once
    places: IntArray  # each row's text
    lines: Sequence[int]

    def recoded(self, texts: Sequence[str]) -> "_Column":
        fewer, places = number_distinct_cells(texts)
        return _Column(fewer, places[self.places], self.lines)

    def refusal(self, place: int, cause: str) -> FormatError:
        line = self.lines[int(np.argmax(self.places == place))] if self.lines else None
        return FormatError(f"{quote_cell(self.texts[place])} {cause}.", line)


def _split_column(cells: Sequence[str], lines: Sequence[int]) -> tuple[_Column, _Column]:
    if cut := _common_cut(cells):
        dates, clocks = [cell[: cut - 1] for cell in cells], [cell[cut:] for cell in cells]
        return _Column(*number_distinct_cells(dates), lines), _Column(
            *number_distinct_cells(clocks), lines
        )
    column = _Column(*number_distinct_cells(cells), lines)
    parts = [spelling.split(t if ":" in t else spelling.spell_out(t)) for t in column.texts]
    return column.recoded([p[0] for p in parts]), column.recoded([p[1] or "0:00" for p in parts])


def _common_cut(cells: Sequence[str]) -> int:
    """Where the time of day starts, if that is the same in every cell: slicing is then enough."""
    first = re.fullmatch(r"[\d./-]+[ T](\d\d:[\d:.+Z-]+)", cells[0])
    if first is None:
        return 0
    cut, length, gap = first.start(1), first.end(), cells[0][first.start(1) - 1]
    return cut if all(len(c) == length and c[cut - 1] == gap for c in cells) else 0


def _clock_column(cells: Sequence[str], lines: Sequence[int]) -> _Column:
    column = _Column(*number_distinct_cells(cells), lines)
    return column.recoded([_clock_text(text.strip()) for text in column.texts])


def _clock_text(text: str) -> str:
    if text.replace(":", "").isdigit() and ":" in text:
        return text
    if re.fullmatch(r"0|0[.,](\d|\d{3,})", text):  # a spreadsheet's fraction of a day
        seconds = round(float(text.replace(",", ".")) * 86_400)
        return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    rest, clock = spelling.split(" " + text)
    return clock if clock and (not re.search(r"\d", rest) or is_date(rest)) else text


def _clocks(column: _Column) -> tuple[IntArray, IntArray | None]:
    times, offsets = [], []
    for place, text in enumerate(column.texts):
        clock = spelling.parse_clock(text)
        if clock is None:
            raise column.refusal(place, "is not a time of day")
        times.append(clock[0])
        offsets.append(clock[1])
        if (offsets[0] is None) != (clock[1] is None):
            raise column.refusal(place, "differs from the times above: only some state a zone")
    stated = None if offsets[0] is None else np.array(offsets, np.int64)[column.places]
    return np.array(times, np.int64)[column.places], stated


def _days(column: _Column, order: str, usual_order: str) -> IntArray:
    readings: dict[str, list[int]] = {name: [] for name in ORDERS}
    for place, text in enumerate(column.texts):
        days = spelling.parse_date(text)
        if order and days and order not in days:
            raise column.refusal(place, f"is not a date with the {ORDERS[order].lower()}")
        readings = {name: so_far for name, so_far in readings.items() if name in days}
        if not readings:
            like_others = " in the order of those above" if days else ""
            raise column.refusal(place, f"is not a date{like_others}")
        for name, so_far in readings.items():
            so_far.append(days[name])
    if all(re.fullmatch(r"\d+\. ?\d+\. ?\d+\.?", text) for text in column.texts):
        usual_order = "dmy"  # no country writes the month first with dots
    chosen = order or _choose_order(readings, usual_order, column.texts)
    _refuse_swapped(readings[chosen], column)
    return np.array(readings[chosen], np.int64)[column.places]


def _choose_order(readings: dict[str, list[int]], usual_order: str, texts: list[str]) -> str:
    """The order under which one day most often follows another."""
    runs = {name: _count_consecutive_days(days) for name, days in readings.items()}
    best = [name for name in readings if runs[name] == max(runs.values())]
    if usual_order in best:
        return usual_order
    if all(readings[name] == readings[best[0]] for name in best):
        return best[0]
    first = {name: spelling.to_datetime(readings[name][0] * DAY) for name in best}
    raise AmbiguousFile(
        f"Which date is {quote_cell(texts[0])}?",
        "date_order",
        {name: f"{ORDERS[name]}: {day.day} {day:%B %Y}" for name, day in first.items()},
        [[text] for text in texts[:8]],
        date_pattern(texts[0]),
    )


def _count_consecutive_days(days: list[int]) -> int:
    return sum(later - earlier == 1 for earlier, later in pairwise(sorted(set(days))))


def _refuse_swapped(days: list[int], column: _Column) -> None:
    """Refuse dates that would run day by day with their days and months swapped."""
    dates = [spelling.to_datetime(day * DAY) for day in days]
    swapped = [d.replace(month=d.day, day=d.month) if d.day <= 12 else d for d in dates]
    if _count_consecutive_days([date.toordinal() for date in swapped]) > _count_consecutive_days(
        days
    ):
        place = next((n for n in range(1, len(days)) if abs(days[n] - days[n - 1]) > 1), 0)
        raise column.refusal(
            place, "is not the next day, but would be with day and month the other way round"
        )
