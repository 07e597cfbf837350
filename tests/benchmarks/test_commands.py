"""No test runs the benchmarks, so check at least that each would start."""

import os
import subprocess
import sys

from harness import ROOT

SOURCES = {path.stem: path.read_text() for path in sorted((ROOT / "benchmarks").glob("*.py"))}
OFFERED = [name for name, source in SOURCES.items() if "\ndef main" in source]


def test_each_calls_its_main():
    assert OFFERED
    assert [name for name in OFFERED if 'if __name__ == "__main__":' not in SOURCES[name]] == []


def test_each_imports_before_django_is_set_up():
    code = "".join(f"import benchmarks.{name};" for name in OFFERED)
    # One that set Django up as it was imported would hide the need of the others.
    code += "from django.apps import apps; print(apps.ready)"
    env = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
    output = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, env=env)
    assert output.strip() == b"False"
