import csv
import gzip
import io
import re
from datetime import datetime, timedelta

import numpy as np
import pytest

from harness.realdata import device_facts, real
from scoring import formats
from scoring.numerics.arrays import runs
from tests.needs import each_device_file
from tests.scoring.formats.tables import as_csv, as_xlsx, warned

FACTS = ("format", "start", "epoch_seconds", "n_epochs", "n_missing")
CHANNELS = {
    "light_lux": ("light", "Light", "LIGHT", "lux", "Lux", "White Light", "Lumière blanche"),
    "temperature_c": ("temperature", "TEMPERATURE"),
    "marker": ("marker", "EVENT", "Evento"),
    "off_wrist": ("off_wrist", "offWrist"),
}


def device(name):
    return formats.read(real(f"devices/{name}"))


@each_device_file("n_epochs")
def test_every_epoch_file_reads_to_its_known_values(name):
    expected, recording = device_facts()[name], device(name)
    found = (recording.format, recording.start.isoformat(), recording.epoch_seconds)
    found += (len(recording), np.isnan(recording.activity).sum())
    assert found == tuple(expected[fact] for fact in FACTS)
    assert np.nansum(recording.activity) == pytest.approx(expected["activity_sum"])
    np.testing.assert_allclose(recording.activity[:10], np.array(expected["first_values"], float))
    if recording.format == "bba_timeseries":
        assert recording.light_lux is None
        return
    for field, columns in CHANNELS.items():
        for column in set(columns) & set(expected.get("other_channels", ())):
            total = next(iter(expected["other_channels"][column].values()))
            assert np.nansum(getattr(recording, field)) == pytest.approx(total), column


def rest_times(recording):
    epoch = timedelta(seconds=recording.epoch_seconds)
    spans = runs(recording.vendor_rest)
    return [tuple((recording.start + n * epoch).isoformat() for n in span) for span in spans]


@pytest.mark.realdata
def test_actiware_keeps_its_intervals_scores_and_zone():
    name = "actiware_csv/de_30s_spectrum_pro_offwrist.csv"
    recording, vendor = device(name), device_facts()[name]["vendor"]
    assert rest_times(recording)[:3] == [
        (night["rest_start"], night["rest_end"]) for night in vendor["nights"][:3]
    ]
    assert np.nansum(recording.vendor_asleep) == vendor["n_sleep"]
    assert np.isnan(recording.vendor_asleep).sum() == vendor["n_unscored"]
    assert (recording.utc_offset_seconds, recording.subject) == (3600, "TEST_SAMPLE_GER")


@pytest.mark.realdata
@pytest.mark.parametrize("name", ["en_gb_30s_actiwatch2", "fr_60s_actiwatch2"])
def test_actiware_without_its_status_column_takes_rest_from_the_statistics(read, name):
    path = real(f"devices/actiware_csv/{name}.csv")
    text = re.sub(
        '"(Interval Status|Statut de l.intervalle)",', '"Other",', path.read_text("utf-8")
    )
    np.testing.assert_array_equal(read(text).vendor_rest, formats.read(path).vendor_rest)


@pytest.mark.realdata
@pytest.mark.parametrize(
    "name",
    [
        "en_gb_30s_actiwatch2",
        "fr_60s_actiwatch2",
        "de_30s_spectrum_pro_offwrist",
        "nl_15s_spectrum_plus_truncated",
    ],
)
def test_actiware_settings_other_than_the_defaults_are_warned_of(read, name):
    lines = real(f"devices/actiware_csv/{name}.csv").read_text("utf-8").splitlines(keepends=True)
    text = "".join(lines[:1100])
    assert not warned(read(text, date_order="dmy"), "Actiware ")
    other = re.sub(r'(?i)"?10"?(,"?minute)', r"5\1", re.sub(r'"40([.,]00")', r'"20\1', text))
    recording = read(other, date_order="dmy")
    assert warned(recording, "threshold of 20,") and warned(recording, "10 immobile minutes")


@pytest.mark.realdata
def test_agd_keeps_the_sleep_periods_of_actilife():
    name = "agd/wgt3xbt_60s_7d_sleep_scored_nonwear.agd"
    periods = device_facts()[name]["vendor"]["periods"]
    assert rest_times(device(name)) == [(p["in_bed"], p["out_bed"]) for p in periods]


@pytest.mark.realdata
def test_waist_and_low_frequency_filter_are_warned_of():
    recording = device("agd/wgt3xbt_10s_fr_lfe_waist.agd")
    assert warned(recording, "not on the wrist") and warned(recording, "low-frequency")
    assert device("agd/actisleep_10s_wrist.agd").warnings == ()


@pytest.mark.realdata
def test_condor_states_count_only_in_a_scored_file():
    scored = device("condor/acttrust1_60s_1d_states.txt")
    assert (scored.vendor_rest.sum(), np.nansum(scored.vendor_asleep)) == (456 + 82, 456)
    assert scored.measures["zcm"].sum() == 71752
    unscored = device("condor/acttrust1_60s_4d.txt")
    assert unscored.vendor_rest is unscored.vendor_asleep is unscored.off_wrist is None


@pytest.mark.realdata
def test_actilife_sleep_export_keeps_its_verdict():
    path = real("devices/actilife_csv/gt3xplus_60s_sadeh.csv")
    verdicts = [line.endswith("S") for line in path.read_text().splitlines()[1:]]
    np.testing.assert_array_equal(formats.read(path).vendor_asleep, verdicts)


def _typed(cell):
    """What a British spreadsheet makes of a cell."""
    for spelling in ("%d/%m/%Y %H:%M:%S", "%d/%m/%Y", "%H:%M:%S"):
        if re.fullmatch(re.sub("%.", r"\\d{2,}", spelling), cell):
            value = datetime.strptime(cell, spelling)
            return value if "%Y" in spelling else value.time()
    return float(cell) if re.fullmatch(r"\d+(\.\d+)?", cell) else cell


def _padded_american(rows):
    def spelt(cell):
        cell = re.sub(
            r"^(\d\d)/(\d\d)/\d\d(\d\d)", lambda d: f"{int(d[2])}/{int(d[1])}/{d[3]}", cell
        )
        return re.sub(r"^([\d/ ]*\d\d:\d\d):\d\d$", r"\1", cell)

    return as_csv([[spelt(cell) for cell in row] + [""] * (30 - len(row)) for row in rows])


RESAVES = {
    "american with no seconds": _padded_american,
    "semicolons and decimal commas": lambda rows: as_csv(
        [[re.sub(r"^(\d+)\.(\d+)$", r"\1,\2", cell) for cell in row] for row in rows], ";"
    ).encode("cp1252"),
    "unicode text": lambda rows: as_csv(rows, "\t").encode("utf-16"),
    "one column": lambda rows: as_csv([[as_csv([row], line_end=""), "", ""] for row in rows], ";"),
    "xlsx": lambda rows: as_xlsx([[_typed(cell) for cell in row] for row in rows]),
}


@pytest.mark.realdata
@pytest.mark.parametrize("resave", RESAVES)
@pytest.mark.parametrize(
    ("name", "separator", "n_lines"),
    [
        ("actiware_csv/en_gb_30s_actiwatch2.csv", ",", 2000),
        ("condor/acttrust1_60s_4d.txt", ";", 950),
        ("actilife_csv/mode61_5s_no_column_names.csv", ",", 200),
        ("actilife_csv/link_1s_datatable.csv", ",", 200),
        ("awd/awlplus_60s_ampm.AWD", ",", 200),
        ("daqtix/daqtometer_1s_12h.csv", ",", 200),
    ],
)
def test_vendor_file_saved_again_by_a_spreadsheet(read, name, separator, n_lines, resave):
    lines = real(f"devices/{name}").read_text(encoding="utf-8-sig").splitlines()[:n_lines]
    text = "\n".join(lines).replace("1918", "2018") + "\n"
    original = read(text)
    again = read(RESAVES[resave](list(csv.reader(io.StringIO(text), delimiter=separator))))
    for fact in ("format", "start", "epoch_seconds", "units", "utc_offset_seconds"):
        assert getattr(again, fact) == getattr(original, fact), fact
    for channel in ("activity", "light_lux", "marker", "vendor_rest", "vendor_asleep"):
        np.testing.assert_array_equal(getattr(again, channel), getattr(original, channel))


@pytest.mark.realdata
@pytest.mark.parametrize(
    ("name", "keep_bytes"),
    [
        ("actiware_csv/en_gb_30s_actiwatch2.csv", 200_011),
        ("condor/acttrust1_60s_4d.txt", 200_011),
        ("agd/actisleep_10s_wrist.agd", 200_011),
        ("motionwatch_mtn/mw8_5s_light.mtn", 9_001),
        ("bba_timeseries/sample-timeSeries.csv.gz", 20_000),
    ],
)
def test_truncated_file_gives_its_whole_records(read, name, keep_bytes):
    cut = read(real(f"devices/{name}").read_bytes()[:keep_bytes])
    assert len(cut) > 1000 and warned(cut, "cut short")
    np.testing.assert_array_equal(cut.activity, device(name).activity[: len(cut)])


@pytest.mark.realdata
def test_signals_of_a_wrapped_raw_file_load_after_reading(read):
    path = real("devices/gt3x/link_90hz.gt3x")
    signal = read(gzip.compress(path.read_bytes())).signals[0]
    np.testing.assert_array_equal(signal.load(), formats.read(path).signals[0].load())
