import json

import pytest

from harness.realdata import device_facts, real
from sleepweb.cli import main
from tests.needs import each_device_file

FIGURES = {"epoch_seconds", "n_epochs", "n_missing", "activity_sum", "sample_rate_hz", "n_samples"}
UNSCORABLE = {
    "geneactiv_bin/50hz_3pages.bin": "too short",
    "shimmer/consensys_imu_comma.csv": "too short",
    "shimmer/consensys_exg_tab.csv": "no activity channel",
    "edf/psg_5min_respiration.edf": "no activity channel",
}
OFF_EVERY_NIGHT = {"agd/wgt3xbt_10s_fr_lfe_waist.agd", "condor/actlumus_10s_7d.txt"}


@each_device_file("start")
def test_every_real_recording_reads_to_its_values_and_scores_or_says_why_not(name, capsys):
    path, expected = str(real(f"devices/{name}")), device_facts()[name]
    assert main(["inspect", path]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["format"], facts["start"]) == (expected["format"], expected["start"].rstrip("Z"))
    for figure in (FIGURES | {"mean_g"}) & set(expected):
        assert facts[figure] == pytest.approx(expected[figure], abs=2e-5), figure

    status, printed = main(["score", path, "--json"]), capsys.readouterr()
    if name in UNSCORABLE:
        assert status == 1 and UNSCORABLE[name] in printed.err
        return
    assert status == 0
    result = json.loads(printed.out)
    if expected.get("n_epochs", 0) * expected.get("epoch_seconds", 0) >= 2 * 86_400:
        assert bool(result["nights"]) == (name not in OFF_EVERY_NIGHT)


def test_rows_are_counted_as_written_and_again_after_repairs(tmp_path, capsys):
    path = tmp_path / "table.csv"
    rows = [f"2024-03-04 10:0{minute},5\n" for minute in (0, 1, 1, 2, 3, 7, 8)]
    path.write_text("time,activity\n" + "".join(rows))
    assert main(["inspect", str(path)]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["n_epochs"], facts["n_missing"], facts["activity_sum"]) == (7, 0, 35)
    assert (facts["n_epochs_after_repairs"], facts["n_missing_after_repairs"]) == (9, 3)


def test_an_ambiguity_names_the_flag_that_settles_it(tmp_path, capsys):
    path = tmp_path / "table.csv"
    path.write_text("time,activity\n04/03/2024 10:00,5\n04/03/2024 10:01,\n04/03/2024 10:02,7\n")
    for command in ("inspect", "score"):
        assert main([command, str(path)]) == 1
        (message,) = capsys.readouterr().err.splitlines()
        assert "--date-order" in message

    assert main(["inspect", str(path), "--date-order", "dmy"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["start"], facts["epoch_seconds"]) == ("2024-03-04T10:00:00", 60)
    assert (facts["n_epochs"], facts["n_missing"], facts["activity_sum"]) == (3, 1, 12)
