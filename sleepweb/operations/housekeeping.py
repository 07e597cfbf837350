"""Clearing what a crash or a closed browser leaves behind."""

import shutil
import time
from contextlib import suppress

from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore

from sleepweb.api.changes.feed import publish_all
from sleepweb.api.idempotency import forget_old_keys
from sleepweb.operations.erasure import finish_erasures

HALF_UPLOAD_SECONDS = 86_400


def tidy() -> None:
    """Remove expired sessions, old keys, erased files and stale uploads, and publish changes."""
    SessionStore.clear_expired()
    forget_old_keys()
    finish_erasures()
    publish_all()
    for path in settings.FILE_UPLOAD_TEMP_DIR.iterdir():
        with suppress(OSError):
            if time.time() - path.stat().st_mtime <= HALF_UPLOAD_SECONDS:
                continue
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink()
