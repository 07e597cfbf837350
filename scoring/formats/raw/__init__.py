"""Raw signals, streamed from files of any length into epochs of movement."""

import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from scoring.errors import FormatError
from scoring.formats.options import ReadOptions
from scoring.formats.raw import axivity, edf, geneactiv, gt3x, table
from scoring.formats.raw.assemble import assemble
from scoring.formats.raw.summary import summarise
from scoring.formats.text.rows import refusing_damage
from scoring.recording import Recording

FORMATS = {
    "gt3x": gt3x.open_source,
    "axivity_cwa": axivity.open_source,
    "geneactiv_bin": geneactiv.open_source,
    "edf": edf.open_source,
    "actilife_raw_csv": table.open_actilife,
    "shimmer": table.open_shimmer,
    "geneactiv_raw_csv": table.open_geneactiv,
    "signal_table": table.open_table,
}
_BY_FIRST_BYTES = {"axivity_cwa": axivity, "geneactiv_bin": geneactiv, "edf": edf}


def detect(path: Path) -> str | None:
    """The name of the raw format that the head of the file shows, if any."""
    with suppress(FormatError), _refusing_damage():
        with path.open("rb") as file:
            head = file.read(512)
        if gt3x.recognises(path, head):
            return "gt3x"
        names = (name for name, module in _BY_FIRST_BYTES.items() if module.recognises(head))
        return next(names, None) or table.detect(path)
    return None


def read(
    path: Path,
    format: str,
    options: ReadOptions | None = None,
    progress: Callable[[float], None] | None = None,
) -> Recording:
    """The file must stay in place for as long as the recording's signals may be loaded."""
    options = options or ReadOptions()
    with _refusing_damage():
        source = FORMATS[format](path, options)
        return assemble(source, format, options, progress or (lambda share: None))


def inspect(path: Path, format: str, options: ReadOptions | None = None) -> dict[str, Any]:
    """The samples as they are stored: none dropped, filled in or resampled."""
    with _refusing_damage():
        return {"format": format} | summarise(FORMATS[format](path, options or ReadOptions()))


@contextmanager
def _refusing_damage() -> Iterator[None]:
    with refusing_damage():
        try:
            yield
        except (zipfile.BadZipFile, zlib.error, struct.error, NotImplementedError) as error:
            raise FormatError(f"The file is damaged: {error}.") from error
