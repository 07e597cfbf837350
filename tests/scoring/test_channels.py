"""Every heading of the vocabulary, in an epoch table, a raw table and an EDF. All simulated."""

import unicodedata
from dataclasses import fields, replace
from datetime import datetime, timedelta

import numpy as np
import pytest
from edfio import Edf, EdfAnnotation, EdfSignal

from scoring import channels, formats
from scoring.channels import CHANNELS, SIDE_CHANNELS
from scoring.formats.raw import text
from scoring.recording import Recording

START = datetime(2025, 3, 13, 23, 58)
RATE_HZ = 2
LEVELS, FLAG = [30.0] * 6, [0, 0, 1, 0, 0, 0]
LOST = "was left out"


def acceleration(n_epochs):
    t = np.arange(n_epochs * 10 * RATE_HZ)
    return {"x": 0.1 * np.sin(t), "y": 0.2 * np.cos(t), "z": 1 + 0.1 * np.sin(t / 3)}


def write_table(path, columns, step_seconds):
    lines = [",".join(["time", *columns])] + [
        ",".join([(START + timedelta(seconds=n * step_seconds)).isoformat(), *map(str, cells)])
        for n, cells in enumerate(zip(*columns.values(), strict=True))
    ]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return formats.read(path)


def epoch_table(path, columns):
    return write_table(path, {"activity": range(len(next(iter(columns.values()))))} | columns, 10)


def raw_table(path, columns):
    """Each value is one epoch's."""
    repeated = {name: np.repeat(values, 10 * RATE_HZ) for name, values in columns.items()}
    return sampled_table(path, repeated)


def sampled_table(path, columns):
    """Each value is one row's."""
    n_epochs = len(next(iter(columns.values()))) // (10 * RATE_HZ)
    return write_table(path, acceleration(n_epochs) | columns, 1 / RATE_HZ)


def edf_signal(heading, values, rate_hz=1):
    """A label is 16 characters of ASCII, and the unit has a field of its own."""
    plain = unicodedata.normalize("NFD", heading).encode("ascii", "ignore").decode()
    label, _, unit = plain.removesuffix(")").partition(" (")
    return EdfSignal(
        np.repeat(values, round(10 * rate_hz) or 1).astype(float),
        rate_hz,
        label=label[:16].strip(),
        physical_dimension=unit[:8],
        physical_range=(-5000, 5000) if max(values) > 400 else (-400, 400),
    )


def write_edf(path, signals, n_epochs, **more):
    axes = [
        EdfSignal(values, RATE_HZ, label=axis, physical_dimension="g")
        for axis, values in acceleration(n_epochs).items()
    ]
    Edf(axes + signals, **more).write(path)
    return formats.read(path)


def edf(path, columns):
    signals = [edf_signal(*column) for column in columns.items()]
    return write_edf(path, signals, len(next(iter(columns.values()))))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "upload"


every_kind_of_file = pytest.mark.parametrize("read", [epoch_table, raw_table, edf])


def warns(recording, words):
    return any(words in warning for warning in recording.warnings)


def test_every_series_of_a_recording_is_declared():
    series = {f.name for f in fields(Recording) if "ndarray" in str(f.type).lower()}
    assert series - {"measures"} == {channel.recording_field for channel in CHANNELS}


@every_kind_of_file
@pytest.mark.parametrize("channel", SIDE_CHANNELS, ids=lambda channel: channel.name)
def test_every_heading_is_understood(path, read, channel):
    expected = FLAG if channel.is_flag else LEVELS
    for heading in channel.all_headings:
        written = [1 - v for v in expected] if heading in channel.opposite_headings else expected
        found = getattr(read(path, {heading.title(): written}), channel.recording_field)
        assert found is not None, heading
        np.testing.assert_allclose(found, expected, atol=0.02, err_msg=heading)


def test_every_heading_of_activity_is_understood_alike(path):
    unclear = [f"{heading} (mg)" for heading in channels.HEADINGS_OF_UNCLEAR_UNITS]
    values = [5, 10, 0, 20, 40, 80]
    for heading in (*channels.ACTIVITY.headings, *channels.UNITS_BY_HEADING, *unclear):
        table = write_table(path, {heading: values}, 10)
        Edf([edf_signal(heading, values, 0.1)], data_record_duration=10).write(path)
        signals = formats.read(path)
        assert signals.units == table.units, heading
        for found in (table, signals):
            np.testing.assert_allclose(found.activity, values, atol=0.02, err_msg=heading)


@every_kind_of_file
@pytest.mark.parametrize(
    ("heading", "written", "field", "expected"),
    [
        ("Temp (°F)", 50, "temperature_c", 10),
        ("temp_f", 50, "temperature_c", 10),
        ("temperature", 86, "temperature_c", 30),
        ("Temp (degC)", 30, "temperature_c", 30),
        ("Temp (skin)", 30, "temperature_c", 30),
        ("Temp (K)", 303.15, "temperature_c", 30),
        ("light_lx", 30, "light_lux", 30),
        ("Light (klx)", 0.3, "light_lux", 300),
        ("Light (fc)", 10, "light_lux", 107.64),
    ],
)
def test_units_are_converted(path, read, heading, written, field, expected):
    found = read(path, {heading: [written] * 6})
    np.testing.assert_allclose(getattr(found, field), expected, rtol=0.03)


@every_kind_of_file
@pytest.mark.parametrize(
    ("heading", "written"), [("Light (uW/cm2)", 30), ("Temp (mV)", 30), ("temperature", 3300)]
)
def test_other_units_are_left_out_with_a_warning(path, read, heading, written):
    found = read(path, {heading: [written] * 6})
    assert (found.light_lux, found.temperature_c) == (None, None)
    assert warns(found, LOST)


@every_kind_of_file
def test_the_better_of_two_columns_is_read(path, read):
    columns = {"Light (uW/cm2)": 1, "lux": 30, "device temp": 22, "skin temp": 30}
    found = read(path, {heading: [value] * 6 for heading, value in columns.items()})
    np.testing.assert_allclose([found.light_lux, found.temperature_c], 30, atol=0.02)
    assert not warns(found, LOST)


@pytest.mark.parametrize("chunk_bytes", [2001, 1 << 20])
@pytest.mark.parametrize(("yes", "no"), [("1", ""), ("1", "0"), ("TRUE", "FALSE"), ("yes", "NA")])
@pytest.mark.parametrize("rows", [[650], [3, 4], [41, 7700], [20, 400, 401, 990]])
def test_sparse_markers_in_a_raw_table(path, monkeypatch, chunk_bytes, yes, no, rows):
    monkeypatch.setattr(text, "_CHUNK_BYTES", chunk_bytes)
    n_rows = (rows[-1] // 20 + 3) * 20
    found = sampled_table(path, {"marker": [yes if n in rows else no for n in range(n_rows)]})
    assert np.flatnonzero(found.marker).tolist() == sorted({row // 20 for row in rows})
    assert len(found) == len(found.signals[0].load()) / 20 == n_rows / 20


def test_side_channels_that_are_written_once_a_minute(path):
    def minutely(values):
        return [cell for value in values for cell in [value, *[""] * 119]]

    found = sampled_table(path, {"lux": minutely([30] * 4), "worn": minutely([1, 0, 1, 1])})
    np.testing.assert_allclose(found.light_lux, 30)
    assert np.flatnonzero(found.off_wrist).tolist() == list(range(6, 12))


def test_a_lone_reading_is_left_out_with_a_warning(path):
    found = sampled_table(path, {"temperature": [30, *[""] * 119]})
    assert found.temperature_c is None
    assert warns(found, "temperature readings are too few")


def test_text_in_a_side_channel_is_reported(path):
    found = sampled_table(
        path, {"light": ["ERR", *[30] * 119], "event": ["lights off", *[""] * 119]}
    )
    np.testing.assert_allclose(found.light_lux, 30)
    assert warns(found, "'light' holds text")
    assert warns(found, "'event' holds text")


@pytest.mark.parametrize("dark_rows", [20, 400])
@pytest.mark.parametrize("bright", ['"1,500.5"', '"1.500,5"'])
def test_light_with_a_thousands_mark(path, dark_rows, bright):
    found = sampled_table(path, {"light": [2] * dark_rows + [bright] * 100})
    assert (found.light_lux[0], found.light_lux[-1]) == (2, 1500.5)
    assert not warns(found, "holds text")


def test_text_far_down_a_side_channel_is_reported(path):
    assert warns(sampled_table(path, {"light": [2] * 399 + ["ERR"]}), "'light' holds text")


def test_an_edf_signal_that_is_always_set_does_not_hide_its_annotations(path):
    press = EdfAnnotation(42, None, "Button")
    found = write_edf(path, [edf_signal("Event marker", [900] * 40)], 40, annotations=[press])
    assert np.flatnonzero(found.marker).tolist() == [4]
    assert warns(found, "nearly always set")


def test_each_channel_is_regrouped_by_its_rule():
    values, flags = np.array([1, np.nan, 2, 4]), np.array([True, False, False, False])
    given = {c.recording_field: flags if c.is_flag else values for c in CHANNELS}
    recording = Recording(START, 30, **given)
    minutes = recording.resampled(60)
    np.testing.assert_equal(minutes.activity, [np.nan, 6])
    np.testing.assert_equal(replace(recording, units="mg").resampled(60).activity, [np.nan, 3])
    np.testing.assert_equal([minutes.light_lux, minutes.temperature_c], [[1, 3]] * 2)
    for flag in (minutes.marker, minutes.off_wrist, minutes.vendor_rest):
        assert flag.tolist() == [True, False]
    assert minutes.vendor_asleep is None
