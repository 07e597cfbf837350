"""The product's own settings, in a data directory that is thrown away."""

import atexit
import os
import shutil
import tempfile

os.environ["SLEEPWEB_DATA_DIR"] = tempfile.mkdtemp(prefix="sleepweb-tests-")
atexit.register(shutil.rmtree, os.environ["SLEEPWEB_DATA_DIR"], ignore_errors=True)

from sleepweb.settings import *  # noqa: E402, F403
from sleepweb.settings import DATA_DIR, DATABASES  # noqa: E402

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, not memory, so that threads meet the same locks as in production.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"

BROKER_URL = "memory://"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # Or every test client would index the static files.
