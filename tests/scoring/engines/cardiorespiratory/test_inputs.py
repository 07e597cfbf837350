import numpy as np
import pytest

from harness.realdata import real
from scoring import formats
from scoring.engines.bed.accelerometers import accelerometers
from scoring.engines.cardiorespiratory import heart, spectra
from scoring.engines.cardiorespiratory.architectures import network_inputs
from scoring.engines.cardiorespiratory.channels import find_channels
from scoring.errors import ParameterError, TooLittleData
from scoring.training.simulate import ecg_from_beats
from tests.scoring.training.examples import changed, night, recording_of, signal


def tone(hz, rate_hz, seconds=120, height=1.0):
    return height * np.sin(2 * np.pi * hz * np.arange(round(seconds * rate_hz)) / rate_hz)


def inputs_of(recording, architecture):
    return network_inputs(
        architecture, find_channels(recording, {}), recording.resampled(20), same_gain=True
    )


@pytest.mark.parametrize(
    ("architecture", "size"), [("A1", 770), ("A2", 1027), ("A3", 777), ("A4", 257), ("A5", 7)]
)
def test_input_sizes_are_those_of_table_one(architecture, size):
    rows = inputs_of(night("chest", 0)[0], architecture)
    assert rows.shape == (180, size)
    assert np.isfinite(rows).all()


@pytest.mark.parametrize("rate_hz", [51.2, 100, 256, 500, 199.97])
def test_a_tone_gives_equation_two_at_any_sampling_rate(rate_hz):
    rows = spectra.waveform_spectrum(signal("ECG", tone(3, rate_hz), rate_hz), 6, 51.2, False)
    assert (rows.argmax(axis=1) == 60).all()
    assert rows[2, 60] == pytest.approx(20 * np.log10(np.hamming(1024).sum() / 2), abs=0.1)


def test_frequencies_above_the_band_do_not_fold_into_it():
    rows = spectra.waveform_spectrum(signal("ECG", tone(50, 256), 256), 6, 51.2, False)
    assert rows[2].max() < 0  # a tone inside the band reaches 49 dB


def test_gain_and_offset_do_not_change_the_inputs():
    recording = night("chest", 0)[0]
    louder = changed(recording, lambda label, values: 1000 * values + 50)
    np.testing.assert_allclose(inputs_of(louder, "A1"), inputs_of(recording, "A1"), atol=0.5)


def test_turning_the_accelerometer_does_not_change_its_spectrum():
    axes = np.array([s.load() for s in night("chest", 0)[0].signals[2:]])
    turned = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))[0] @ axes
    first, second = (
        inputs_of(recording_of(*map(signal, "xyz", values, [25.6] * 3)), "A4")
        for values in (axes, turned)
    )
    np.testing.assert_allclose(first, second, atol=0.05)


def test_zero_crossings_count_movement_and_not_noise():
    values = 1 + np.random.default_rng(0).normal(0, 0.002, 32 * 600)
    values[32 * 300 : 32 * 360] += tone(2, 32, 60, 0.2)
    rows = inputs_of(recording_of(signal("x", values, 32)), "A5")
    assert rows[15, 4] == pytest.approx(240, abs=3)  # its own minute
    assert rows[9].argmax() == 6  # two minutes ahead
    assert rows[27].argmax() == 0  # four minutes back
    assert not rows[0].any()


@pytest.mark.parametrize("filler", [np.nan, 0.0])
@pytest.mark.parametrize("channel", ["ECG", "Resp", "Chest acc"])
def test_only_the_segments_with_no_signal_are_missing(channel, filler):
    def cut(label, values):
        if label.startswith(channel):
            values[len(values) // 6 : len(values) // 3] = filler
        return values

    rows = inputs_of(changed(night("chest", 0)[0], cut), "A2")
    assert np.flatnonzero(np.isnan(rows).any(axis=1)).tolist() == list(range(30, 60))


@pytest.mark.parametrize(
    ("labels", "ecg", "respiration"),
    [
        (["EEG C3", "EKG II", "Flow", "ABDO RES", "THOR RES"], "EKG II", "THOR RES"),
        (["ECG rate", "ecg_lead_1", "Resp_Rate", "Breathing wave"], "ecg_lead_1", "Breathing wave"),
        (["Chest ECG", "Chest temp", "Nasal"], "Chest ECG", "Nasal"),
        (["MLII", "Resp"], "MLII", "Resp"),
    ],
)
def test_channels_are_recognised_by_label(labels, ecg, respiration):
    found = find_channels(
        recording_of(*(signal(label, tone(1, 100), 100, "mV") for label in labels)), {}
    )
    assert (found.ecg.label, found.respiration.label) == (ecg, respiration)


def test_channels_can_be_reassigned():
    signals = [signal(label, tone(1, 100), 100, "mV") for label in ("ECG", "Ch2")]
    recording = recording_of(*signals, *(signal(f"A{n}", tone(1, 50), 50) for n in "123"))
    found = find_channels(recording, {"ecg_channel": "ch2", "acceleration_channel": "A1, A2, A3"})
    assert found.ecg.label == "Ch2"
    assert len(found.acceleration.axes) == 3
    with pytest.raises(ParameterError, match="Its channels are: ECG, Ch2, A1"):
        find_channels(recording, {"ecg_channel": "Ch9"})


def test_axes_that_share_a_prefix_are_one_sensor():
    labels = ["Left X", "Left Y", "acc_x", "acc_y", "acc_z", "Top (x)", "Top (y)"]
    sensors = accelerometers(recording_of(*(signal(label, tone(1, 32), 32) for label in labels)))
    assert {s.name: len(s.axes) for s in sensors} == {"Left": 2, "acc": 3, "Top": 2}


def test_a_missing_channel_says_what_to_supply():
    ecg_only = changed(night("chest", 0)[0], lambda label, v: v if label == "ECG" else None)
    with pytest.raises(
        TooLittleData, match=r"needs respiration and acceleration.*architecture HRV"
    ):
        inputs_of(ecg_only, "A2")


def test_beats_are_found_once_each_even_after_an_artefact():
    beats = np.cumsum(np.random.default_rng(0).uniform(0.85, 1, 1900))
    ecg = ecg_from_beats(beats, 1800, 128, np.random.default_rng(0))
    ecg[128 * 100 : 128 * 101] += tone(15, 128, 1, 300)
    found = heart.detect_beats(signal("ECG", ecg, 128, "mV"), 90)
    late, expected = (times[(times > 601) & (times < 1700)] for times in (found, beats))
    np.testing.assert_allclose(late, expected, atol=0.02)


def test_heart_inputs_follow_the_rate_and_miss_a_gap():
    beats = np.concatenate([np.arange(0, 600, 1.0), np.arange(700, 1000, 0.75)])
    rows = heart.heart_inputs(beats, 50)
    assert rows[45, 0] - rows[5, 0] == pytest.approx(np.log(80 / 60))
    assert np.flatnonzero(np.isnan(rows[:, 0])).tolist() == list(range(30, 35))
    assert np.isnan(heart.heart_inputs(np.empty(0), 5)).all()


@pytest.mark.realdata
def test_a_real_recording_shows_its_breathing_and_its_pulse():
    recording = formats.read(real("signals/ecg_resp_10min.edf"))
    typical = np.median(inputs_of(recording, "A1"), axis=0)
    assert (2 + typical[515:].argmax()) / 20 == pytest.approx(0.30, abs=0.051)
    beats = heart.detect_beats(find_channels(recording, {}).ecg, 30)
    assert len(beats) / 600 == pytest.approx((20 + typical[20:60].argmax()) / 20, abs=0.06)
