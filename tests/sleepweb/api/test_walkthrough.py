"""The commands of docs/integrator/rest.md, run as they are written."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest
from pypdf import PdfReader

from harness import ROOT
from harness.site import Site
from scoring.formats.simulate import as_table, simulate

TOOLS_FOUND = all(map(shutil.which, ["curl", "jq"]))


@pytest.mark.skipif(not TOOLS_FOUND and not os.environ.get("CI"), reason="It needs curl and jq.")
def test_from_upload_to_pdf(tmp_path):
    blocks = re.findall(
        r"```sh\n(.*?)```", (ROOT / "docs/integrator/rest.md").read_text(), re.DOTALL
    )
    (tmp_path / "recording.csv").write_bytes(as_table(simulate(4)))
    command = tmp_path / "sleepweb"
    command.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m sleepweb.cli "$@"\n')
    command.chmod(0o755)
    with Site(tmp_path) as site:
        path = f"{tmp_path}{os.pathsep}{os.environ['PATH']}"
        env = site.env | {"SITE": site.url, "PATH": path, "PYTHONPATH": str(ROOT), "no_proxy": "*"}
        script = ["bash", "-euo", "pipefail", "-c", "".join(blocks)]
        subprocess.run(script, cwd=tmp_path, env=env, check=True, timeout=300)

    def read(name):
        return json.loads((tmp_path / name).read_text())

    text = "".join(page.extract_text() for page in PdfReader(tmp_path / "report.pdf").pages)
    assert "MRN-1001" in text and "Regular sleep." in text
    before, after = read("nights.json")["summary"], read("draft.json")["figures"]["summary"]
    assert after["valid_nights"] == before["valid_nights"] - 1 > 0
    resources = {e["resource"]["resourceType"]: e["resource"] for e in read("bundle.json")["entry"]}
    assert resources["DiagnosticReport"]["status"] == "final"
    assert [change["type"] for change in read("changes.json")["results"]] == ["diary"]
