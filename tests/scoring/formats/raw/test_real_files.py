import json
from datetime import datetime

import numpy as np
import pytest

from harness.realdata import real
from scoring import formats
from scoring.formats import raw


def entries():
    return json.loads(real("devices/expected.json").read_text())


@pytest.mark.realdata
@pytest.mark.parametrize("format", sorted(set(raw.FORMATS) - {"signal_table", "geneactiv_raw_csv"}))
def test_the_recording_starts_and_loads_as_the_file_does(format):
    files = [entry for entry in entries() if entry["format"] == format]
    assert files
    for entry in files:
        path = real(f"devices/{entry['file']}")
        recording, start = formats.read(path), datetime.fromisoformat(entry["start"].rstrip("Z"))
        assert abs((recording.start - start).total_seconds()) < 60
        if format == "edf":
            for signal in recording.signals:
                theirs, values = entry["other_channels"][signal.label], signal.load()
                assert (signal.rate_hz, len(values)) == (theirs["rate_hz"], theirs["n"])
                assert values.mean() == pytest.approx(theirs["mean"], rel=1e-4)


@pytest.mark.realdata
def test_leaves_epoch_files_to_their_own_readers():
    others = [entry["file"] for entry in entries() if entry["format"] not in raw.FORMATS]
    assert [name for name in others if raw.detect(real(f"devices/{name}"))] == []


@pytest.mark.realdata
def test_idle_sleep_gives_the_counts_of_actilifes_export_but_no_samples():
    ours = formats.read(real("devices/gt3x/link_100hz_idle_sleep.gt3x"))
    theirs = formats.read(real("devices/actilife_raw_csv/link_100hz_idle_sleep.csv.gz"))
    np.testing.assert_allclose(ours.activity, theirs.activity, atol=3)
    assert np.isfinite(ours.signals[0].load()).sum() == 33_000
    assert np.nansum(ours.measures["idle_seconds"]) == pytest.approx(1822, abs=1)


@pytest.mark.realdata
def test_keeps_what_the_device_knew():
    watch = formats.read(real("devices/geneactiv_bin/100hz_start_time_zero.bin"))
    assert (watch.placement, watch.serial, watch.utc_offset_seconds) == (
        "left wrist",
        "011073",
        3600,
    )
    assert watch.light_lux.mean() == pytest.approx(46.6, abs=0.5)
    assert 20 < watch.temperature_c.mean() < 30
    assert watch.marker.any()


@pytest.mark.realdata
def test_a_serial_in_place_of_a_name_is_no_subject():
    assert formats.read(real("devices/gt3x/gt3xplus_30hz_old_format.gt3x")).subject == ""


@pytest.mark.realdata
def test_follows_an_axivitys_true_rate():
    signal = formats.read(real("devices/axivity_cwa/ax3_200hz.cwa")).signals[0]
    assert np.isfinite(signal.load()).sum() / 200 == pytest.approx(58_800 / 197.24, abs=0.05)


@pytest.mark.realdata
@pytest.mark.parametrize("name", ["link_90hz", "wgt3xbt_30hz_12bit"])
def test_a_gt3x_that_has_lost_its_end_gives_its_whole_records(name, tmp_path):
    whole, cut = real(f"devices/gt3x/{name}.gt3x"), tmp_path / "cut"
    cut.write_bytes(whole.read_bytes()[: whole.stat().st_size * 3 // 4])
    part, expected = raw.read(cut, raw.detect(cut)), raw.read(whole, "gt3x")
    assert len(part) > len(expected) / 2
    np.testing.assert_array_equal(part.activity[:-1], expected.activity[: len(part) - 1])
    assert part.utc_offset_seconds == expected.utc_offset_seconds
    assert any("cut short" in warning for warning in part.warnings)
