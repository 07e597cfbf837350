"""Headers made of `key: value` lines."""

import re

from scoring.errors import FormatError


def fields_of(text: bytes) -> dict[str, str]:
    pairs = (line.partition(":") for line in text.decode("utf-8-sig", "replace").splitlines())
    return {key.strip(): value.replace("\0", "").strip() for key, _, value in pairs}


def read_number(fields: dict[str, str], key: str, least: float, most: float) -> float:
    found = re.fullmatch(r"(-?[0-9]+(?:[.,][0-9]+)?)(?: ?Hz)?", fields.get(key, ""))
    if found is None or not least <= (value := float(found[1].replace(",", "."))) <= most:
        raise FormatError(f'The header\'s "{key}" is missing or damaged.')
    return value


def utc_offset_seconds(text: str) -> int | None:
    found = re.fullmatch(r"(?:GMT|UTC)? ?([+-]?)(0?\d|1[0-4])(?::([0-5]\d))?(?::00)?", text)
    if found is None:
        return None
    return (int(found[2]) * 3600 + int(found[3] or 0) * 60) * (-1 if found[1] == "-" else 1)
