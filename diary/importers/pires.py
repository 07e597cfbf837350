"""The files of the 2008 phone diary (Pires, MSc thesis, appendix D).

data.txt is a run of 17-character records: id (4), place in the list of types (2), Unix time (10)
and intensity (1). sleepsetup.txt is that list, a type a line after a one-character flag.
"""

import re
from datetime import UTC, datetime, tzinfo

from diary.event_types import LABEL_LENGTH, EventType, new_key
from diary.importers import cells
from diary.importers.base import Question, ReadRow, Unusable
from scoring.errors import FormatError
from scoring.formats.text.cells import quote_cell
from scoring.formats.text.encoding import decode
from scoring.timeline import in_zone

_LENGTH = 17
_RECORD = re.compile(r"(?=[ \d]{17})(.{3}\d)(.\d)(.\d{9})(\d)", re.ASCII)


def is_data(content: bytes) -> bool:
    """Whether the content begins like data.txt."""
    return bool(_RECORD.match(content[:40].decode("utf-8-sig", errors="replace")))


def is_setup(content: bytes) -> bool:
    """Whether the content could be sleepsetup.txt: short, with no separators and no times."""
    return len(content) < 10_000 and not re.search(rb"\d[:/.-]\d|[,;\t].*[,;\t]", content)


def read(
    data: bytes, setup: bytes | None, known: list[EventType], zone: tzinfo, clock: str
) -> tuple[list[ReadRow], list[EventType]]:
    """A row for each record, and the types that the diary does not have yet."""
    if setup is None:
        raise FormatError("This file numbers its events. Choose sleepsetup.txt along with it.")
    keys, added = _types(setup, known)
    text = re.sub(r"[\r\n\x1a]", "", decode(data)).rstrip()
    records = [text[start : start + _LENGTH] for start in range(0, len(text), _LENGTH)]
    if not clock:
        _ask_clock(records, zone)
    rows = [ReadRow(number) for number in range(1, len(records) + 1)]
    for row, record in zip(rows, records, strict=True):
        try:
            _read_record(row, record, keys, zone, clock)
        except Unusable as error:
            row.problem = str(error)
    used = {entry["type"] for row in rows for entry in row.entries}
    return rows, [kind for kind in added if kind["key"] in used]


def _types(setup: bytes, known: list[EventType]) -> tuple[list[str], list[EventType]]:
    keys: list[str] = []
    added: list[EventType] = []
    for line in re.split(r"\r\n|\r|\n", decode(setup)):
        label, has_intensity = line[1:].strip()[:LABEL_LENGTH], line.startswith("$")
        try:
            keys.append(cells.find_type_key(label, [*known, *added]) if label else "")
        except Unusable:
            keys.append(new_key(label, (kind["key"] for kind in [*known, *added])))
            added.append(
                EventType(
                    key=keys[-1], label=label, label_pt="", intensity=has_intensity, shown=False
                )
            )
    return keys, added


def _ask_clock(records: list[str], zone: tzinfo) -> None:
    """That program showed its times through gmtime, so its "Unix time" may be the wall clock."""
    for parts in filter(None, map(_RECORD.fullmatch, records)):
        shown = datetime.fromtimestamp(int(parts[3]), UTC)
        if (local := in_zone(shown, zone)).utcoffset():
            choices = {
                "utc": f"{local:%H:%M}: the file holds true Unix times",
                "local": f"{shown:%H:%M}: the file holds the phone's own clock",
            }
            raise Question(f"At what time was the event of {local:%d %B %Y}?", "clock", choices)


def _read_record(row: ReadRow, record: str, keys: list[str], zone: tzinfo, clock: str) -> None:
    parts = _RECORD.fullmatch(record)
    if parts is None:
        cut = len(record) < _LENGTH
        raise Unusable(f"{quote_cell(record)} is {'cut short' if cut else 'damaged'}.")
    place = int(parts[2])
    if place >= len(keys) or not keys[place]:
        raise Unusable(f"sleepsetup.txt has no event number {place}.")
    time = datetime.fromtimestamp(int(parts[3]), UTC)
    time = time.replace(tzinfo=None) if clock == "local" else time
    row.add(keys[place], cells.place_in_zone(time, zone, row), intensity=int(parts[4]) or None)
