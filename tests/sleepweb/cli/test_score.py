import csv
import json
import subprocess
import sys

import pytest

from scoring.formats.simulate import as_table, simulate
from sleepweb.cli import main


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "table.csv"
    path.write_bytes(as_table(simulate(2, epoch_seconds=30)))
    return str(path)


def test_json_and_epochs_agree(table, tmp_path, capsys):
    out = tmp_path / "epochs.csv"
    options = ["--units", "actiwatch", "--timezone", "Europe/Lisbon", "--epochs", str(out)]
    assert main(["score", table, "--json", *options]) == 0
    result = json.loads(capsys.readouterr().out)
    rows = list(csv.DictReader(out.read_text().splitlines()))
    assert list(rows[0])[:6] == ["time", "activity", "worn", "rest", "sleep_period", "asleep"]
    assert {"bayes_factor", "alpha_minus_beta"} < set(rows[0])
    assert (len(rows), rows[0]["time"], rows[0]["asleep"]) == (
        5760,
        "2025-06-02T12:00:00+01:00",
        "",
    )
    asleep_minutes = sum(row["sleep_period"] == row["asleep"] == "1" for row in rows) / 2
    assert asleep_minutes == sum(
        r["total_sleep_minutes"] for r in result["nights"] + result["naps"]
    )
    assert result["summary"]["nights"] == 2


def test_a_parameter_reaches_the_engine(table, capsys):
    def waso(threshold):
        main(["score", table, "--json", "--units=actiwatch", f"--set=oakley.threshold={threshold}"])
        return json.loads(capsys.readouterr().out)["summary"]["all"]["waso_minutes"]["mean"]

    assert waso(20) > waso(80)


def test_a_protocol_is_taken_by_name_or_from_a_file_and_can_be_overridden(table, tmp_path, capsys):
    def used(*options):
        assert main(["score", table, "--json", *options]) == 0
        how = json.loads(capsys.readouterr().out)["scoring"]
        return how["protocol"], how["rules"]["naps"], how["protocol_changed"]

    own = tmp_path / "own.json"
    own.write_text('{"name": "Ward 4", "rules": {"naps": "none"}}', encoding="utf-8-sig")
    assert used() == ("standard", "all", False)
    assert used("--protocol", "children") == ("children", "confirmed", False)
    assert used("--protocol", str(own)) == ("Ward 4", "none", False)
    assert used("--protocol", str(own), "--set", "protocol.naps=all") == ("Ward 4", "all", True)


@pytest.mark.parametrize(
    ("protocol", "cause"),
    [("Patel", "Choose from: standard"), ("absent.json", "No such file"), (None, "not a protocol")],
)
def test_a_bad_protocol_gets_one_line(table, protocol, cause, capsys):
    assert main(["score", table, "--protocol", protocol or table]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


def test_the_table_says_when_too_few_nights_are_valid(table, capsys):
    assert main(["score", table]) == 0
    assert "Too little to report: only 2 nights are valid" in capsys.readouterr().out


def test_one_bad_file_does_not_stop_a_batch(table, tmp_path, capsys):
    assert main(["score", str(tmp_path / "absent.csv"), table]) == 1
    out, err = capsys.readouterr()
    assert "Mean of 2 valid" in out
    assert len(err.splitlines()) == 1


@pytest.mark.parametrize(
    "options", [["--rest-engine", "magic"], ["--set", "threshold"], ["--timezone", "Mars"]]
)
def test_bad_options_get_one_line(table, options, capsys):
    assert main(["score", table, *options]) == 1
    out, err = capsys.readouterr()
    assert (out, len(err.splitlines())) == ("", 1)


def test_a_flag_that_cannot_be_parsed_gets_one_line(table, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["score", table, "--units", "furlongs"])
    (line,) = capsys.readouterr().err.splitlines()
    assert "furlongs" in line


def test_epochs_never_overwrite_the_recording(table, capsys):
    assert main(["score", table, "--epochs", table]) == 1
    assert "would overwrite it" in capsys.readouterr().err


def test_scoring_does_not_load_django(table):
    code = "import sys, sleepweb.cli as c; sys.exit(c.main() or 'django' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code, "score", table]).returncode == 0
