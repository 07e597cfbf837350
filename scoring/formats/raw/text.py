"""A table too long for memory, as columns a few megabytes at a time.

Arrow parses the plain case quickly. A chunk that it cannot parse goes through the code that
reads every other table, which knows more spellings and names the line at fault.
"""

import codecs
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from scoring.errors import FormatError
from scoring.formats import limits
from scoring.formats.raw.source import CUT_SHORT, Pass
from scoring.formats.text.cells import (
    is_flag_word,
    is_grouped_number,
    is_missing,
    is_number,
    number_distinct_cells,
    parse_numbers,
)
from scoring.formats.text.rows import Row, Rows
from scoring.numerics.arrays import FloatArray

_HEAD_BYTES = 256_000
_CHUNK_BYTES = 8 << 20
_PROBES, _PROBE_BYTES = 200, 4096
_LARGEST = 1e15
_DIGIT = re.compile(r"\d")


@dataclass(frozen=True)
class Columns:
    """The columns to read, by index, and how each is parsed."""

    texts: Sequence[int]
    numbers: Sequence[int]
    essential: set[int]  # of the numbers; in the others, text counts as missing
    labels: Mapping[int, str] = field(default_factory=dict)  # of those whose text is reported
    worded: Collection[int] = ()  # of the labelled ones: those expected to hold words such as TRUE


@dataclass(frozen=True, eq=False)
class Chunk:
    """Some megabytes of rows, as columns. `lines` has each row's line number."""

    texts: list[Any]  # Arrow arrays of strings
    numbers: dict[int, FloatArray]  # by column
    lines: Sequence[int]
    n_rows: int
    unread: Sequence[str] = ()  # the labels of columns that held text


class TextFile:
    """A table on disk. Only its first rows are held in memory."""

    def __init__(self, path: Path) -> None:
        self.path, self.size = path, path.stat().st_size
        with path.open("rb") as file:
            self._head = file.read(_HEAD_BYTES)
        rows = Rows(self._head, cut_short=self.size > _HEAD_BYTES)
        self.head, self.separator = rows.head, rows.separator
        self._wide_encoding = _wide_encoding(self._head)

    @cached_property
    def _declaration(self) -> bytes:
        """A "sep=" line that tells `Rows` the separator; empty if spaces separate."""
        separator = self.separator.encode()
        return b"sep=" + separator + b"\n" if separator in self._head else b""

    def probe(self) -> Iterator[Row]:
        """A row from each of many places through the file."""
        with self.path.open("rb") as file:
            for place in np.linspace(0, max(self.size - _PROBE_BYTES, 0), _PROBES):
                file.seek(int(place) // 4 * 4)
                text = file.read(_PROBE_BYTES + 4).decode(self._wide_encoding or "utf-8", "replace")
                if lines := [
                    line for line in text.splitlines()[1:-1] if line.isprintable() or "\t" in line
                ]:
                    yield from Rows(self._declaration + lines[-1].encode() + b"\n0\n").head[:1]

    def chunks(self, first: Row, columns: Columns, reading: Pass) -> Iterator[Chunk]:
        """The rows from `first` on: some columns as text, and some as numbers."""
        # Arrow releases the GIL, so one chunk is parsed while the one before is being used.
        with ThreadPoolExecutor(1) as pool:
            ahead: list[Future[Chunk]] = []
            for content, lines in self._numbered_blocks(first, reading):
                ahead.append(pool.submit(self._parse_chunk, content, lines, columns))
                if len(ahead) > 1:
                    yield ahead.pop(0).result()
            yield from (chunk.result() for chunk in ahead)

    def _parse_chunk(self, content: bytes, lines: range, columns: Columns) -> Chunk:
        quick = self._parse_with_arrow(content, lines, columns)
        return quick or self._parse_row_by_row(content, lines.start, columns)

    def _numbered_blocks(self, first: Row, reading: Pass) -> Iterator[tuple[bytes, range]]:
        line = 1
        for content in self._whole_lines(reading):
            if line < first.line:
                *skipped, content = content.split(b"\n", first.line - line)
                line += len(skipped)
            n_lines = content.count(b"\n")
            if content and not content.isspace():
                yield content, range(line, line + n_lines)
            line += n_lines

    def _whole_lines(self, reading: Pass) -> Iterator[bytes]:
        decoder = codecs.getincrementaldecoder(self._wide_encoding or "utf-8")("replace")
        rest = content = b""
        with self.path.open("rb") as file:
            while block := file.read(_CHUNK_BYTES):
                block = rest + (decoder.decode(block).encode() if self._wide_encoding else block)
                is_last = file.tell() >= self.size
                # A carriage return at the very end may be half of a line end.
                end = block.rfind(b"\n") + 1 or block.rfind(b"\r", 0, None if is_last else -1) + 1
                content, rest = _with_line_feeds(block[:end]), block[end:]
                if len(rest.rstrip(b"\0")) > limits.MAX_LINE_BYTES:
                    raise FormatError(
                        f"A line is longer than the limit of {limits.MAX_LINE_BYTES:,} characters."
                    )
                if is_last and (rest := rest.strip(b"\0\x1a\r ")):
                    is_cut = self._is_cut(rest, content[-4096:].splitlines()[1:])
                    reading.faults[CUT_SHORT] += is_cut
                    content += b"" if is_cut else rest + b"\n"
                rest = rest[: limits.MAX_LINE_BYTES]
                reading.progress(file.tell() / self.size)
                yield content

    def _is_cut(self, last: bytes, before: list[bytes]) -> bool:
        """A last line with no line end is whole if it is shaped like one of those before it."""
        separator = self.separator.encode() if self._declaration else None

        def shape(line: bytes) -> tuple[int, int, int]:
            cells = line.split(separator) or [b""]
            decimals = re.search(rb"[.,]\d*|$", cells[-1])
            has_digit = bool(re.search(rb"\d\"?$", cells[-1]))
            return (
                len(cells),
                len(decimals[0]) if decimals else 0,
                has_digit + line.count(b'"') % 2 * 2,
            )

        return bool(before) and shape(last) not in {shape(line) for line in before}

    def _parse_with_arrow(
        self, content: bytes, lines: Sequence[int], columns: Columns
    ) -> Chunk | None:
        import pyarrow as pa
        from pyarrow import csv

        types = {f"f{n}": pa.string() for n in columns.texts} | {
            f"f{n}": pa.dictionary(pa.int32(), pa.string()) if n in columns.worded else pa.float64()
            for n in columns.numbers
        }
        for mark in ".,":
            try:
                table = csv.read_csv(
                    pa.py_buffer(content),
                    csv.ReadOptions(
                        use_threads=False, autogenerate_column_names=True, block_size=len(content)
                    ),
                    csv.ParseOptions(delimiter=self.separator),
                    csv.ConvertOptions(
                        column_types=types, include_columns=list(types), decimal_point=mark
                    ),
                )
            except (pa.ArrowException, ValueError):
                continue
            cells = [table[f"f{n}"].combine_chunks() for n in columns.texts]
            values = {
                n: table[f"f{n}"].to_numpy() for n in columns.numbers if n not in columns.worded
            }
            unread: list[str] = []
            for n in columns.worded:
                coded = table[f"f{n}"].combine_chunks()
                distinct = self._worded_numbers(
                    coded.dictionary.to_pylist(), columns.labels[n], unread
                )
                values[n] = distinct[coded.indices.to_numpy()]
            if len(table) != len(lines):  # blank lines were skipped
                lines = [n for n, text in zip(lines, content.split(b"\n"), strict=False) if text]
            if len(table) == len(lines) and not any(
                (np.abs(column) >= _LARGEST).any() for column in values.values()
            ):
                return (
                    Chunk(cells, values, lines, len(table), unread)
                    if all(map(_has_no_empty_cell, cells))
                    else None
                )
        return None

    def _parse_row_by_row(self, content: bytes, first_line: int, columns: Columns) -> Chunk:
        import pyarrow as pa

        before = first_line - 1 - bool(self._declaration)
        try:
            rows = list(Rows(self._declaration + content))
        except FormatError as error:
            if error.line is None:
                raise
            raise FormatError(str(error).partition(": ")[2], error.line + before) from None
        # A row with no digit is a heading that is repeated, or a note.
        rows = [row for row in rows if row.cells[0][:1] != "#" and _DIGIT.search(row.text)]
        lines = [row.line + before for row in rows]
        numbers, unread = {}, list[str]()
        for column in columns.numbers:
            cells = [row.cell(column) for row in rows]
            if column in columns.labels:
                numbers[column] = self._worded_numbers(cells, columns.labels[column], unread)
                continue
            if column not in columns.essential:
                cells = [
                    cell if is_number(cell) or is_grouped_number(cell) else "" for cell in cells
                ]
            numbers[column] = parse_numbers(cells, lines, self.separator)
        return Chunk(
            [pa.array([row.cell(n) for row in rows], pa.string()) for n in columns.texts],
            numbers,
            lines,
            len(rows),
            unread,
        )

    def _worded_numbers(self, cells: list[str], label: str, unread: list[str]) -> FloatArray:
        """Text other than a number, a yes or a no is missing, and adds `label` to `unread`."""
        texts, places = number_distinct_cells(cells)
        tests = (is_number, is_missing, is_flag_word, is_grouped_number)
        known = [text if any(test(text) for test in tests) else "" for text in texts]
        if known != texts:
            unread.append(label)
        return parse_numbers(known, separator=self.separator, flags=True)[places]


def _has_no_empty_cell(cells: Any) -> bool:
    import pyarrow.compute as pc

    return bool(pc.min(pc.binary_length(cells)).as_py())


def _with_line_feeds(content: bytes) -> bytes:
    if b"\r" not in content:
        return content
    return content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _wide_encoding(head: bytes) -> str:
    """UTF-16 or UTF-32 if it is one of them. In any other, digits and separators are ASCII."""
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        text = head[:2048].decode(encoding, "replace")
        if sum(letter.isascii() and letter != "\0" for letter in text) > len(text) / 2:
            return encoding
    return ""
