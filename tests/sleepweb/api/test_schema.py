"""The OpenAPI schema, and schemathesis against a site that is started for it.

For a longer search: SCHEMATHESIS_EXAMPLES=200 SCHEMATHESIS_SEED=2 ./run test -k schemathesis
"""

import json
import os
import re
import subprocess
import sys
from urllib.request import urlopen

import pytest
from drf_spectacular.validation import validate_schema

from harness.site import Site
from tests import world

CHECKS = (
    "not_a_server_error,status_code_conformance,content_type_conformance,"
    "response_schema_conformance,response_headers_conformance,ignored_auth"
)


@pytest.fixture
def schema(client, db):
    return client.get(f"{world.API}schema/").json()


def test_the_schema_is_valid_and_describes_every_route(schema):
    validate_schema(schema)
    served = {re.sub("<[^>]+>", "N", r) for r in world.routes() if r.startswith(world.API)}
    described = {re.sub("{[^}]+}", "N", path) for path in schema["paths"]}
    assert served ^ described == {f"{world.API}schema/"}
    for path, operations in schema["paths"].items():
        for operation in operations.values():
            assert operation.get("summary") and operation["security"] == [{"token": []}], path
            answers = {s: a for s, a in operation["responses"].items() if s.startswith("2")}
            assert answers and all("content" in answers[s] for s in answers.keys() - {"204"}), path


def configuration(schema, ids):
    """Real ids in every path, and often in the rest: made-up ones get no further than a 404."""
    likely = {
        "patient": [ids["patients"]],
        "reference": ids["nights"],
        "timezone": ["Europe/London", "Pacific/Chatham"],
        "type": ["bed", "up", "meal"],
        "start": [moment for _, moment in world.EVENTS[:3]],
        "end": [moment for _, moment in world.EVENTS[1:4]],
        "at": ["2025-06-03T03:00:00Z"],
        "time": [moment for _, moment in world.EVENTS],
    }
    lines = ["[parameters]"]
    lines += [f'"body.{name}" = {{dictionary = "{name}", probability = 0.7}}' for name in likely]
    lines += ['"query.patient" = {dictionary = "patient", probability = 0.7}']
    for name, values in likely.items():
        lines += [f"[dictionaries.{name}]", f"values = {json.dumps(values)}"]
    for path in schema["paths"]:
        lines += ["[[operations]]", f'include-path = "{path}"', "[operations.parameters]"]
        for word, name in re.findall(r"(\w+)/{(\w+)}", path):
            # Schemathesis learns identifiers from the answers, so an erasure does go through.
            real = ids["spare_patient" if "erase" in path else word]
            real = ids["nights"][0] if path.endswith("/sensors/") else real
            lines.append(f'"path.{name}" = {json.dumps(real)}')
    return "\n".join(lines)


def test_schemathesis_finds_no_failure_or_mismatch(tmp_path):
    with Site(tmp_path) as site:
        ids, account = world.furnish_site(site)
        url = f"{site.url}{world.API}schema/"
        with urlopen(url) as answer:
            (tmp_path / "schemathesis.toml").write_text(configuration(json.load(answer), ids))
        examples = os.environ.get("SCHEMATHESIS_EXAMPLES")
        options = {
            "--header": f"Authorization: Bearer {account['token']}",
            "--checks": CHECKS,
            "--seed": os.environ.get("SCHEMATHESIS_SEED", "1"),
            "--max-examples": examples or "10",
            "--phases": "coverage,fuzzing" if examples else "fuzzing",
            "--generation-database": "none",
            "--suppress-health-check": "all",
            "--request-timeout": "120",
        }
        command = [sys.executable, "-m", "schemathesis.cli", "run", url, "--no-shrink"]
        command += [word for option in options.items() for word in option]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=3600)
    print(run.stdout, run.stderr, site.log.read_text())
    assert run.returncode == 0
    unreached = re.search(r"Missing test data: (\d+)", run.stdout)
    assert not unreached or int(unreached[1]) <= 6  # Such as a delete, once it has worked.
    assert int(re.search(r"(\d+) generated", run.stdout)[1]) > 300
    assert " ERROR " not in site.log.read_text()
