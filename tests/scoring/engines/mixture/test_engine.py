from dataclasses import replace

import numpy as np
import pytest

from harness import melidos
from scoring.engines.mixture import ENGINE
from scoring.errors import TooLittleData
from scoring.formats.simulate import regular_sleep, simulate
from scoring.numerics.arrays import mask_of, runs


def run(recording, worn=None, published=False, **given):
    worn = np.ones(len(recording), dtype=bool) if worn is None else worn
    return ENGINE.run(recording, worn, **ENGINE.resolve(given, published=published))


def assert_finds(result, sleep, minutes=20):
    assert np.array(runs(result.rest)) == pytest.approx(60 * np.array(sleep), abs=minutes)


def with_activity(activity, units="unknown"):
    return replace(simulate(1), activity=np.asarray(activity, dtype=float), units=units)


@pytest.mark.parametrize(
    "sleep",
    [
        regular_sleep(3),
        [(21, 28), (45, 52)],
        [(2, 3.5), (11, 19), (35, 39), (41, 45)],
        [(0, 5), (35, 43), (68, 72)],
    ],
    ids=["nights", "day sleeper", "nap and split night", "begins and ends asleep"],
)
def test_it_finds_each_sleep(sleep):
    assert_finds(run(simulate(3, sleep=sleep)), sleep)


def test_the_trace_is_low_in_sleep_and_high_awake():
    traces = run(simulate(1)).traces
    assert list(traces) == ["alpha_minus_beta"]
    assert np.median(traces["alpha_minus_beta"][720:1080]) < -0.6
    assert np.median(traces["alpha_minus_beta"][:600]) > 0.6


@pytest.mark.parametrize("factor", [1 / 1024, 4096])
def test_units_do_not_matter(factor):
    recording = simulate(2)
    rescaled = replace(recording, activity=recording.activity * factor)
    assert np.array_equal(run(rescaled).rest, run(recording).rest)


@pytest.mark.parametrize("published", [False, True])
def test_a_sensor_with_a_noisy_floor(published):
    counts = simulate(3).activity
    noise = np.random.default_rng(0).normal(8, 1.5, len(counts))
    result = run(with_activity(counts / 2 + noise, "mg"), published=published)
    asleep = mask_of([(start, start + 480) for start in (660, 2100, 3540)], len(counts))
    assert np.mean(result.rest == asleep) > 0.95


def test_the_published_threshold_is_for_milli_g_only():
    recording = simulate(2)
    assert np.array_equal(run(recording, threshold_mg=400).rest, run(recording).rest)
    in_mg = replace(recording, units="mg")
    assert run(in_mg, threshold_mg=400).rest.sum() > run(in_mg).rest.sum()


def test_unworn_and_missing_epochs_give_no_evidence():
    recording = simulate(3, not_worn=[(24, 30)])
    recording.activity[3000:3100] = np.nan
    worn = ~mask_of([(1440, 1800)], len(recording))
    result = run(recording, worn)
    assert runs(np.isnan(result.traces["alpha_minus_beta"])) == [(1440, 1800), (3000, 3100)]
    assert_finds(result, regular_sleep(3))
    shaken = replace(recording, activity=np.where(worn, recording.activity, 9999))
    np.testing.assert_equal(run(shaken, worn).traces, result.traces)


def test_a_recording_in_one_state_is_not_split_in_two():
    assert not run(simulate(1, sleep=[])).rest.any()
    assert run(simulate(0.4, sleep=[(0, 10)])).rest.all()


@pytest.mark.parametrize("published", [False, True])
@pytest.mark.parametrize(
    ("activity", "message"),
    [
        (np.zeros(2000), "hardly varies"),
        (np.full(2000, 37), "hardly varies"),
        (np.arange(2000) == 7, "hardly varies"),
        (np.arange(40), "at least 61 minutes"),
        ([], "at least 61 minutes"),
        (np.full(2000, np.nan), "at least 61 minutes"),
        (np.where(np.arange(2000) % 10, np.nan, np.arange(2000)), "never worn for long enough"),
    ],
)
def test_too_little_data_is_refused(activity, message, published):
    with pytest.raises(TooLittleData, match=message):
        run(with_activity(activity), published=published)


@pytest.mark.parametrize("published", [False, True])
@pytest.mark.parametrize(
    "given",
    [
        {p.name: value}
        for p in ENGINE.parameters
        for value in ((True, False) if isinstance(p.default, bool) else (p.minimum, p.maximum))
    ],
    ids=str,
)
def test_every_extreme_setting_gives_a_finite_trace(given, published):
    balance = run(simulate(1), published=published, **given).traces["alpha_minus_beta"]
    assert np.isfinite(balance[120:]).all()


def test_the_line_is_stated_when_it_is_not_zero():
    assert "as rest" in run(simulate(1)).notes[0]
    assert run(simulate(1), adapt_line=False).notes == ()


@pytest.mark.realdata
def test_agreement_with_real_diaries():
    kappas = [melidos.kappa(run(s.recording).rest, s.labels) for s in melidos.load_subjects()]
    assert np.mean(kappas) >= 0.78
