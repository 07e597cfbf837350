"""Labels from a hypnogram: EDF+ annotations, or a table of stages or of `time,asleep`."""

import re
import warnings
from datetime import datetime, time
from pathlib import Path

import numpy as np

from scoring.errors import FormatError
from scoring.formats import limits
from scoring.formats.damage import refusing_damage
from scoring.formats.text import spelling
from scoring.formats.text.cells import is_number, parse_numbers, quote_cell
from scoring.formats.text.dates import is_date, parse_clocks, parse_times
from scoring.formats.text.rows import Row, Rows, load_rows
from scoring.formats.unpack import Unpacked
from scoring.numerics.arrays import FloatArray
from scoring.training.labels import Labels
from scoring.training.stages import stage_number, state_of

STAGE_SECONDS = 30.0
# Column names, best first, in lower case with only their letters kept.
_NAMES = {
    "asleep": ("asleep", "isasleep", "sleep", "sleeping", "issleep"),
    "awake": ("awake", "isawake", "wake"),
    "stage": ("stage", "sleepstage", "stages", "hypnogram", "label", "state", "score", "value"),
    "event": ("annotation", "annotations", "description", "event"),
    "date": ("date", "startdate"),
    "time": (
        *("time", "timestamp", "datetime", "starttime", "start", "onset", "onsets", "onsetsec"),
        *("clocktime", "localtime", "epochstart", "ts", "t", "seconds", "sec", "elapsed"),
    ),
    "duration": ("duration", "durations", "durationsec", "durationseconds"),
    "end": ("end", "endtime", "stop"),
    "epoch": ("epoch", "epochnumber", "epochno"),
}
_STATES = ("asleep", "awake", "stage", "event")
Origin = datetime | time | None


class NoStages(FormatError):
    """The file may be something else, such as a wrist recording."""

    def __init__(self) -> None:
        super().__init__(
            "No sleep stages were found. Supply a table with the columns time and asleep (1 or 0) "
            "or time and stage (W, N1, N2, N3, R), or an EDF+ file with stage annotations."
        )


def read_hypnogram(path: Path, date_order: str = "") -> Labels:
    """Raises NoStages if the file is no hypnogram, and FormatError if it is a faulty one."""
    with refusing_damage():
        file = Unpacked(path)
        if file.magic().startswith(b"0       "):
            return _annotations(file.path)
        return _Table(load_rows(file), date_order).labels()


def _annotations(path: Path) -> Labels:
    import edfio

    with warnings.catch_warnings(action="ignore"):
        edf = edfio.read_edf(path, lazy_load_data=True)
        staged = [note for note in edf.annotations if _is_stage_word(note.text)]
    if not staged:
        raise NoStages
    origin: Origin
    try:
        origin = datetime.combine(edf.startdate, edf.starttime)
    except edfio.AnonymizedDateError:
        origin = edf.starttime
    starts = np.array([note.onset for note in staged])
    durations = np.array([note.duration or np.nan for note in staged])
    return _spans(origin, starts, durations, np.array([state_of(note.text) for note in staged]))


def _is_stage_word(text: str) -> bool:
    """Among other events, a number or a lone "movement" or "artefact" is not a stage."""
    state = state_of(text)
    if state is None or stage_number(text) is not None:
        return False
    return not np.isnan(state) or bool(re.search("stage|time|sleep", text.lower()))


def _spans(origin: Origin, starts: FloatArray, durations: FloatArray, asleep: FloatArray) -> Labels:
    """A span of no stated length lasts an epoch, or until the next if only changes are listed."""
    order = np.argsort(starts, kind="stable")
    starts, durations, asleep = starts[order], durations[order], asleep[order]
    limits.check_span(starts[-1] - starts[0])
    if abs(starts[0]) > limits.MAX_SPAN_DAYS * 86_400 or (durations < 0).any():
        raise FormatError("A stage starts or ends at an impossible time.")
    gaps = np.diff(starts)
    if ((gaps == 0) & (np.abs(np.diff(asleep)) == 1)).any():
        raise FormatError(
            "The same time is labelled both sleep and wake. If the clocks went back that night, "
            "or the times lack their seconds, supply full times with their UTC offset."
        )
    steps = gaps[gaps > 0].round(1)
    usual = float(np.median(steps)) if len(steps) else STAGE_SECONDS
    regular = len(steps) == 0 or np.mean(np.abs(steps - usual) <= 1) >= 0.7
    unstated = usual if regular else np.append(gaps, STAGE_SECONDS)
    ends = starts + np.where(np.isnan(durations), unstated, durations)
    limits.check_span(ends[-1] - starts[0])
    return Labels(origin, starts, np.minimum(ends, np.append(starts[1:], np.inf)), asleep)


class _Table:
    def __init__(self, rows: Rows, date_order: str) -> None:
        self.date_order, self.separator = date_order, rows.separator
        after, self.columns = _layout(rows.head)
        self.kind = next(kind for kind in _STATES if kind in self.columns)
        header = next((row.cells for row in rows.head if row.line == after), None)
        self.rows = [r for r in rows.after(after) if r.cells != header and r.text[:1] != "#"]
        if self.kind == "event":
            self.rows = [r for r in self.rows if _is_stage_word(r.cell(self.columns["event"]))]
        if not self.rows:
            raise NoStages
        self.lines = [row.line for row in self.rows]

    def labels(self) -> Labels:
        asleep = self._states()
        origin, starts = self._starts()
        return _spans(origin, starts, self._durations(starts), asleep)

    def _cells(self, column: str) -> list[str]:
        return [row.cell(self.columns[column]) for row in self.rows]

    def _numbers(self, column: str) -> FloatArray:
        numbers = parse_numbers(self._cells(column), self.lines, self.separator)
        if np.isnan(numbers).any():
            raise FormatError(f"The {column} is missing.", self.lines[np.isnan(numbers).argmax()])
        return numbers

    def _states(self) -> FloatArray:
        cells = self._cells(self.kind)
        states = {text: state_of(text) for text in dict.fromkeys(cells)}
        for text, state in states.items():
            line = self.lines[cells.index(text)]
            if state is None:
                raise FormatError(
                    f"{quote_cell(text)} is not a sleep stage. Use W, N1, N2, N3, R, or 1 and 0.",
                    line,
                )
            if self.kind in _STATES[:2] and (stage_number(text) or 0) > 1:
                raise FormatError(
                    f"{self.kind} must be 1, 0 or empty, not {quote_cell(text)}.", line
                )
            if self.kind == "awake" and _is_flag(text):
                states[text] = 1 - state
        scored = [text for text, state in states.items() if state in (0, 1)]
        if self.kind == "stage" and scored and all(_is_flag(text) for text in scored):
            raise FormatError(
                "The labels are only 1 and 0, and programs differ on which is sleep. "
                "Name their column asleep or awake."
            )
        return np.array([states[text] for text in cells])

    def _starts(self) -> tuple[Origin, FloatArray]:
        if "time" in self.columns:
            return self._times("time")
        if "epoch" in self.columns:
            epochs = self._numbers("epoch")
            return None, (epochs - min(epochs.min(), 1)) * STAGE_SECONDS
        # An empty line among bare stages is an epoch with no stage.
        return None, (np.array(self.lines) - self.lines[0]) * STAGE_SECONDS

    def _times(self, column: str) -> tuple[Origin, FloatArray]:
        cells = self._cells(column)
        if is_number(cells[0]) and "date" not in self.columns:
            numbers = self._numbers(column)
            # Otherwise they are Unix times, or a spreadsheet's days.
            if numbers.max() < 1e8 and np.median(np.diff(numbers, append=np.inf)) >= 1:
                return None, numbers
        if is_date(cells[0]) or is_date(spelling.spell_out(cells[0])):
            times = parse_times(cells, order=self.date_order, lines=self.lines)
        elif "date" in self.columns:
            times = parse_times(self._cells("date"), cells, order=self.date_order, lines=self.lines)
        else:
            clock = parse_clocks(cells, self.lines)
            seconds = np.unwrap(clock / 1e6, period=86_400)
            return spelling.to_datetime(clock[0]).time(), seconds - seconds[0]
        seconds = times.microseconds / 1e6 - (0 if times.offsets is None else times.offsets)
        return times.datetimes()[0], seconds - seconds[0]

    def _durations(self, starts: FloatArray) -> FloatArray:
        if "duration" in self.columns:
            durations = parse_numbers(self._cells("duration"), self.lines, self.separator)
            return np.where(durations == 0, np.nan, durations)
        if "end" not in self.columns or "time" not in self.columns:
            return np.full(len(starts), np.nan)
        firsts = [self._cells(column)[0] for column in ("time", "end")]
        if all(map(is_number, firsts)) and self._times("end")[0] is None:
            return self._numbers("end") - starts
        clocks = [parse_clocks(self._cells(column), self.lines) for column in ("time", "end")]
        return (clocks[1] - clocks[0]) / 1e6 % 86_400


def _layout(head: list[Row]) -> tuple[int, dict[str, int]]:
    """The line after which the data starts, and where each known column is."""
    found = None
    for row, following in zip(head, [*head[1:], head[-1]], strict=True):
        columns = _named_columns(row)
        # A lone "asleep" is a stage above other stages, and a header above ones and zeros.
        if _is_data(row) and not (columns and _is_flag(following.text)):
            return found or (row.line - 1, _unnamed_columns(row))
        if columns.keys() & set(_STATES) and (not found or len(columns) > len(found[1])):
            found = row.line, columns
    if found is None:
        raise NoStages
    return found


def _named_columns(row: Row) -> dict[str, int]:
    names = [re.sub(r"[(\[].*|[^a-z]", "", cell.lower()) for cell in row.cells]
    columns = {}
    for kind, known in _NAMES.items():
        if places := [names.index(name) for name in known if name in names]:
            columns[kind] = places[0]
    return columns


def _is_flag(text: str) -> bool:
    return text.lower() in ("true", "false", "yes", "no") or stage_number(text) in (0, 1)


def _is_data(row: Row) -> bool:
    stage, before = row.cells[-1], row.cells[:-1]
    if len(before) > 2 or state_of(stage) is None:
        return False
    return all(is_number(cell) or is_date(cell) or spelling.parse_clock(cell) for cell in before)


def _unnamed_columns(row: Row) -> dict[str, int]:
    before = row.cells[:-1]
    if before and any(map(is_number, row.cells)):
        raise NoStages  # seconds or epochs, stages or counts: only a header can say
    if len(before) == 2:
        return {"date": 0, "time": 1, "stage": 2}
    return {"time": 0, "stage": 1} if before else {"stage": 0}
