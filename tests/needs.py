"""A pytest plugin: a test that lacks a program or real data skips, or fails in CI.

Real data is hidden from everything but the tests marked `realdata`. So the other tests always
run as they would in a fresh clone, and `-m realdata` selects all that could behave differently.
"""

import os
from contextlib import contextmanager

import pytest

from harness import Unavailable, realdata

MARK = "realdata"
_FOLDER = str(realdata.data_folder())
_HIDDEN = "/hidden-from-tests-not-marked-realdata"


@contextmanager
def _real_data(visible):
    """It goes through the environment, so that it holds for the processes that a test starts."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(realdata.VARIABLE, _FOLDER if visible else _HIDDEN)
        yield


def each_device_file(fact):
    """Mark a test, and run it with the `name` of each real device file that has this known fact."""
    try:
        with _real_data(visible=True):
            names = [name for name, facts in realdata.device_facts().items() if fact in facts]
    except realdata.NoRealData:
        names = ["missing"]  # With no case at all, the test would skip even in CI.
    return lambda test: pytest.mark.realdata(pytest.mark.parametrize("name", names)(test))


def pytest_configure(config):
    config.addinivalue_line("markers", f"{MARK}: the test reads real recordings")


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    with _real_data(visible=False):
        return (yield)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    with _real_data(visible=item.get_closest_marker(MARK)):
        return (yield)


@pytest.hookimpl(wrapper=True)
def pytest_fixture_setup(request):
    """A fixture that a module shares sees real data only if the whole module is marked."""
    with _real_data(visible=request.node.get_closest_marker(MARK)):
        return (yield)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    try:
        return (yield)
    except Unavailable as error:
        if _HIDDEN in str(error):
            pytest.fail(
                f"A test that reads real data needs @pytest.mark.{MARK}. "
                "If a shared fixture reads it, set `pytestmark` for the module."
            )
        if os.environ.get("CI"):
            raise
        pytest.skip(str(error))


pytest_runtest_setup = pytest_runtest_call
