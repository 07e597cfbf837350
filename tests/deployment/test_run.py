"""The `run` script, on a copy that has nothing to download."""

import shutil
import subprocess

from harness import ROOT


def test_run_installs_when_stale_and_keeps_standard_output_for_the_command(tmp_path):
    checkout = tmp_path / "a checkout"
    (checkout / "sleepweb").mkdir(parents=True)
    (checkout / "sleepweb" / "cli.py").write_text(
        "import os, sys; print(os.getcwd(), sys.argv[1:])"
    )
    (checkout / "sleepweb" / "__init__.py").touch()
    requirements = checkout / "requirements.txt"
    requirements.write_text("pip\n")
    shutil.copy(ROOT / "run", checkout)

    def run(*arguments):
        command = [checkout / "run", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    first, second = run(), run("score", "a file")
    assert first.stdout == f"{tmp_path} ['serve']\n" and "Installing" in first.stderr
    assert (second.stdout, second.stderr) == (f"{tmp_path} ['score', 'a file']\n", "")

    requirements.write_text("./no-such-folder\n")
    failures = [run(), run()]
    assert all(failure.returncode and not failure.stdout for failure in failures)
