"""One cell of a diary, as people type it."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta, tzinfo
from typing import Any

from diary.event_types import EventType, normalise_label
from diary.importers.base import Question, ReadRow, Unusable
from diary.serializers import assume_zone, is_repeated
from scoring.errors import AmbiguousFile, FormatError
from scoring.formats.text import dates, spelling
from scoring.formats.text.cells import is_missing, parse_numbers, quote_cell

_DAY_TYPES = {"work": "w work workday school trabalho", "free": "f free off day_off livre folga"}
_QUALITIES = ("very_poor", "poor", "fair", "good", "very_good")
_OTHER_NAMES = {
    "bed": "bedtime in_bed go_to_bed went_to_bed",
    "trying": "lights_out try_to_sleep",
    "woke": "wake wake_up woke_up awake",
    "up": "get_up got_up out_of_bed rise",
    "meal": "breakfast lunch dinner pequeno_almoco almoco jantar",
    "caffeine": "coffee cafe",
}


def holds_date(text: str) -> bool:
    """Whether a cell holds a date, a Unix time or a spreadsheet's day number."""
    return dates.is_date(spelling.spell_out(text))


def find_date_order(texts: Iterable[str]) -> str:
    """The order of day and month that the dates of a table, taken together, allow."""
    days = list(dict.fromkeys(spelling.split(spelling.spell_out(text))[0] for text in texts))
    readings = [spelling.parse_date(day) for day in days]
    votes = {order: sum(order in reading for reading in readings) for order in spelling.ORDERS}
    likely = max(votes, key=votes.__getitem__)
    # A mistyped date is its own row's problem, and must not stop the rest.
    days = [day for day, reading in zip(days, readings, strict=True) if likely in reading]
    try:
        return dates.find_date_order(days)
    except AmbiguousFile as error:
        raise Question(error.question, error.option, error.choices) from error


def parse_date_and_time(text: str, order: str) -> datetime:
    """Raises Unusable if the text is not a date in this order of day and month."""
    try:
        return dates.parse_datetime(text, order)
    except FormatError as error:
        raise Unusable(str(error)) from error


def parse_time_of_day(text: str) -> timedelta:
    """Since midnight. Takes 2330, 23.30, 7 and 11pm as well as 23:30."""
    typed = re.fullmatch(r"(\d\d?)(?:[.:h]?(\d\d)|h)?\s*(?:([ap])\.?m?\.?)?", text.strip().lower())
    full = f"{typed[1]}:{typed[2] or '00'}{typed[3] + 'm' if typed[3] else ''}" if typed else text
    try:
        return timedelta(microseconds=int(dates.parse_clocks([full])[0])) % timedelta(days=1)
    except FormatError as error:
        raise Unusable(f"{quote_cell(text)} is not a time of day.") from error


def place_in_zone(
    time: datetime, zone: tzinfo, row: ReadRow, after: datetime | None = None
) -> datetime:
    """Give a time its offset. In autumn's repeated hour, take the first not before `after`."""
    try:
        first = assume_zone(time, zone)
    except ValueError as error:
        raise Unusable(str(error)) from error
    if not is_repeated(time, zone):
        return first
    if after and first < after:
        return assume_zone(time.replace(fold=1), zone)
    row.notes.append(f"The clock showed {time:%H:%M} twice that night. The first is taken.")
    return first


def parse_number(text: str, what: str) -> float | None:
    """None for a blank cell. `what` names the cell in the error."""
    try:
        return None if is_missing(text) else float(parse_numbers([text], separator=";")[0])
    except FormatError as error:
        raise Unusable(f"{what}: {error}") from error


def parse_minutes(text: str, what: str) -> float | None:
    """A number of minutes, or hours and minutes written as 1:15."""
    if length := re.fullmatch(r"(\d+)[:h](\d\d)(?::00)?", text.strip()):
        return 60.0 * int(length[1]) + int(length[2])
    return parse_number(re.sub(r"(?i)(?<=\d)\s*min\w*\.?$", "", text), what)


def parse_answers(cells: dict[str, str]) -> dict[str, Any]:
    """The morning form's answers in a row, without the blank ones."""
    quality, day = cells.get("quality", ""), cells.get("day_type", "")
    day_type = next(
        (k for k, words in _DAY_TYPES.items() if normalise_label(day) in words.split()), None
    )
    if day_type is None and not is_missing(day):
        raise Unusable(f"{quote_cell(day)} is neither work nor free.")
    if normalise_label(quality) in _QUALITIES:
        quality = str(_QUALITIES.index(normalise_label(quality)) + 1)
    found = {
        "latency_minutes": parse_minutes(
            cells.get("latency_minutes", ""), "Minutes to fall asleep"
        ),
        "awakenings": parse_number(cells.get("awakenings", ""), "Awakenings"),
        "waso_minutes": parse_minutes(cells.get("waso_minutes", ""), "Minutes awake"),
        "quality": parse_number(quality, "Quality"),
        "day_type": day_type,
    }
    return {name: value for name, value in found.items() if value is not None}


def find_type_key(name: str, types: Iterable[EventType]) -> str:
    """The key of the event type that has this key, label or common name, in any case."""
    wanted, known = normalise_label(name), list(types)
    exact = (
        t
        for t in known
        if wanted in (t["key"], normalise_label(t["label"]), normalise_label(t["label_pt"]))
    )
    loose = (t for t in known if wanted in _OTHER_NAMES.get(t["key"], "").split())
    kind = next(exact, None) or next(loose, None)
    if kind is None or not wanted:
        raise Unusable(f"{quote_cell(name)} is not one of this diary's event types.")
    return kind["key"]
