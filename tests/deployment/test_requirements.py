"""What pip would install is what the code imports, and what `./run` installs is all pinned."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions, requires

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from harness import ROOT

OURS = ("diary", "scoring", "sleepweb")


@pytest.fixture(scope="module")
def needed():
    """Each requirement of the package, and those of its requirements in turn."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    found, waiting = set(), [Requirement(line) for line in project["dependencies"]]
    while waiting:
        if (requirement := waiting.pop()) not in found:
            found.add(requirement)
            extras = [{"extra": extra} for extra in ("", *requirement.extras)]
            for inner in map(Requirement, requires(requirement.name) or []):
                if inner.marker is None or any(map(inner.marker.evaluate, extras)):
                    waiting.append(inner)
    return found


def test_every_import_is_a_dependency(needed):
    imported = set()
    for path in (path for package in OURS for path in (ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    names = {canonicalize_name(requirement.name) for requirement in needed}
    provided = {
        module
        for module, distributions in packages_distributions().items()
        if names & set(map(canonicalize_name, distributions))
    }
    assert imported - provided - {*OURS, *sys.stdlib_module_names} == set()


def test_every_dependency_is_pinned_within_its_range(needed):
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pins = [Requirement(line) for line in lines if line and not line.startswith("#")]
    versions = {canonicalize_name(pin.name): str(pin.specifier).removeprefix("==") for pin in pins}
    unmet = [
        str(requirement)
        for requirement in needed
        if (version := versions.get(canonicalize_name(requirement.name))) is None
        or version not in requirement.specifier
    ]
    assert unmet == []
