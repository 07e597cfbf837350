"""The product's settings, for a site whose worker crashes or hangs on chosen files.

A file's trap is <site>/traps/<its SHA-256>. A worker that meets one notes its process id in
<trap>.met. A hang lasts until the trap is taken away.
"""

import hashlib
import os
import signal
import time

from scoring import formats
from tests.sleepweb.jobs.settings import *  # noqa: F403
from tests.sleepweb.jobs.settings import DATA_DIR

_read = formats.read


def _read_or_fall(path, *arguments):
    trap = DATA_DIR.parent / "traps" / hashlib.sha256(path.read_bytes()).hexdigest()
    if trap.exists():
        kind = trap.read_text()
        with trap.with_suffix(".met").open("a") as met:
            met.write(f"{os.getpid()}\n")
        if kind == "crash":
            os.kill(os.getpid(), signal.SIGKILL)
        while trap.exists():
            time.sleep(0.05)
    return _read(path, *arguments)


formats.read = _read_or_fall
