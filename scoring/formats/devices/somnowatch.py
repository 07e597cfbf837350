"""SOMNOwatch activity, as DOMINO exports it in text. Not checked against a real file."""

import re
from datetime import datetime

import numpy as np

from scoring.errors import FormatError
from scoring.formats.base import TextFormat
from scoring.formats.options import ReadOptions
from scoring.formats.text import dates, timeline
from scoring.formats.text.cells import is_number, parse_numbers, quote_cell
from scoring.formats.text.epochs import blank_negative_activity, parse_header_start
from scoring.formats.text.headers import Fields
from scoring.formats.text.names import key
from scoring.formats.text.rows import Row, Rows
from scoring.formats.text.spelling import DAY, ORIGIN, SECOND
from scoring.formats.text.table import find_table
from scoring.recording import Recording

_TRACE_KEYS = {"signalid", "signaltype", "rate", "samplerate", "unit", "length"}
_ACTIVITY = re.compile(r"(?i)a[ck]ti|move|beweg|motion|accel")


def matches(rows: Rows) -> bool:
    header = _header(rows)
    keys = {key(row.text.partition(":")[0]) for row in header}
    if "starttime" not in keys or find_table(rows):
        return False
    first = rows.head[len(header) : len(header) + 1]
    if not first or not re.match(r"\d", first[0].text):
        return False
    return bool(keys & _TRACE_KEYS) or (header[0].line == 1 and first[0].line == 7)


def read(rows: Rows, options: ReadOptions) -> Recording:
    header = _header(rows)
    fields = Fields(Row(row.line, [row.text]) for row in header)
    trace, unit = fields.get("Signal ID, Signal Type"), fields.get("Unit")
    if trace and not _ACTIVITY.search(trace) and unit.lower() != "mg":
        raise FormatError(
            f"This DOMINO export holds {quote_cell(trace)}. Export the activity trace."
        )
    warnings: list[str] = []
    lines, stamps, cells = _records(rows, header[-1].line, warnings)
    activity = blank_negative_activity(parse_numbers(cells, lines), warnings)
    if not stamps[0]:
        start = _start(fields, rows, options)
        grid = timeline.count_from_start(start, _epoch_seconds(fields), len(cells))
    elif dates.is_date(stamps[0]):
        times = dates.parse_times(stamps, order=options.date_order, lines=lines)
        grid = timeline.follow_stamps(times, activity, lines)
    else:
        times = _add_dates(_start(fields, rows, options), stamps, lines)
        grid = timeline.follow_stamps(times, activity, lines)
    return timeline.Placed(
        grid.start,
        grid.epoch_seconds,
        grid.place(activity),
        "mg" if unit.lower() in ("", "mg") else "unknown",
        "somnowatch",
        device="SOMNOwatch",
        warnings=(*warnings, *grid.warnings),
        activity_by_row=activity,
    )


def _header(rows: Rows) -> list[Row]:
    ends = (n for n, row in enumerate(rows.head[:15]) if row.text[0].isdigit())
    return rows.head[: next(ends, 0)]


def _records(
    rows: Rows, after_line: int, warnings: list[str]
) -> tuple[list[int], list[str], list[str]]:
    lines: list[int] = []
    stamps: list[str] = []
    cells: list[str] = []
    for row in rows.after(after_line):
        *stamp, value = row.cells
        timed = bool(stamps[0]) if stamps else ":" in row.text
        if not timed:
            stamp, value = [], rows.separator.join(row.cells)
        elif not stamp and not is_number(value):
            stamp, value = [value], ""
        if row.line == rows.open_line and not value:
            warnings.append(f"The file is cut short in line {row.line}, which was left out.")
            break
        lines.append(row.line)
        stamps.append(",".join(stamp))
        cells.append(value)
    if not lines:
        raise FormatError("The file has a header but no epochs.")
    return lines, stamps, cells


def _start(fields: Fields, rows: Rows, options: ReadOptions) -> datetime:
    return parse_header_start(rows, "somnowatch", fields.get("Start Time"), None, options)


def _epoch_seconds(fields: Fields) -> int:
    """`Rate: 30 s` is a length; `Sample Rate: 1` is in hertz. With neither, a row is a second."""
    text = fields.get("Rate, Sample Rate").lower().replace(",", ".") or "1"
    rate = re.fullmatch(r"(\d{1,5}(?:\.\d+)?) *(s|sec|min|hz|)", text)
    if rate and (value := float(rate[1])):
        seconds = {"s": value, "sec": value, "min": value * 60}.get(rate[2], 1 / value)
        if seconds >= 1 and abs(seconds - round(seconds)) < seconds / 1000:
            return round(seconds)
    raise FormatError(f"A rate of {quote_cell(text)} does not give epochs of whole seconds.")


def _add_dates(start: datetime, clocks: list[str], lines: list[int]) -> dates.Times:
    since_midnight = dates.parse_clocks(clocks, lines)
    started = round((start - ORIGIN).total_seconds()) * SECOND
    steps = np.diff(since_midnight, prepend=started % DAY)
    days = started // DAY + np.cumsum(steps < -DAY / 2)
    return dates.Times(days * DAY + since_midnight)


FORMAT = TextFormat(matches, read)
