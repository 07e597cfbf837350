"""Gzip, zip and xlsx wrappers, undone into a temporary file of bounded size."""

import gzip
import shutil
import tempfile
import weakref
import zipfile
import zlib
from io import BufferedIOBase
from pathlib import Path, PurePosixPath
from typing import cast

from scoring.errors import FormatError
from scoring.formats import limits
from scoring.formats.workbook import write_csv

_MAX_WRAPPERS = 3
_CHUNK_BYTES = 1 << 20
_CUT_SHORT = "The compressed file is cut short. Its whole records were read; the rest is lost."


class Unpacked:
    """`path` holds the bare content for as long as this object lives."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.warnings: list[str] = []
        self.cut_short = False
        size = path.stat().st_size
        limits.check_size(size, limits.MAX_FILE_BYTES)
        self._room = min(
            limits.MAX_UNPACKED_BYTES, max(50 * limits.MB, size * limits.MAX_PACKING_RATIO)
        )
        try:
            for _ in range(_MAX_WRAPPERS + 1):
                if not self._unwrap():
                    return
        except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, NotImplementedError) as error:
            raise FormatError(f"The compressed file is damaged or cut short: {error}.") from error
        raise FormatError("The file is compressed too many times over. Unpack it first.")

    def magic(self) -> bytes:
        with self.path.open("rb") as file:
            return file.read(512)

    def _unwrap(self) -> bool:
        magic = self.magic()
        if not magic:
            raise FormatError("The file is empty.")
        if magic.startswith(b"\x1f\x8b"):
            with gzip.open(self.path) as stream:
                self._copy(stream)
            return True
        if magic.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            with zipfile.ZipFile(self.path) as archive:
                return self._unzip(archive)
        return False

    def _unzip(self, archive: zipfile.ZipFile) -> bool:
        names, members = set(archive.namelist()), archive.infolist()
        unpacked_bytes = sum(member.file_size for member in members)
        limits.check_size(unpacked_bytes, self._room, "Unpacked, the file")
        if any(member.flag_bits & 1 for member in members):
            raise FormatError("The zip needs a password. Unpack it first.")
        # Python cannot bound the memory that the other methods use.
        if {m.compress_type for m in members} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
            raise FormatError("The zip uses an unusual compression method. Unpack it first.")
        if "info.txt" in names and names & {"log.bin", "activity.bin"}:
            return False  # a GT3X
        if "xl/workbook.xml" in names:
            limits.check_size(unpacked_bytes, limits.MAX_TABLE_BYTES, "Unpacked, the workbook")
            workbook, self.path = self.path, self._new_file()
            self.warnings += write_csv(workbook, self.path)
        elif "mimetype" in names or "[Content_Types].xml" in names:
            raise FormatError("This office document is not an xlsx. Save it as xlsx or CSV.")
        else:
            with archive.open(_only_file(members)) as stream:
                self._copy(cast(BufferedIOBase, stream))
        return True

    def _copy(self, stream: BufferedIOBase) -> None:
        self.path = self._new_file()
        with self.path.open("wb") as out:
            try:
                while chunk := stream.read1(_CHUNK_BYTES):
                    limits.check_size(out.tell() + len(chunk), self._room, "Unpacked, the file")
                    out.write(chunk)
            except EOFError:
                self.cut_short = True
                self.warnings.append(_CUT_SHORT)

    def _new_file(self) -> Path:
        # Never named after a zip's member, so its paths lead nowhere.
        folder = tempfile.mkdtemp(prefix="sleepweb-")
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        return Path(folder) / "content"


def _only_file(members: list[zipfile.ZipInfo]) -> zipfile.ZipInfo:
    files = [m for m in members if not m.is_dir() and not _is_clutter(m.filename)]
    if len(files) != 1:
        raise FormatError(f"The zip holds {len(files)} files. Give one recording at a time.")
    return files[0]


def _is_clutter(name: str) -> bool:
    base = PurePosixPath(name).name.lower()
    return "__MACOSX" in name or base.startswith((".", "readme", "thumbs.db", "desktop.ini"))
