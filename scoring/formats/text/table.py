"""A table within a file: where it starts, what its columns hold, and the cells of its rows."""

import hashlib
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, takewhile
from operator import itemgetter

from scoring.errors import AmbiguousFile, FormatError
from scoring.formats.text import dates, names, spelling
from scoring.formats.text.cells import is_missing, is_number, quote_cell
from scoring.formats.text.rows import Row, Rows

_SAMPLE_ROWS = 40
_PREVIEW_ROWS = 8
_MAX_ASIDES = 5000
_HAS_DIGIT = re.compile(r"\d").search
_STARTS_AS_A_TIME = re.compile(r"\s*(\d+[-/.:]\d|\d{5})").match


@dataclass(frozen=True)
class Body:
    """The cells of some columns, by column, with each row's line number."""

    lines: list[int]
    columns: dict[int, list[str]]
    warnings: list[str]


@dataclass(frozen=True)
class Table:
    """A header row, and the rows of the file that holds it."""

    rows: Rows
    header: Row  # the rows are those below its line

    @cached_property
    def preamble(self) -> list[Row]:
        """The rows above the header."""
        return list(takewhile(lambda row: row.line < self.header.line, self.rows))

    @cached_property
    def sample(self) -> list[Row]:
        """The first rows of data, from which the columns' contents are judged."""
        below = islice(self.rows.after(self.header.line), _SAMPLE_ROWS)
        return [row for row in below if any(map(is_value, row.cells))]

    @cached_property
    def keys(self) -> list[str]:
        """Each heading as a key: see `names.key`."""
        return [names.key(name) for name in self.header.cells]

    @cached_property
    def labels(self) -> list[str]:
        """A name for each column that no other shares."""
        cells = self.header.cells
        return [c if c and cells.count(c) == 1 else f"column {n}" for n, c in enumerate(cells, 1)]

    def find(self, keys: Collection[str]) -> int | None:
        """The first column that has one of these keys."""
        return next((index for index, key in enumerate(self.keys) if key in keys), None)

    def named(self, name: str) -> int:
        """The column that has this label, matched loosely. Raises FormatError if none has."""
        for same in (str, str.casefold, names.key):
            found = [n for n, label in enumerate(self.labels) if same(label) == same(name.strip())]
            if len(found) == 1:
                return found[0]
        raise FormatError(
            f"No column is named {quote_cell(name)}. The columns are: {', '.join(self.labels)}."
        )

    def values(self, column: int) -> list[str]:
        """A column's cells in the sample, without the empty ones."""
        return [cell for row in self.sample if (cell := row.cell(column))]

    def ask(self, question: str, option: str, choices: dict[str, str]) -> AmbiguousFile:
        """A question for the user, with a preview of the table, for the caller to raise."""
        preview = [self.labels] + [
            [row.cell(n) for n in range(len(self.labels))] for row in self.sample[:_PREVIEW_ROWS]
        ]
        first = self.sample[0].cells if self.sample else []
        spellings = [dates.date_pattern(cell) for cell in first if dates.is_date(cell)]
        described = repr(([name.casefold() for name in self.labels], spellings))
        layout = hashlib.sha256(described.encode()).hexdigest()[:32]
        return AmbiguousFile(question, option, choices, preview, layout)

    def ask_column(self, question: str, option: str, columns: Iterable[int]) -> AmbiguousFile:
        """A question whose choices are these columns."""
        return self.ask(question, option, {self.labels[n]: self.labels[n] for n in columns})

    def body(self, columns: Iterable[int], lead: int, timed: bool) -> Body:
        """These columns of each row of data, which is a row with a value in the column `lead`.

        Without times, a skipped row would shift all later ones, so any value makes a row data.
        """
        wanted, width = sorted({*columns, lead}), len(self.header.cells)
        pick = itemgetter(*wanted, lead)  # the extra item makes it always give a tuple
        lines: list[int] = []
        picked: list[str] = []
        asides: list[Row] = []
        last_width = n_cells = 0

        def is_data(cells: list[str]) -> bool:
            if timed:
                return is_value(cells[lead])
            return any(map(is_value, cells)) or (bool(cells[lead]) and is_missing(cells[lead]))

        for line, cells in self.rows.records(self.header.line):
            size = len(cells)
            if size < width:
                cells += [""] * (width - size)
            if _STARTS_AS_A_TIME(cells[lead]) or is_data(cells):
                if size > width and "".join(cells[width:]).strip():
                    raise FormatError(
                        f"The row has more cells than the header's {width} columns.", line
                    )
                last_width, n_cells = n_cells, size
                lines.append(line)
                picked += pick(cells)
            elif "".join(cells).strip():
                asides.append(Row(line, [cell.strip() for cell in cells]))
                if len(asides) > _MAX_ASIDES:
                    raise self._unreadable(asides[0], lead)
        warnings = self._check_asides(asides, lines, lead)
        cut = n_cells < min(width, last_width) or self.rows.ends_inside_quotes
        if lines and lines[-1] == self.rows.open_line and cut:
            warnings.append(f"The file is cut short in line {lines.pop()}, which was left out.")
            del picked[-len(wanted) - 1 :]
        if not lines and (data := [r for r in asides if any(map(is_number, r.cells))]):
            raise self._unreadable(data[0], lead)
        if not lines:
            raise FormatError("The file has a header but no epochs.")
        by_column = {column: picked[n :: len(wanted) + 1] for n, column in enumerate(wanted)}
        return Body(lines, by_column, warnings)

    def _unreadable(self, row: Row, lead: int) -> FormatError:
        cause = f"{quote_cell(row.cells[lead])} under {self.labels[lead]!r} cannot be read."
        return FormatError(cause, row.line)

    def _check_asides(self, asides: list[Row], lines: list[int], lead: int) -> list[str]:
        """Units, comments, totals and the header again are skipped; data with no time is not."""
        skipped = []
        for row in asides:
            is_comment = row.cells[0].startswith("#") and not row.cells[0].endswith(("#", "!"))
            if is_comment or row.cells[: len(self.header.cells)] == self.header.cells:
                continue
            if lines and row.line < lines[-1] and any(map(is_number, row.cells)):
                raise self._unreadable(row, lead)
            if lines and row.line > lines[0]:
                skipped.append(row.line)
        if not skipped:
            return []
        if skipped == [self.rows.open_line] and _HAS_DIGIT(asides[-1].cells[0]):
            return [f"The file is cut short in line {skipped[0]}, which was left out."]
        return [f"Lines that are not epochs were left out: {len(skipped)}, from line {skipped[0]}."]


def is_value(cell: str) -> bool:
    """Whether a cell holds a number, a date or a time of day."""
    cell = cell.strip()
    return bool(_HAS_DIGIT(cell)) and (
        cell.isdigit() or is_number(cell) or dates.is_date(cell) or _is_clock(cell)
    )


def _is_clock(cell: str) -> bool:
    rest, clock = spelling.split(cell)
    return bool(clock) and not rest


def find_table(rows: Rows, within: Iterable[Row] | None = None) -> Table | None:
    """The first row that names both a time and an activity column."""
    movement = names.ACTIVITY | names.ACCELERATION | set(names.MEASURES)
    for row in rows.head if within is None else within:
        keys = {names.key(cell) for cell in row.cells}
        if keys & names.TIME and keys & movement and not any(map(is_value, row.cells)):
            return Table(rows, row)
    return None


def guess_table(rows: Rows) -> Table:
    """By content: the header is the last row of words above the first run of data."""
    head = [row for row in rows.head if not row.cells[0].startswith("#") or len(row.cells) > 1]
    is_data = [sum(map(is_value, row.cells)) >= min(2, len(row.cells)) for row in head]
    first = next((n for n in range(len(head)) if all(is_data[n : n + 4])), None)
    if first is None:
        raise FormatError(
            "This is neither a device file of a known format nor a table of time and activity."
        )
    width = max(len(row.cells) for row in head[first : first + _SAMPLE_ROWS])
    above = [row for row in head[max(first - 3, 0) : first] if len(row.cells) >= width]
    above = [row for row in above if not any(map(is_value, row.cells))]
    with_time = [row for row in above if {names.key(cell) for cell in row.cells} & names.TIME]
    if above:
        return Table(rows, (with_time or above)[-1])
    return Table(rows, Row(head[first].line - 1, [""] * width))
