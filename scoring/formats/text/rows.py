"""The rows of any table, whatever its wrapper, encoding, separator and line ends."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from scoring.errors import FormatError
from scoring.formats import limits
from scoring.formats.damage import refusing_damage
from scoring.formats.text.encoding import decode
from scoring.formats.unpack import Unpacked

_HEAD_ROWS = 300
_MAX_LINES_IN_A_CELL = 50
_SEPARATORS = "\t;|,"  # the comma last: it may be a decimal mark


class Row(NamedTuple):
    """One row of a table."""

    line: int  # counted from 1
    cells: list[str]  # trimmed, with no empty cells at the end

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))

    def cell(self, index: int) -> str:
        """The cell at this index, or "" beyond the end of the row."""
        return self.cells[index] if index < len(self.cells) else ""


class Rows:
    """Iterating gives each row that is not blank. The header, if any, is a row like the rest."""

    def __init__(self, content: bytes, cut_short: bool = False) -> None:
        text = decode(content).rstrip("\0\x1a")
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        if cut_short:
            text = text[: text.rfind("\n") + 1]
        _check_lines(text)
        if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text, re.IGNORECASE):
            text = text[declared.end() :]
        if declared and any(declared[1] in line for line in _last_lines(text) or [text]):
            self.separator = declared[1]
        else:
            self.separator, text = _find_separator(_unwrap_single_column(text))
        # The line that has no line end, if any: the only one that can have been cut.
        self.open_line = 0 if text.endswith("\n") else text.count("\n") + 1
        self.ends_inside_quotes = text[text.rfind("\n") + 1 :].count('"') % 2 == 1
        self._utf8 = text.encode(errors="replace")

    def __iter__(self) -> Iterator[Row]:
        return self.after(0)

    @cached_property
    def head(self) -> list[Row]:
        """The first few hundred rows, by which a format is recognised."""
        return list(islice(self, _HEAD_ROWS))

    def after(self, line: int) -> Iterator[Row]:
        """The rows below this line that are not blank."""
        for number, untrimmed in self.records(line):
            cells = [cell.strip() for cell in untrimmed]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(number, cells)

    def records(self, after_line: int) -> Iterator[tuple[int, list[str]]]:
        """Line numbers and cells as written, blank rows too: the quick way through a long table."""
        lines = io.TextIOWrapper(io.BytesIO(self._utf8), encoding="utf-8", newline="\n")
        reader = csv.reader(
            islice(lines, after_line, None), delimiter=self.separator, skipinitialspace=True
        )
        done = 0
        try:
            for cells in reader:
                first, done = done + 1, reader.line_num
                if done > first and _swallows_rows(cells, done - first):
                    raise csv.Error
                if len(cells) > limits.MAX_COLUMNS:
                    cause = f"The row has more than the limit of {limits.MAX_COLUMNS:,} columns."
                    raise FormatError(cause, after_line + first)
                yield after_line + first, cells
        except csv.Error:
            line = after_line + (first if done == reader.line_num else done + 1)
            raise FormatError("A quotation mark is never closed.", line) from None


def read_rows(path: Path) -> Rows:
    """A CSV, TSV or xlsx file, bare, gzipped or zipped."""
    with refusing_damage():
        return load_rows(Unpacked(path))


def load_rows(file: Unpacked) -> Rows:
    """The rows of an unpacked file."""
    decode(file.magic())  # refuses what is not text before it is loaded
    return Rows(load_content(file), file.cut_short)


def load_content(file: Unpacked) -> bytes:
    """The bytes of an unpacked file."""
    return read_whole(file.path)


def read_whole(path: Path) -> bytes:
    """A file's content, refused if it is too large to hold in memory."""
    limits.check_size(path.stat().st_size, limits.MAX_TABLE_BYTES, "This table of epochs")
    return path.read_bytes()


def _check_lines(text: str) -> None:
    if not text or text.isspace():
        raise FormatError("The file is empty.")
    if text.count("\n") > limits.MAX_ROWS:
        raise FormatError(f"The file has more than the limit of {limits.MAX_ROWS:,} rows.")
    start = 0
    while len(text) - start > limits.MAX_LINE_BYTES:
        end = text.rfind("\n", start, start + limits.MAX_LINE_BYTES + 1)
        if end < 0:
            raise FormatError(
                f"The line is longer than the limit of {limits.MAX_LINE_BYTES:,} characters.",
                text.count("\n", 0, start) + 1,
            )
        start = end + 1


def _last_lines(text: str) -> list[str]:
    """The last lines that hold a digit. They are data, since titles come first."""
    tail = text[-2 * limits.MAX_LINE_BYTES :].split("\n")[-400:]
    return [line for line in tail if re.search(r"\d", line)][-60:]


def _unwrap_single_column(text: str) -> str:
    """Undo a spreadsheet's saving each whole line as one cell, having split none."""
    lines = _last_lines(text)[1:]
    for outer, inner in (";,", ",;", ",\t"):
        one_cell = re.compile(rf'("(?:[^"]|"")*+"|[^"{outer}]*+(?={outer})){outer}*').fullmatch
        wrapped = [line for line in lines if inner in line and one_cell(line)]
        if len(wrapped) > len(lines) / 2:
            with suppress(csv.Error):
                rows = csv.reader(text.split("\n"), delimiter=outer)
                return "\n".join(outer.join(cells).rstrip(outer) for cells in rows)
    return text


def _find_separator(text: str) -> tuple[str, str]:
    """The separator, and the text with tabs for spaces if it is spaces that separate."""
    lines = [re.sub(r'"[^"]*"', "", line) for line in _last_lines(text)]
    share = {s: sum(s in line for line in lines) / max(len(lines), 1) for s in _SEPARATORS}
    for separator in _SEPARATORS:
        if share[separator] >= max(0.3, 0.7 * max(share.values())):
            return separator, text
    if sum(bool(re.search(r":\d\d\S{0,16} +\d", line)) for line in lines) > len(lines) / 2:
        has_date_column = re.search(r"(?im)^ *date +time\b", text[:4096])
        before_clock = "" if has_date_column else r"|(?<=\d )\d\d?:\d\d"
        gap = rf"(?<=\S) +(?! |(?i:[ap]m)\b{before_clock})"
        return "\t", re.sub(gap, "\t", text)
    return ",", text


def _swallows_rows(cells: list[str], extra_lines: int) -> bool:
    """A note may run over a few lines; a quote left open takes in the rows that follow it."""
    next_row = re.compile(r'\n"?[\d/.: -]{8}')
    return extra_lines > _MAX_LINES_IN_A_CELL or any(next_row.search(cell) for cell in cells)
