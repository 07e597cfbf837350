"""The comparisons with a release notice each kind of break, and allow what is only added."""

import json
from copy import deepcopy
from pathlib import Path

import pytest

from tests.release import answers, commands, http_interface, python_names

V1 = Path(__file__).parent / "v1"
SCHEMA = json.loads((V1 / "openapi.json").read_text())
FLAGS = json.loads((V1 / "commands.json").read_text())
GONE = object()
EDIT = "#/components/schemas/EditRequest"
PATIENT = "#/components/schemas/Patient"


def changed(original, path, value):
    copy = part = deepcopy(original)
    for key in path[:-1]:
        part = part[key]
    if value is GONE:
        del part[path[-1]]
    else:
        part[path[-1]] = value
    return copy


@pytest.mark.parametrize(
    ("current", "losses"),
    [
        ({"nights": [{"waso": 12.5, "valid": True, "added": 1}], "added": 1}, 0),
        ({"nights": [{"waso": 12.51, "valid": True}]}, 1),
        ({"nights": [{"waso": None, "valid": 1}]}, 2),
        ({"nights": [{"valid": True}]}, 1),
        ({"nights": []}, 1),
    ],
)
def test_answers(current, losses):
    released = {"nights": [{"waso": 12.5, "valid": True}]}
    assert len(list(answers.find_losses(released, current))) == losses


@pytest.mark.parametrize(
    ("current", "cause"),
    [
        ("(a, b=1, new=None, *, c, other=2)", None),
        ("(a, b=1, c=None)", None),
        ("(a, renamed=1, *, c)", "b is gone"),
        ("(a, new=None, b=1, *, c)", "b has moved"),
        ("(a, *, b=1, c)", "b is passed in another way"),
        ("(a, b, *, c)", "b has lost its default"),
        ("(a, b=2, *, c)", "b has another default"),
        ("(a, b=1, *, c, new)", "new is new and required"),
    ],
)
def test_signatures(current, cause):
    found = list(python_names.compare_signatures("(a, b=1, *, c)", current))
    assert found == ([cause] if cause else [])


@pytest.mark.parametrize(
    "line",
    ["Nothing", "Study.nothing", "Study.day_type", "Study.day_type(self)", "Study: mapping of str"],
)
def test_python_names(line):
    assert len(list(python_names.find_losses("scoring.study", ["Study.nights", line]))) == 1


@pytest.mark.parametrize(
    ("path", "value", "breaks"),
    [
        (["sleepweb score --new"], {"required": False}, False),
        (["sleepweb new --port"], {"required": True}, False),
        (["sleepweb adduser --role", "required"], False, False),
        (["sleepweb score --new"], {"required": True}, True),
        (["sleepweb score --json"], GONE, True),
        (["sleepweb serve --port", "default"], 8080, True),
        (["sleepweb serve --port", "required"], True, True),
        (["sleepweb serve --host", "choices"], ["localhost"], True),
        (["sleepweb adduser --role", "choices"], ["admin"], True),
    ],
)
def test_flags(path, value, breaks):
    assert any(commands.find_losses(FLAGS, changed(FLAGS, path, value))) == breaks


@pytest.mark.parametrize(
    ("path", "value", "breaks"),
    [
        ([EDIT, "properties", "new"], {"type": "string"}, False),
        ([EDIT, "properties", "reason", "maxLength"], 4000, False),
        (["GET /api/v1/patients/"], GONE, True),
        (["GET /api/v1/patients/", "parameters"], [], True),
        (["GET /api/v1/patients/", "responses", "200"], GONE, True),
        ([EDIT, "required"], ["kind", "reason"], True),
        ([EDIT, "properties", "kind", "enum"], ["exclude"], True),
        ([EDIT, "properties", "reason", "maxLength"], 100, True),
        ([PATIENT, "properties", "name"], GONE, True),
        ([PATIENT, "properties", "id", "type"], "string", True),
        ([PATIENT, "properties", "id", "nullable"], True, True),
        ([PATIENT, "required"], [], True),
    ],
)
def test_schemas(path, value, breaks):
    assert any(http_interface.find_losses(SCHEMA, changed(SCHEMA, path, value))) == breaks
