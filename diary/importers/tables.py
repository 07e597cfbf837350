"""A CSV or xlsx diary, of nights or of events."""

from collections import Counter
from collections.abc import Callable, Iterable
from itertools import islice
from pathlib import Path

from diary.event_types import normalise_label
from diary.importers import cells
from diary.importers.base import Options, Question, ReadRow, Unusable
from diary.importers.columns import Columns
from diary.importers.event_rows import PHONE_COLUMNS, EventReader
from diary.importers.night_rows import TIMES, NightReader
from diary.models import Diary
from scoring.errors import FormatError
from scoring.formats.text.cells import is_missing
from scoring.formats.text.rows import read_rows

MAX_ROWS = 50_000
_DATES = ("morning", "evening", "date")

Line = tuple[int, dict[str, str]]


def read(path: Path, diary: Diary, options: Options) -> tuple[list[ReadRow], list[str]]:
    """The rows, and notes on the file as a whole."""
    table = read_rows(path)
    columns = Columns.find(table.head)
    if all(role in columns for role in (*PHONE_COLUMNS, "subject")):
        columns.places["id"] = columns.places.pop("subject")
    body = list(islice(table.after(columns.header.line), MAX_ROWS + 1))
    if len(body) > MAX_ROWS:
        raise FormatError(f"A diary table holds at most {MAX_ROWS:,} rows.")
    lines = [(row.line, columns.read(row)) for row in body if row.cells != columns.header.cells]
    if not lines:
        raise FormatError("The table has a header but no rows.")
    notes = [f"Columns not read: {', '.join(columns.unread)}."] if columns.unread else []
    if "subject" in columns and not _numbers_rows(columns, lines):
        lines = _of_one_subject(lines, options.subject, notes)
    dated = (values.get(role, "") for _, values in lines for role in (*_DATES, "time", *TIMES))
    order = options.date_order or cells.find_date_order(dated)
    if columns.lists_events:
        return read_each(lines, EventReader(diary.zone, diary.event_types, order).read), notes
    means = _date_means(columns, lines, options.date_means)
    return read_each(lines, NightReader(diary.zone, diary.event_types, order, means).read), notes


def read_each(
    lines: Iterable[Line], read_one: Callable[[ReadRow, dict[str, str]], None]
) -> list[ReadRow]:
    """Read every line. An unusable one keeps its problem, and does not stop the rest."""
    rows = []
    for line, values in lines:
        rows.append(row := ReadRow(line))
        try:
            read_one(row, values)
        except Unusable as error:
            row.entries, row.problem = [], str(error)
    return rows


def _numbers_rows(columns: Columns, lines: list[Line]) -> bool:
    """In a table of events, a column called id with no value twice is the events' own."""
    heading = normalise_label(columns.header.cell(columns.places["subject"]))
    different = len({values["subject"] for _, values in lines})
    return columns.lists_events and heading == "id" and different == len(lines)


def _of_one_subject(lines: list[Line], chosen: str, notes: list[str]) -> list[Line]:
    counts = Counter(values["subject"] for _, values in lines)
    if len(counts) > 1 and (not chosen or chosen not in counts):
        choices = {name: f"{name} ({n} row{'s' * (n > 1)})" for name, n in counts.items() if name}
        if len(choices) > 1 or chosen:
            raise Question("Which subject is this patient?", "subject", choices)
    subject = chosen if chosen in counts else next(filter(None, counts), "")
    if chosen and chosen != subject:
        raise FormatError(f"The table has no rows of subject {chosen}.")
    # A blank is this subject only if there is no other.
    wanted = {subject, ""} if len(counts.keys() - {""}) == 1 else {subject}
    kept = [line for line in lines if line[1]["subject"] in wanted]
    if subject:
        others = len(lines) - len(kept)
        notes.append(f"Subject {subject}." + f" {others} other rows are left out." * (others > 0))
    return kept


def _date_means(columns: Columns, lines: list[Line], answer: str) -> str:
    if "morning" in columns or "evening" in columns:
        return "up" if "morning" in columns else "bed"
    times = (values.get(role, "") for _, values in lines for role in TIMES)
    undated = any(not is_missing(text) and not cells.holds_date(text) for text in times)
    if undated and "date" in columns and not answer:
        choices = {"bed": "The evening on which it began", "up": "The day on which it ended"}
        raise Question("Which date does each night carry?", "date_means", choices)
    return answer
