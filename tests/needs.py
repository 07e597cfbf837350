"""A pytest plugin: a test that lacks a program or real data skips, or fails in CI."""

import os

import pytest

from harness import Unavailable


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    try:
        return (yield)
    except Unavailable as error:
        if os.environ.get("CI"):
            raise
        pytest.skip(str(error))


pytest_runtest_setup = pytest_runtest_call
