"""Small generated tables, and the ways in which programs save them."""

import csv
import io
import zipfile
from datetime import datetime, timedelta

import openpyxl

START = datetime(2024, 3, 4, 23, 30)


def times(n, seconds=60, start=START):
    return [start + timedelta(seconds=seconds * i) for i in range(n)]


def table(stamps, values=None, spelling="%Y-%m-%d %H:%M:%S", header="time,activity"):
    values = range(len(stamps)) if values is None else values
    rows = [f"{time:{spelling}},{value}" for time, value in zip(stamps, values, strict=True)]
    return "\n".join([header, *rows, ""])


def as_csv(rows, separator=",", line_end="\r\n", quoting=csv.QUOTE_MINIMAL):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator=line_end, quoting=quoting).writerows(rows)
    return out.getvalue()


def as_xlsx(*sheets):
    book, out = openpyxl.Workbook(write_only=True), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


def as_zip(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


def warned(recording, words):
    return any(words in warning for warning in recording.warnings)
