"""The one container for stored arrays: an .npz with a JSON header, and no pickle."""

import io
import json
import zipfile
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scoring.errors import FormatError

Arrays = dict[str, NDArray[Any]]
_HEADER = "header.json"


def pack(
    kind: str, version: int, facts: Mapping[str, Any], arrays: Mapping[str, NDArray[Any]]
) -> bytes:
    """Facts and arrays as one file. Equal contents give equal bytes, so a hash can name them."""
    buffer = io.BytesIO()
    header = {"kind": kind, "format_version": version, "facts": facts}
    with zipfile.ZipFile(buffer, "w") as archive:

        def add(name: str, data: bytes) -> None:
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, compresslevel=1)

        add(_HEADER, json.dumps(header, allow_nan=False).encode())
        for name, values in arrays.items():
            member = io.BytesIO()
            np.save(member, values, allow_pickle=False)
            add(f"{name}.npy", member.getvalue())
    return buffer.getvalue()


def unpack(data: bytes, kind: str, newest_version: int) -> tuple[dict[str, Any], Arrays]:
    """The facts and the arrays. Raises FormatError for damage, another kind or a newer version."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            header = json.loads(archive.read(_HEADER))
            found, version, facts = header["kind"], int(header["format_version"]), header["facts"]
            arrays = {
                name.removesuffix(".npy"): np.load(io.BytesIO(archive.read(name)))
                for name in archive.namelist()
                if name != _HEADER
            }
    except (zipfile.BadZipFile, zlib.error, KeyError, TypeError, ValueError, EOFError) as error:
        raise FormatError(f"This is not a Sleepweb {kind} file, or it is damaged.") from error
    if found != kind:
        raise FormatError(f"This file holds a {found}, not a {kind}.")
    if version > newest_version:
        raise FormatError(f"This {kind} was saved by a newer Sleepweb. Upgrade to open it.")
    return facts, arrays


def take_exactly(arrays: Arrays, *names: str) -> list[NDArray[Any]]:
    """These arrays, in this order. Raises KeyError if any is absent, or if there are others."""
    if unknown := arrays.keys() - set(names):
        raise KeyError(min(unknown))
    return [arrays[name] for name in names]
