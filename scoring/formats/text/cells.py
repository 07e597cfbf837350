"""Columns of text as numbers, in any country's spelling."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import count

import numpy as np

from scoring.errors import FormatError
from scoring.numerics.arrays import FloatArray, IntArray

_MISSING = {"", "nan", "na", "n/a", "#n/a", "#nv", "<na>", "null", "none", "kz", "nd", "n.def."}
_MISSING |= {"-", "--", "–", "—", ".", "?", "\\n", "missing"}
# How Windows spells NaN in other languages.
_MISSING |= {"neun", "non numérique", "n. def.", "non un numero reale", "nan (não é um número)"}
_FLAGS = {"true": 1.0, "yes": 1.0, "wahr": 1.0, "vrai": 1.0}
_FLAGS |= {"false": 0.0, "no": 0.0, "falsch": 0.0, "faux": 0.0}
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d{1,3})?", re.ASCII)
_SPACED = re.compile(r"(?<=\d)[ '’\xa0\u202f](?=\d{3}(?!\d))")
_GROUPED = {mark: re.compile(rf"-?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ",."}
_GROUPED_NUMBER = re.compile(r"-?[1-9]\d{0,2}((,\d{3})+(\.\d*)?|(\.\d{3})+(,\d*)?)", re.ASCII)
_LARGEST = 1e15


def number_distinct_cells(cells: Sequence[str]) -> tuple[list[str], IntArray]:
    """The different cells in order of appearance, and each cell's place among them.

    Columns repeat themselves, so parsing each text once is many times quicker.
    """
    places: dict[str, int] = defaultdict(count().__next__)
    found = np.fromiter(map(places.__getitem__, cells), np.int64, len(cells))
    return list(places), found


def quote_cell(text: str) -> str:
    """A cell in quotes for a message, shortened if it is long."""
    text = text.strip()
    return repr(text if len(text) <= 40 else text[:40] + "…")


def is_number(text: str) -> bool:
    """Whether a cell is a number, with a decimal point or a decimal comma."""
    return bool(_NUMBER.fullmatch(_tidy(text).replace(",", ".")))


def is_missing(text: str) -> bool:
    """Whether a cell is empty or says so, as NaN and #N/A do."""
    return _tidy(text) in _MISSING


def is_grouped_number(text: str) -> bool:
    """Whether a cell is a number with marks between its thousands, such as 1,500.5."""
    return bool(_GROUPED_NUMBER.fullmatch(_tidy(text)))


def is_flag_word(text: str) -> bool:
    """Whether a cell says yes or no, as TRUE does."""
    return _tidy(text) in _FLAGS


def parse_numbers(
    cells: Sequence[str],
    lines: Sequence[int] | None = None,
    separator: str = ",",
    flags: bool = False,
) -> FloatArray:
    """NaN where a cell says that it is missing; any other text is refused.

    With `flags`, words such as TRUE and no count as 1 and 0.
    """
    written, places = number_distinct_cells(cells)
    texts = [_tidy(text) for text in written]
    thousands = _thousands_mark(texts, separator)
    values = np.empty(len(texts))
    for place, text in enumerate(texts):
        if thousands and _GROUPED[thousands].match(text):
            text = text.replace(thousands, "")
        number = text.replace(",", ".")
        if _NUMBER.fullmatch(number) and abs(value := float(number)) < _LARGEST:
            values[place] = value
        elif text in _MISSING:
            values[place] = np.nan
        elif flags and text in _FLAGS:
            values[place] = _FLAGS[text]
        else:
            line = None if lines is None else lines[int(np.argmax(places == place))]
            raise FormatError(f"{quote_cell(written[place])} is not a number.", line)
    return values[places]


def _tidy(text: str) -> str:
    text = text.strip().lower()
    if text.isascii() and " " not in text and "'" not in text:
        return text
    return _SPACED.sub("", text.replace("−", "-").lstrip("'"))


def _thousands_mark(texts: list[str], separator: str) -> str:
    """The mark that groups thousands in a column, if any. One cell such as 1,234 cannot tell."""
    for text in texts:
        if "," in text and "." in text:
            return min(",.", key=text.index)
    for mark in "," if separator == "," else ",.":
        marked = [text for text in texts if mark in text]
        if marked and all(_GROUPED[mark].fullmatch(text) for text in marked):
            others = [text for text in texts if mark not in text and text not in _MISSING]
            if any(text != "0" for text in others) and not any(
                re.match(r"\d{4}", text) for text in others
            ):
                return mark
    return ""
