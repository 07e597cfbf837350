"""The `name: value` lines at the head of a file."""

import re
from collections.abc import Iterable
from itertools import dropwhile

from scoring.errors import FormatError
from scoring.formats.text.names import key, vocabulary
from scoring.formats.text.rows import Row

_FILLERS = vocabulary(
    "not entered, non saisi, nicht eingegeben, niet ingevuld, unknown, none, null, n/a, x, xx, "
    "xxx, xxxx, anonymous, anonymised, anonymized, anon, undefined, subject, patient, name, "
    "not specified, unspecified"
)


def drop_filler(text: str, serial: str = "") -> str:
    """The text, or "" if it is a stand-in such as "unknown", "xxx" or the serial number."""
    text = text.strip()[:200]
    return (
        "" if text == serial or key(text) in _FILLERS or not re.search(r"[^\W_0]", text) else text
    )


class Fields:
    """The `name: value` lines above a table."""

    def __init__(self, rows: Iterable[Row]) -> None:
        self._values: dict[str, str] = {}
        for row in rows:
            first, second, *_ = [*dropwhile(lambda cell: not cell, row.cells), "", ""]
            name, _colon, value = first.partition(":")
            self._values.setdefault(key(name), value.strip() or second)

    def get(self, names: str) -> str:
        """The value under the first of these comma-separated names that has one."""
        keys = (k for name in names.split(",") for k in vocabulary(name))
        return next(filter(None, (drop_filler(self._values.get(k, "")) for k in keys)), "")


def parse_fields(text: bytes) -> dict[str, str]:
    """The values of `name: value` lines, by their names as written."""
    pairs = (line.partition(":") for line in text.decode("utf-8-sig", "replace").splitlines())
    return {name.strip(): value.replace("\0", "").strip() for name, _, value in pairs}


def read_number(fields: dict[str, str], key: str, least: float, most: float) -> float:
    """A header's number. Raises FormatError if it is absent or out of this range."""
    found = re.fullmatch(r"(-?[0-9]+(?:[.,][0-9]+)?)(?: ?Hz)?", fields.get(key, ""))
    if found is None or not least <= (value := float(found[1].replace(",", "."))) <= most:
        raise FormatError(f'The header\'s "{key}" is missing or damaged.')
    return value


def parse_utc_offset(text: str) -> int | None:
    """Seconds east of UTC, from text such as "GMT +01:00"; None if it is no offset."""
    found = re.fullmatch(r"(?:GMT|UTC)? ?([+-]?)(0?\d|1[0-4])(?::([0-5]\d))?(?::00)?", text)
    if found is None:
        return None
    return (int(found[2]) * 3600 + int(found[3] or 0) * 60) * (-1 if found[1] == "-" else 1)
