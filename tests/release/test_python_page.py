"""docs/integrator/python.md lists the names that a program should use."""

import re
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import pytest

from scoring.formats.simulate import as_table, simulate
from scoring.moved.names import MODULES

PAGE = (Path(__file__).parents[2] / "docs/integrator/python.md").read_text()
LISTED = {
    module: re.findall(r"`(\w+)`", names)
    for module, names in re.findall(r"(?m)^\| `([\w.]+)` \|(.*?)\|", PAGE)
}
# As the first release's docs and packaging spelt them.
OFFERED = [
    "scoring.formats:read",
    "scoring.pipeline:score",
    "scoring.settings:Settings",
    "scoring.study:Study",
    "scoring.wear:worn",
    "scoring.engines.base:RestEngine",
    "scoring.engines.base:SleepEngine",
    "scoring.engines.autoregressive:ENGINE",
    "scoring.engines.autoregressive:cloud",
    "scoring.engines.autoregressive:fit",
    "scoring.engines.mixture.diagnostics:parameters_over_time",
    "scoring.engines.mixture.diagnostics:window_fit",
    "scoring.engines.mixture.diagnostics:model_check",
    "sleepweb.cli:main",
    "sleepweb.wsgi:application",
    "sleepweb.celery:app",
]


@pytest.mark.parametrize("module", LISTED)
def test_listed_names_import_and_are_not_old_ones(module):
    assert module not in MODULES
    assert set(LISTED[module]) - set(dir(import_module(module))) == set()


@pytest.mark.parametrize("name", OFFERED)
def test_what_a_release_offered_is_listed(name):
    offered = resolve_name(name)
    assert any(
        resolve_name(f"{module}:{listed}") is offered
        for module, names in LISTED.items()
        for listed in names
    )


def test_the_example_prints_each_nights_sleep(tmp_path, monkeypatch, capsys):
    (tmp_path / "watch.csv").write_bytes(as_table(simulate(2)))
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], {})
    minutes = [float(number) for number in re.findall(r"[\d.]+", capsys.readouterr().out)]
    assert minutes == pytest.approx([450, 450], abs=45)  # of 480 simulated in bed
