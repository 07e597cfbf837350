"""The package, installed away from the checkout."""

import shlex
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from harness import ROOT

# No download: the dependencies come from this environment, and test_requirements.py checks them.
OFFLINE = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation"]


@pytest.fixture(scope="session")
def dockerfile():
    """The instructions of each stage, as (keyword, arguments)."""
    stages = []
    for line in (ROOT / "Dockerfile").read_text().replace("\\\n", " ").splitlines():
        if line.strip() and not line.startswith("#"):
            keyword, arguments = line.split(maxsplit=1)
            if keyword == "FROM":
                stages.append([])
            stages[-1].append((keyword, arguments))
    return stages


@pytest.fixture(scope="session")
def install(tmp_path_factory):
    """`install(what)` pip-installs into a new environment, and returns its `sleepweb` command."""

    def into_new_environment(what):
        prefix = tmp_path_factory.mktemp("environment")
        venv.create(prefix, symlinks=True)
        packages = Path(sysconfig.get_path("purelib", "venv", {"base": prefix}))
        (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
        pip = [prefix / "bin" / "python", "-m", "pip", "install", *OFFLINE, "--no-compile"]
        subprocess.run([*pip, "--ignore-installed", what], cwd=prefix, check=True)
        return str(prefix / "bin" / "sleepweb")

    return into_new_environment


@pytest.fixture(scope="session")
def source(dockerfile, tmp_path_factory):
    """What the Dockerfile copies, and nothing else."""
    source = tmp_path_factory.mktemp("source")
    for keyword, arguments in dockerfile[0]:
        if keyword == "COPY":
            name, target = shlex.split(arguments)
            if (ROOT / name).is_dir():
                junk = shutil.ignore_patterns("__pycache__")
                shutil.copytree(ROOT / name, source / target, ignore=junk)
            else:
                shutil.copy(ROOT / name, source / target)
    return source


@pytest.fixture(scope="session")
def wheel(source, tmp_path_factory):
    out = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", out, source]
    subprocess.run(build, check=True)
    (built,) = out.iterdir()
    return built


@pytest.fixture(scope="session")
def command_from_wheel(install, wheel):
    return install(wheel)
