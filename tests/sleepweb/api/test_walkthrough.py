"""The commands of docs/integrator/rest.md, run as they are written."""

import json
import os
import re
import subprocess
import sys

from pypdf import PdfReader

from harness import ROOT
from harness.servers import find_program
from harness.site import Site
from scoring.formats.simulate import as_table, simulate


def test_from_upload_to_pdf(tmp_path):
    find_program("curl")
    find_program("jq")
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
