"""The suite's own plugins, tried on a small suite in another process."""

import os
import re
import subprocess
import sys

import pytest

from harness import ROOT

SUITE = """
import pytest
from harness.realdata import real
from harness.servers import find_program
from tests.needs import each_device_file

@pytest.fixture(scope="module")
def shared():
    return real("devices/a.csv")

@pytest.mark.realdata
def test_marked():
    real("devices/a.csv")

@each_device_file("start")
def test_each(name):
    real(f"devices/{name}")

def test_unmarked():
    real("devices/a.csv")

@pytest.mark.realdata
def test_shared_with_unmarked_tests(shared):
    pass

def test_program():
    find_program("no-such-program")
"""
PLUGINS = ["-p", "xdist", "-p", "tests.needs", "-p", "tests.parallel"]


@pytest.fixture
def run_pytest(tmp_path):
    (tmp_path / "test_small.py").write_text(SUITE)
    (tmp_path / "data/devices").mkdir(parents=True)
    (tmp_path / "data/devices/a.csv").touch()
    (tmp_path / "data/devices/expected.json").write_text('[{"file": "a.csv", "start": ""}]')

    def run(*arguments, data="data", ci=""):
        env = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}
        env |= {"CI": ci, "SLEEPWEB_TEST_DATA": data, "PYTHONPATH": str(ROOT)}
        env |= {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_XDIST_AUTO_NUM_WORKERS": "2"}
        command = [sys.executable, "-m", "pytest", "-v", *PLUGINS, *arguments]
        return subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True).stdout

    return run


@pytest.mark.parametrize(
    ("data", "ci", "with_data", "with_program"),
    [
        ("data", "", "PASSED", "SKIPPED"),
        ("absent", "", "SKIPPED", "SKIPPED"),
        ("absent", "true", "FAILED", "FAILED"),
    ],
)
def test_only_marked_tests_reach_real_data(run_pytest, data, ci, with_data, with_program):
    output = run_pytest(data=data, ci=ci)
    assert dict(re.findall(r"^test_small.py::test_(\w+)\S* ([A-Z]+)", output, re.MULTILINE)) == {
        "marked": with_data,
        "each": with_data,
        "unmarked": "FAILED",
        "shared_with_unmarked_tests": "ERROR",
        "program": with_program,
    }
    assert "needs @pytest.mark.realdata" in output


def test_real_data_cannot_be_read_as_a_module_is_imported(run_pytest, tmp_path):
    (tmp_path / "test_small.py").write_text(SUITE + 'real("devices/a.csv")')
    assert "1 error during collection" in run_pytest()


@pytest.mark.parametrize(
    ("arguments", "parallel"),
    [([], True), (["test_small.py::test_marked"], False), (["-k", "marked"], False)],
)
def test_only_a_broad_run_starts_workers(run_pytest, arguments, parallel):
    output = run_pytest("-n", "auto", "--dist", "loadfile", *arguments)
    assert " passed" in output
    assert ("2 workers" in output) == parallel
