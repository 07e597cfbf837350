"""Signals in text: a plain table, ActiLife's raw export, and Shimmer's."""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import dropwhile, pairwise, takewhile
from pathlib import Path
from typing import Any

import numpy as np

from scoring.errors import AmbiguousFile, FormatError
from scoring.formats.devices import geneactiv_csv
from scoring.formats.options import ReadOptions
from scoring.formats.raw import labels
from scoring.formats.raw.labels import Channel, Group
from scoring.formats.raw.source import Pass, Samples, Source
from scoring.formats.raw.stamps import ClockChanges, Stamps, date_order
from scoring.formats.raw.text import Chunk, Columns, TextFile
from scoring.formats.text.cells import is_missing, is_number
from scoring.formats.text.dates import is_date, parse_times
from scoring.formats.text.rows import Row
from scoring.formats.text.spelling import (
    MINUTE,
    SECOND,
    offset_in_name,
    parse_clock,
    spell_out,
    split,
)

_TIME_NAME = re.compile(r"time|date|zeit|heure|tijd|hora|datum|unix|^ts?$")
_BANNER = re.compile(r"Data File Created By (ActiGraph.*?) ActiLife.* at (\d{1,4}) Hz", re.I)
_ACTILIFE_AXES = {"axis1": "y", "axis2": "x", "axis3": "z"}
_SHIMMER_NAME = re.compile(r"(?:(.*)_)?Time_?stamp\w*_(?:Unix|Formatted\w*)_CAL", re.I)


@dataclass(frozen=True)
class _Layout:
    first: Row  # of the samples
    # One, or the date's and the time of day's; none if rows are evenly spaced.
    time_columns: list[int]
    channels: dict[int, Channel]
    start: float = 0.0  # of the first row, where there is no time column
    usual_order: str = ""
    utc_offset_seconds: int | None = None  # if the time column's name states it
    about: dict[str, Any] = field(default_factory=dict)  # fields of Source


def detect(path: Path) -> str | None:
    head = TextFile(path).head
    if banner_on := _from_banner(head):
        period = _stated(banner_on, r"Epoch Period \S+")
        return "actilife_raw_csv" if period and not re.search("[1-9]", period) else None
    if any(_SHIMMER_NAME.fullmatch(cell) for row in head[:3] for cell in row.cells):
        return "shimmer"
    if rows := geneactiv_csv.data_rows(head):
        is_raw = len(rows[0].cells) == len(geneactiv_csv.RAW_COLUMNS)
        return "geneactiv_raw_csv" if is_raw else None
    if (found := _heading(head)) is None:
        return None
    return None if _holds_epochs(*found) else "signal_table"


def open_table(path: Path, options: ReadOptions) -> Source:
    file = TextFile(path)
    if (found := _heading(file.head)) is None:
        raise FormatError("No row names the columns of a signal, such as time, x, y, z.")
    heading, rows = found
    channels = [labels.channel_of(cell) for cell in heading.cells]
    if rows and not re.search(r"\d{2}", rows[0].text):  # a row of units
        channels = [replace(c, unit=c.unit or rows[0].cell(n)) for n, c in enumerate(channels)]
        rows = rows[1:]
    if not options.time_column:
        _ask_between_clocks(heading, rows)
    return _source(file, _layout(channels, rows, options), options)


def open_geneactiv(path: Path, options: ReadOptions) -> Source:
    file = TextFile(path)
    channels = [Channel(name) for name in geneactiv_csv.RAW_COLUMNS]
    layout = _layout(channels, geneactiv_csv.data_rows(file.head), options)
    return _source(file, replace(layout, about=geneactiv_csv.header_facts(file.head)), options)


def open_shimmer(path: Path, options: ReadOptions) -> Source:
    file = TextFile(path)
    at, column, found = next(
        (at, column, found)
        for at, row in enumerate(file.head)
        for column, cell in enumerate(row.cells)
        if (found := _SHIMMER_NAME.fullmatch(cell))
    )
    if len(file.head) < at + 3:
        raise FormatError("The file holds no samples.")
    names, units, *rows = file.head[at:]
    device = found[1] or ""
    channels = [
        Channel(name.removeprefix(f"{device}_").removesuffix("_CAL"), units.cell(index))
        for index, name in enumerate(names.cells)
    ]
    layout = _layout(channels, rows, replace(options, time_column=channels[column].label))
    calibrated = {n: c for n, c in layout.channels.items() if "UNCAL" not in c.label}
    about = {"device": "Shimmer", "serial": device}
    return _source(file, replace(layout, channels=calibrated, about=about), options)


def open_actilife(path: Path, options: ReadOptions) -> Source:
    file = TextFile(path)
    head = _from_banner(file.head)
    banner = _BANNER.search(head[0].text) if head else None
    rule = next((n for n, row in enumerate(head[:20]) if re.fullmatch("-{5,}", row.text)), 0)
    if banner is None or not rule or not int(banner[2]) or len(head) < rule + 3:
        raise FormatError("The ActiLife header is damaged, or no samples follow it.")
    rows = list(dropwhile(lambda row: not any(map(is_number, row.cells)), head[rule + 1 :]))
    if not rows:
        raise FormatError("The file holds no samples.")
    leading = list(takewhile(lambda cell: ":" in cell or is_date(cell), rows[0].cells))
    has_times, names = bool(leading), [*("date", "time")[: len(leading)], "x", "y", "z"]
    if above := head[rule + 1 : head.index(rows[0])]:  # perhaps also a title, or a row of units
        heading = max(
            above, key=lambda row: len(re.findall(r"(?i)accelerometer|axis|\b[xyz]\b", row.text))
        )
        names = [re.sub(r"^accelerometer\s*", "", cell.lower()) for cell in heading.cells]
        names = [_ACTILIFE_AXES.get(name, name) for name in names]
    if not {"x", "y", "z"} <= set(names):
        raise FormatError("The export lacks one of the accelerometer's three axes.", rows[0].line)
    channels = [Channel(name, rate_hz=float(banner[2])) for name in names]
    pattern = re.search(r"date format (\w)", head[0].text, re.I)
    order = {"d": "dmy", "m": "mdy", "y": "ymd"}.get(pattern[1].lower(), "") if pattern else ""
    if has_times:
        # The stamps' own rate shows whether a spreadsheet has dropped their fractions.
        layout = _layout([replace(c, rate_hz=None) for c in channels], rows, options)
    else:
        _check_width(rows, len(channels))
        date, clock = _stated(head, "Start Date"), _stated(head, "Start Time")
        start = parse_times([date], [clock], order=options.date_order, usual_order=order)
        layout = _Layout(rows[0], [], dict(enumerate(channels)), start.microseconds[0] / SECOND)
    about = {"is_actigraph": True, "device": banner[1], "serial": _stated(head, "Serial Number:")}
    return _source(file, replace(layout, usual_order=order, about=about), options)


def _from_banner(head: list[Row]) -> list[Row]:
    return next((head[at:] for at, row in enumerate(head[:20]) if _BANNER.search(row.text)), [])


def _stated(head: list[Row], key: str) -> str:
    found = (re.match(rf"{key}\s*(.*)", row.text, re.IGNORECASE) for row in head[:10])
    return next((match[1] for match in found if match), "")


def _heading(head: list[Row]) -> tuple[Row, list[Row]] | None:
    """The row that names sampled channels, and the rows after it."""
    for at, row in enumerate(head[:-1]):
        if len(row.cells) < 2 or any(map(is_number, row.cells)):
            continue
        channels = [labels.channel_of(cell) for cell in row.cells]
        has_sensor = labels.group_channels(channels)[0].stream.role == "acceleration"
        is_signal = has_sensor or any(labels.is_physiology(c.label) for c in channels)
        if is_signal and any(any(map(is_number, below.cells)) for below in head[at + 1 : at + 3]):
            return row, [below for below in head[at + 1 :] if below.cells[0][:1] != "#"]
    return (Row(0, ["time", "x", "y", "z"]), head) if _is_bare_signal(head) else None


def _is_bare_signal(head: list[Row]) -> bool:
    """Axivity's software writes a time and three axes with no heading. Gravity gives them away."""
    if not all(len(row.cells) == 4 and all(map(is_number, row.cells[1:])) for row in head):
        return False
    g = [[float(cell.replace(",", ".")) for cell in row.cells[1:]] for row in head]
    return bool(0.8 < np.median(np.linalg.norm(g, axis=1)) < 1.3 and np.any(np.mod(g, 1)))


def _ask_between_clocks(heading: Row, rows: list[Row]) -> None:
    """Columns that differ by a quarter of an hour or more are on different clocks."""
    first = rows[0].cells[: len(heading.cells)] if rows else []
    times = {
        name: clock[0] - (clock[1] or 0) * SECOND
        for name, cell in zip(heading.cells, first, strict=False)
        if _TIME_NAME.search(labels.split_words(name))
        and is_date(stamp := spell_out(cell))
        and (clock := parse_clock(split(stamp)[1]))
        and clock[0]
    }
    if times and max(times.values()) - min(times.values()) >= 14 * MINUTE:
        preview = [heading.cells, *(row.cells for row in rows[:8])]
        layout = hashlib.sha256(repr(heading.cells).lower().encode()).hexdigest()[:32]
        choices = {name: name for name in times}
        question = "Which column holds the time of each sample?"
        raise AmbiguousFile(question, "time_column", choices, preview, layout)


def _holds_epochs(heading: Row, rows: list[Row]) -> bool:
    """Whether the rows are seconds or more apart, and hold activity or whole counts."""
    channels = [labels.channel_of(cell) for cell in heading.cells]
    groups = labels.group_channels(channels)
    cells = [row.cell(index) for row in rows[1:] for index in groups[0].indices]
    has_counts = all(cell.isdigit() for cell in cells)
    if not has_counts and all(group.stream.role != "activity" for group in groups):
        return False
    try:
        column = _time_columns(channels, rows[-1], ReadOptions())[-1]
    except FormatError:
        return True
    clocks = [parse_clock(split(spell_out(row.cell(column)))[1]) for row in rows]
    steps = [abs(b[0] - a[0]) for a, b in pairwise(clocks) if a and b]
    return not steps or bool(np.median(steps) >= SECOND)


def _layout(channels: list[Channel], rows: list[Row], options: ReadOptions) -> _Layout:
    if not rows:
        raise FormatError("The file holds no samples.")
    time_columns = _time_columns(channels, rows[0], options)
    essential = _essential(channels)

    def is_sampled(index: int) -> bool:
        label = channels[index].label
        cells = [row.cell(index) for row in rows if not is_missing(row.cell(index))]
        is_clock = _TIME_NAME.search(labels.split_words(label))
        return index in essential or (bool(label) and not is_clock and all(map(is_number, cells)))

    sampled = {n: c for n, c in enumerate(channels) if n not in time_columns and is_sampled(n)}
    _check_width(rows, len(channels))
    if not sampled:
        raise FormatError("No column holds samples.", rows[0].line)
    named = " ".join(f"{channels[n].label} {channels[n].unit}" for n in time_columns)
    offset = 0 if options.clock == "utc" else None
    stated = offset_in_name(named)
    return _Layout(
        rows[0], time_columns, sampled, utc_offset_seconds=offset if stated is None else stated
    )


def _check_width(rows: list[Row], n_columns: int) -> None:
    wide = [row for row in rows if len(row.cells) > n_columns]
    if len(wide) > len(rows) / 2:
        raise FormatError(
            f"There are {len(wide[0].cells)} cells where {n_columns} are expected. "
            "If commas mark both columns and decimals, export with another separator.",
            wide[0].line,
        )


def _essential(channels: list[Channel]) -> set[int]:
    """Text among these columns' numbers is refused. In any other it may be someone's notes."""
    sensors = [
        group for group in labels.group_channels(channels) if group.stream.role == "acceleration"
    ]
    axes = {index for sensor in sensors for index in sensor.indices}
    return axes | {n for n, channel in enumerate(channels) if labels.is_physiology(channel.label)}


def _time_columns(channels: list[Channel], row: Row, options: ReadOptions) -> list[int]:
    names = [labels.split_words(channel.label) for channel in channels]
    columns = range(len(names))
    dates = [n for n in columns if is_date(spell_out(row.cell(n)))]
    dates = [n for n in dates if _TIME_NAME.search(names[n]) or not is_number(row.cell(n)) or not n]
    clocks = [n for n in columns if parse_clock(row.cell(n))]
    named = [n for n in columns if _TIME_NAME.search(names[n])]
    if options.time_column:
        chosen = labels.channel_of(options.time_column)
        named = [n for n in columns if names[n] == labels.split_words(chosen.label)]
        named = [n for n in named if channels[n].unit == chosen.unit] or named
        if not named:
            raise FormatError(f"No column is named {options.time_column!r}.")
        if named[0] not in clocks and split(spell_out(row.cell(named[0])))[1]:
            return named[:1]
    whole = [n for n in dates if split(spell_out(row.cell(n)))[1]]
    if dates and clocks and (options.time_column or not whole or "00:00:00" in row.cell(whole[0])):
        return [dates[0], named[0] if options.time_column and named[0] in clocks else clocks[0]]
    if found := (named if options.time_column else whole or dates or named):
        return found[:1]
    raise FormatError("No column holds the time. Name one `time`.", row.line)


def _source(file: TextFile, layout: _Layout, options: ReadOptions) -> Source:
    columns, stamps = list(layout.channels), None
    if layout.time_columns:
        first = [layout.first.cell(column) for column in layout.time_columns]
        order = options.date_order
        if not order and not re.match(r"\d{4}", first[0]):
            probed = [row.cell(layout.time_columns[0]) for row in file.probe()]
            order = date_order([first[0], *probed], layout.usual_order)
        stamps = Stamps(first, layout.first.line, order)
    essential = {columns[n] for n in _essential(list(layout.channels.values()))}
    chunks = partial(file.chunks, layout.first, Columns(layout.time_columns, columns, essential))
    opening, scales, notes = next(chunks(Pass(())), None), {}, []
    if opening is None:
        raise FormatError("The file holds no samples.")
    for group in labels.group_channels(list(layout.channels.values())):
        group, scale = replace(group, indices=[columns[n] for n in group.indices]), 1.0
        if group.stream.role == "acceleration":
            values = _values(opening, group, 1)
            if 0 < (filled := np.isfinite(values).any(axis=1)).sum() < len(values):
                raise FormatError(f"The column {group.stream.labels[filled.argmin()]} is empty.")
            scale, doubts = labels.scale_to_g(group, values, options)
            notes += doubts
        scales[group] = scale
    offset = stamps.utc_offset_seconds if stamps else None
    offset = layout.utc_offset_seconds if offset is None else offset
    about: dict[str, Any] = {"utc_offset_seconds": offset} | layout.about
    return Source(
        streams=tuple(group.stream for group in scales),
        samples=lambda reading: _samples(chunks(reading), layout, stamps, scales, reading),
        warnings=tuple(notes),
        **about,
    )


def _values(chunk: Chunk, group: Group, scale: float) -> np.ndarray:
    values = np.array([chunk.numbers[column] for column in group.indices], np.float32)
    return values * np.float32(scale)


def _samples(
    chunks: Iterator[Chunk],
    layout: _Layout,
    stamps: Stamps | None,
    scales: dict[Group, float],
    reading: Pass,
) -> Iterator[Samples]:
    changes, done = ClockChanges(reading), 0
    rate_hz = next(iter(scales)).stream.rate_hz or 1.0
    for chunk in chunks:
        if not chunk.n_rows:
            continue
        if stamps is None:
            times = layout.start + (done + np.arange(chunk.n_rows)) / rate_hz
            done += chunk.n_rows
        else:
            times = stamps.seconds(chunk.texts, chunk.lines)
            reading.faults.update(stamps.offset_changes(chunk.texts, chunk.lines))
            if stamps.utc_offset_seconds is None and layout.utc_offset_seconds is None:
                times = changes.undone(times)
        for group, scale in scales.items():
            samples = Samples(group.stream, times, _values(chunk, group, scale))
            present = np.isfinite(samples.values).all(axis=0)
            yield samples if present.all() else samples[np.flatnonzero(present)]
