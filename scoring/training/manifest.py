"""A table of `subject,recording,labels`, as examples to train on."""

import re
from functools import partial
from pathlib import Path

from scoring import formats, pipeline
from scoring.engines.needs import has_activity
from scoring.engines.registry import REST_ENGINES
from scoring.errors import FormatError, ScoringError
from scoring.formats.options import ReadOptions
from scoring.formats.text.rows import Row, read_rows
from scoring.recording import Recording
from scoring.settings import Settings
from scoring.study import Study
from scoring.timeline import Timeline
from scoring.training.hypnogram import NoStages, read_hypnogram
from scoring.training.labels import WRIST, Labels
from scoring.training.nights import Example
from scoring.training.sensors import assign_roles

COLUMNS = ("subject", "recording", "labels")
_MAY_HOLD_STAGES = ("table", "edf")


def read_manifest(
    path: Path, engine: str, options: ReadOptions | None = None, timezone: str = ""
) -> list[Example]:
    """An example for each row. Paths are relative to it; `timezone` and `sensors` are optional."""
    if not path.is_file():
        raise FormatError(f"There is no manifest {path}.")
    rows = read_rows(path)
    header = next((row for row in rows.head if set(COLUMNS) <= set(_names(row))), None)
    if header is None:
        raise FormatError(f"A manifest needs the columns {', '.join(COLUMNS)}.")
    examples = []
    spellings: dict[str, str] = {}
    for row in rows.after(header.line):
        if row.text.startswith("#") or row.cells == header.cells:
            continue
        cells = {name: row.cell(place) for place, name in enumerate(_names(header))}
        if empty := [name for name in COLUMNS if not cells[name]]:
            raise FormatError(f"The {empty[0]} cell is empty.", row.line)
        recording, labels = (_file(path.parent, cells[name], row.line) for name in COLUMNS[1:])
        zone = cells.get("timezone") or timezone
        roles = _roles(cells.get("sensors", ""), row.line)
        load = partial(_load, recording, roles, labels, engine, options or ReadOptions(), zone)
        # "p1" and "P1" in different folds would test a subject on their own nights.
        subject = spellings.setdefault(cells["subject"].casefold(), cells["subject"])
        examples.append(Example(subject, cells["recording"], load, zone))
    return examples


def _names(row: Row) -> list[str]:
    return [cell.lower().replace(" ", "").lstrip("#") for cell in row.cells]


def _roles(text: str, line: int) -> dict[str, str]:
    pairs = [pair.partition("=") for pair in re.split("[,;]", text) if pair.strip()]
    if not all(equals for _, equals, _ in pairs):
        raise FormatError(f"sensors must be like 'Ch1=ecg; Acc1=left', not {text!r}.", line)
    return {name.strip(): role for name, _, role in pairs}


def _file(folder: Path, written: str, line: int) -> Path:
    for spelling in (written, written.replace("\\", "/")):
        if "\0" not in spelling and (folder / spelling).is_file():
            return folder / spelling
    raise FormatError(f"There is no file {folder / written}.", line)


def _load(
    path: Path, roles: dict[str, str], labels: Path, engine: str, options: ReadOptions, zone: str
) -> tuple[Recording, Labels]:
    recording = assign_roles(formats.read(path, options), roles)
    if not zone and recording.utc_offset_seconds is not None:
        zone = Timeline.of(recording).zone_name
    try:
        return recording, _labels(labels, engine, options, zone, own_file=labels.samefile(path))
    except ScoringError as error:
        raise FormatError(f"In its labels, {labels.name}: {error}") from error


def _labels(path: Path, engine: str, options: ReadOptions, zone: str, own_file: bool) -> Labels:
    """A hypnogram, or else a wrist recording of the same nights, scored by its usual engine."""
    try:
        wrist = None if own_file else formats.read(path, options)
    except ScoringError:
        wrist = None
    if wrist is None or not has_activity(wrist):
        return read_hypnogram(path, options.date_order)
    # Makers' exports have columns such as "state", which are no hypnogram.
    if any(word in wrist.format.lower() for word in _MAY_HOLD_STAGES):
        try:
            return read_hypnogram(path, options.date_order)
        except NoStages:
            pass
    study = Study(pipeline.score(wrist, Settings(timezone=zone)))
    return Labels.of_study(study, "rest" if engine in REST_ENGINES else "epochs", WRIST)
