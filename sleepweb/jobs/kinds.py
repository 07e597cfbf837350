"""The kinds of job, and the function that runs each.

A job's row names its kind, never a function, so code can move while jobs wait. A kind's name ends
in the version of its arguments: see docs/contributor/stored-formats.md.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

SCORE_RECORDING = "score-recording/1"
TRAIN_MODEL = "train-model/1"

# Older rows and backups hold these names. They are only looked up, never imported.
_OLDER_NAMES = {
    "sleepweb.recordings.tasks.score_recording": SCORE_RECORDING,
    "sleepweb.training.tasks.train_model": TRAIN_MODEL,
}


@dataclass(frozen=True)
class Handler:
    """`run` takes a RunningJob. A scoring worker calls `warm_up` once, before its first job."""

    run: Callable[[Any], None]
    warm_up: Callable[[], None] | None = None


HANDLERS: dict[str, Handler] = {}


def register(kind: str, handler: Handler) -> None:
    """Call this from an app's `ready`, so that the site and every worker know the kind."""
    HANDLERS[kind] = handler


def find_handler(kind: str) -> Handler | None:
    """The handler for a stored kind, or None if this version does not know the kind."""
    return HANDLERS.get(_OLDER_NAMES.get(kind, kind))
