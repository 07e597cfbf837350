"""A table's time column as seconds, quickly enough for tens of millions of rows."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from scoring.errors import FormatError
from scoring.formats.raw.source import Pass
from scoring.formats.text import spelling
from scoring.formats.text.cells import is_number, parse_numbers, quote_cell
from scoring.formats.text.clock_changes import offset_change_warnings, undo_clock_changes
from scoring.formats.text.dates import is_date, parse_times
from scoring.formats.text.spelling import SECOND
from scoring.numerics.arrays import FloatArray

_FRACTION = r"^(?P<before>.*\d:\d\d:\d\d)(?:[.,:](?P<fraction>\d+))?(?P<after>.*)$|^(?P<all>.*)$"
_SPREADSHEET_DAYS_AT_1970 = 25_569


class Stamps:
    """Parses a table's times. Those with a UTC offset are put on the clock of the first."""

    def __init__(self, first: Sequence[str], line: int, order: str) -> None:
        self._order = order
        self._scale_and_shift: tuple[float, float] | None = None
        self.utc_offset_seconds: int | None = None
        text = " ".join(first)
        if len(first) == 1 and (numeric := _numeric_clock(text)):
            self._scale_and_shift = numeric
            self.utc_offset_seconds = None if numeric[1] else 0
            return
        if not is_date(spelling.spell_out(first[0])):
            raise FormatError(
                f"The time {quote_cell(text)} has no date. Give each row a date and a time of day, "
                "or a Unix time.",
                line,
            )
        offsets = parse_times(*([cell] for cell in first), order=order, lines=[line]).offsets
        self.utc_offset_seconds = None if offsets is None else int(offsets[0])

    def seconds(self, columns: list[Any], lines: Sequence[int]) -> FloatArray:
        """From Arrow strings: one column of times, or one of dates and one of times of day."""
        import pyarrow as pa
        import pyarrow.compute as pc

        if self._scale_and_shift:
            scale, shift = self._scale_and_shift
            return _numbers(columns[0], lines, scale, shift)
        cells = pc.binary_join_element_wise(*columns, " ") if len(columns) > 1 else columns[0]
        iso = pa.timestamp("ns", None if self.utc_offset_seconds is None else "UTC")
        with suppress(pa.ArrowInvalid):
            cells[:1].cast(iso)  # a failure is slow, so try one first
            microseconds = cells.cast(iso).cast(pa.int64()).to_numpy() // 1000
            return microseconds / SECOND + (self.utc_offset_seconds or 0)
        return self._parse_other_spelling(columns, lines)

    def offset_changes(self, columns: list[Any], lines: Sequence[int]) -> list[str]:
        """Warnings if the last row has another offset. Parsing every row's would be slow."""
        if self._scale_and_shift or self.utc_offset_seconds is None:
            return []
        last = ([column[-1].as_py()] for column in columns)
        offsets = parse_times(*last, order=self._order, lines=[lines[-1]]).offsets
        return [] if offsets is None else offset_change_warnings(self.utc_offset_seconds, offsets)

    def _parse_other_spelling(self, columns: list[Any], lines: Sequence[int]) -> FloatArray:
        """Parse each whole second once and add the fractions, which is much quicker."""
        import pyarrow.compute as pc

        parts = pc.extract_regex(columns[-1], _FRACTION)
        if parts.null_count:
            raise FormatError(
                "A time is broken over two lines.", lines[parts.is_null().index(True).as_py()]
            )
        whole = pc.binary_join_element_wise(*map(parts.field, ("before", "after", "all")), "")
        codes = [column.dictionary_encode().indices.to_numpy() for column in (*columns[:-1], whole)]
        firsts = np.flatnonzero(np.diff(codes, prepend=-1).any(axis=0))
        times = parse_times(
            *(column.take(firsts).to_pylist() for column in (*columns[:-1], whole)),
            order=self._order,
            lines=[lines[row] for row in firsts.tolist()],
        )
        if (times.offsets is None) != (self.utc_offset_seconds is None):
            raise FormatError("Only some of the times state a zone.", lines[0])
        seconds = times.microseconds / SECOND
        if times.offsets is not None:
            seconds += (self.utc_offset_seconds or 0) - times.offsets
        fractions = pc.binary_join_element_wise("0.", parts.field("fraction"), "0", "")
        return (
            seconds.repeat(np.diff(firsts, append=len(whole)))
            + fractions.cast("float64").to_numpy()
        )


def _numeric_clock(text: str) -> tuple[float, float] | None:
    """The factor and shift that turn a Unix time or a spreadsheet's day into seconds."""
    if not is_number(text) or spelling.split(text)[1]:
        return None
    value = float(text.replace(",", "."))
    if 20_000 < value < 80_000:
        return 86_400, -_SPREADSHEET_DAYS_AT_1970 * 86_400
    return next(((scale, 0) for scale in (1, 1e-3, 1e-6, 1e-9) if 5e8 < value * scale < 4e9), None)


def _numbers(cells: Any, lines: Sequence[int], scale: float, shift: float) -> FloatArray:
    import pyarrow as pa
    import pyarrow.compute as pc

    try:
        values = pc.replace_substring(cells, ",", ".").cast(pa.float64()).to_numpy()
    except pa.ArrowInvalid:
        values = parse_numbers(cells.to_pylist(), lines)
    plausible = np.abs(values) < (5e9 - shift) / scale
    if not plausible.all():
        row = int(plausible.argmin())
        raise FormatError(f"{quote_cell(cells[row].as_py())} is not a time.", lines[row])
    return values * scale + shift


class ClockChanges:
    """Undoes the hour by which a phone's or computer's clock moves in spring and autumn."""

    def __init__(self, reading: Pass) -> None:
        self._reading = reading
        self._last, self._shift = np.nan, 0.0

    def undone(self, times: FloatArray) -> FloatArray:
        """The next block of times, on the clock in force at the start of the file."""
        steps = np.diff(times, prepend=self._last)
        self._last, steady = times[-1], times + self._shift
        for row in np.flatnonzero(np.abs(np.abs(steps) - 3600) <= 2)[:100]:
            after, jump = round(times[row]), round(steps[row] / 3600) * 3600
            # The rule for tables of epochs is reused, on the two seconds around the jump.
            around = np.array([after - jump - 1, after]) * SECOND
            _, warnings = undo_clock_changes(around, SECOND, np.zeros(2))
            if warnings and after % 3600 <= 2:
                steady[row:] -= jump
                self._shift -= jump
                self._reading.faults.update(warnings)
        return steady
