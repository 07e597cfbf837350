"""The one way to the real recordings. None of them is in the repository."""

import json
import os
from pathlib import Path
from typing import Any

from harness import ROOT, Unavailable

VARIABLE = "SLEEPWEB_TEST_DATA"


class NoRealData(Unavailable):
    pass


def data_folder() -> Path:
    """Where the real data is looked for. To read it, use `real`."""
    return Path(os.environ.get(VARIABLE) or ROOT.parent / "shared" / "data").absolute()


def real(relative: str) -> Path:
    """The path of a real file or folder. Raises `NoRealData` if it is not there."""
    path = data_folder() / relative
    if not path.exists():
        raise NoRealData(f"Real data not found at {path}. Set {VARIABLE}.")
    return path


def device_facts() -> dict[str, dict[str, Any]]:
    """What each file under `devices/` is known to hold, by its path there."""
    return {
        entry["file"]: entry for entry in json.loads(real("devices/expected.json").read_bytes())
    }
