"""Real recordings live outside the repository. Tests that need them skip, except in CI."""

import os

import pytest

from benchmarks.data import DATA_DIR


def real(relative):
    path = DATA_DIR / relative
    if not path.exists():
        reason = f"real data not found at {path}; set SLEEPWEB_TEST_DATA"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    return path
