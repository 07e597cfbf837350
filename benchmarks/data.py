"""Where the real recordings are. None of them is in the repository."""

import os
from pathlib import Path

_BESIDE_CHECKOUT = Path(__file__).resolve().parents[2] / "shared" / "data"
DATA_DIR = Path(os.environ.get("SLEEPWEB_TEST_DATA") or _BESIDE_CHECKOUT)
