"""Where an installation keeps its state. Nothing here needs Django."""

import os
import secrets
import sys
import tempfile
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
INSTALLED = (PACKAGE / "templates").is_dir()
ASSETS = PACKAGE if INSTALLED else PACKAGE.parent


def data_dir() -> Path:
    """The data directory, created for its owner alone if it is missing."""
    path = Path(os.environ.get("SLEEPWEB_DATA_DIR") or _default()).expanduser().resolve()
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    return path


def _default() -> Path:
    if not INSTALLED:
        return PACKAGE.parent / "data"
    if sys.platform == "darwin":
        return Path("~/Library/Application Support/sleepweb")
    home = os.environ.get("XDG_DATA_HOME") or os.environ.get("LOCALAPPDATA") or "~/.local/share"
    return Path(home) / "sleepweb"


def stored_secret(path: Path) -> str:
    """The secret in `path`, generated on first use and readable by its owner alone."""
    if not path.exists():
        from filelock import FileLock

        with FileLock(path.with_suffix(".lock")):
            if not path.exists():
                descriptor, draft = tempfile.mkstemp(dir=path.parent)
                with os.fdopen(descriptor, "w") as file:
                    file.write(secrets.token_urlsafe(48))
                    file.flush()
                    os.fsync(descriptor)
                Path(draft).replace(path)
    return path.read_text().strip()
