"""The rules on imports that the contracts in .importlinter cannot hold."""

import ast
import subprocess
import sys

from harness import ROOT


def imported_packages(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level == 0:
            yield node.module.split(".")[0]


def test_only_the_tests_of_the_benchmarks_import_them():
    folders = {
        path.parent.relative_to(ROOT).as_posix()
        for path in (ROOT / "tests").rglob("*.py")
        if "benchmarks" in imported_packages(path)
    }
    assert folders == {"tests/benchmarks"}


def test_commands_that_need_no_database_do_not_load_django():
    code = (
        "import sys, sleepweb.cli.inspect, sleepweb.cli.score, sleepweb.cli.train;"
        "print({'django', 'celery'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b"set()"
