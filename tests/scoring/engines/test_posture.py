from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from harness.raw_wrist import START, simulated_hours
from harness.raw_writers import WRITERS
from harness.realdata import real
from scoring import formats
from scoring.engines import posture
from scoring.errors import ParameterError
from scoring.formats.simulate import simulate
from scoring.metrics.verdicts import Refusal, Verdict, sleep_verdicts
from scoring.pipeline import score
from scoring.recording import DIGITAL_INTEGRATION, POSTURE_CHANGE, VECTOR_MAGNITUDE, Recording
from scoring.settings import Settings
from scoring.study import Study
from scoring.study.stored import read_scoring, write_scoring

BUSY, STILL = 2000.0, 0.0


def wrist(*stretches, turns=()):
    """Simulated 30 s epochs, from (minutes, counts) and the minutes at which the wrist turns."""
    counts = np.concatenate([np.full(2 * minutes, level) for minutes, level in stretches])
    degrees = counts * 0
    degrees[[2 * minute for minute in turns]] = 90
    measures = {VECTOR_MAGNITUDE: counts, POSTURE_CHANGE: degrees, DIGITAL_INTEGRATION: counts}
    return Recording(START, 30, counts, "actigraph", "edf", measures=measures)


def raw_file(folder, format, rate_hz=30):
    path = folder / "recording"
    WRITERS[format](path, [next(simulated_hours(1, rate_hz))[:, : 600 * rate_hz]], START, rate_hz)
    return formats.read(path)


def default_engine(recording):
    return Settings().sleep_engine_for(recording, None).name


@pytest.mark.parametrize("format", WRITERS)
def test_it_is_the_default_for_every_raw_format_but_actigraphs(format, tmp_path):
    recording = raw_file(tmp_path, format, 100)
    expected = "cole-kripke" if format in ("gt3x", "actilife_raw_csv") else "posture"
    assert score(recording).provenance.sleep_engine == expected
    for other in ("posture", "cole-kripke"):
        assert score(recording, Settings(sleep_engine=other)).scored.all()


@pytest.mark.parametrize(
    ("placement", "engine"),
    [("left wrist", "posture"), ("chest", "learned"), ("bed", "learned"), ("hip", "cole-kripke")],
)
def test_it_is_the_default_only_at_the_wrist(placement, engine):
    assert default_engine(replace(wrist((60, STILL)), placement=placement)) == engine


def test_a_signal_too_slow_for_counts_is_left_to_learned(tmp_path):
    recording = raw_file(tmp_path, "signal_table", 5)
    assert default_engine(recording) == "learned"
    with pytest.raises(ParameterError, match="10 Hz or more"):
        score(recording, Settings(sleep_engine="posture"))


def test_a_file_of_epochs_is_refused():
    with pytest.raises(ParameterError, match="this file holds none"):
        score(simulate(1), Settings(sleep_engine="posture"))
    assert "posture" not in sleep_verdicts(Study(score(simulate(1))), {})


def test_it_runs_on_a_stored_scoring_unless_that_holds_no_posture():
    day = wrist((600, BUSY), (480, STILL), (420, BUSY), turns=range(640, 1080, 40))
    stored = read_scoring(write_scoring(score(day, Settings(sleep_engine="cole-kripke"))))
    assert isinstance(sleep_verdicts(Study(stored), {})["posture"], Verdict)
    del stored.recording.measures[POSTURE_CHANGE]
    refusal = sleep_verdicts(Study(stored), {})["posture"]
    assert isinstance(refusal, Refusal) and "score the recording again" in refusal.reason


@pytest.mark.parametrize("seconds", posture.EPOCH_SECONDS)
def test_a_still_night_is_sleep_and_a_busy_day_is_not(seconds):
    asleep = posture.run(wrist((600, BUSY), (480, STILL), (360, BUSY)).resampled(seconds)).asleep
    minutes = np.flatnonzero(asleep) * seconds / 60
    assert 605 <= minutes[0] <= 620 and 1070 <= minutes[-1] < 1080
    assert len(minutes) == (minutes[-1] - minutes[0]) * 60 / seconds + 1


def test_turns_without_counts_are_waking():
    result = posture.run(wrist((300, STILL), turns=[60, *range(200, 220, 2)]))
    assert result.asleep[[110, 130, 380]].tolist() == [True, True, True]
    assert not result.asleep[120] and result.mobile[120]
    assert not result.asleep[404:440].any()


@pytest.mark.parametrize(("minutes", "least"), [(30, 5), (45, 25), (90, 70)])
def test_a_nap_in_a_busy_day_holds_sleep(minutes, least):
    asleep = posture.run(wrist((300, BUSY), (minutes, STILL), (300, BUSY))).asleep
    assert least <= asleep.sum() / 2 < minutes


def test_a_night_scores_alike_alone_and_after_weeks():
    night = ((60, BUSY), (200, STILL), (5, 400.0), (200, STILL), (60, BUSY))
    weeks = ((960, BUSY), (480, STILL)) * 60 + ((900, BUSY),)
    alone, within = (
        posture.run(wrist(*stretches)).traces["sleep_probability"]
        for stretches in (night, weeks + night)
    )
    assert within[-len(alone) :] == pytest.approx(alone, abs=0.001)


def test_a_gap_is_unscored_and_leaves_the_sleep_around_it():
    result = posture.run(wrist((120, STILL), (5, np.nan), (120, STILL)))
    assert np.flatnonzero(~result.scored).tolist() == list(range(240, 250))
    assert np.isnan(result.traces["sleep_probability"][240:250]).all()
    assert result.asleep[230:260].tolist() == result.scored[230:260].tolist()
    assert not posture.run(wrist((30, np.nan))).scored.any()


def test_time_off_the_wrist_does_not_pass_for_calm_sleep():
    night = ((10, BUSY), *((4, STILL), (1, 50.0)) * 40)
    removed = wrist((300, STILL), *night)
    removed = replace(removed, off_wrist=np.arange(len(removed)) < 600)
    after_gap, after_removal = (
        posture.run(recording).traces["sleep_probability"][-300:]
        for recording in (wrist((300, np.nan), *night), removed)
    )
    assert after_removal == pytest.approx(after_gap, abs=0.01)


def test_gentle_turns_show_that_a_night_without_counts_was_worn():
    stretches = ((300, BUSY), (200, STILL), (300, BUSY))
    turning = wrist(*stretches, turns=(360, 430))
    assert score(turning).worn.all()
    assert (~score(wrist(*stretches)).worn).sum() == 400
    assert (~score(wrist(*stretches, turns=[400])).worn).sum() == 398
    assert (~score(replace(turning, format="gt3x")).worn).sum() == 200


def test_a_hundred_motionless_minutes_are_sleep_in_the_night_and_a_removal_by_day():
    stir, turns = (1, BUSY), [(14, STILL), (1, BUSY)] * 10
    bustle = [(1, STILL), (2, BUSY)] * 100
    assert score(wrist(*bustle, *turns, (100, STILL), stir, *turns, *bustle)).worn.all()
    assert (~score(wrist(*bustle, (100, STILL), stir, *bustle)).worn).sum() == 200


@pytest.mark.realdata
@pytest.mark.parametrize(("format", "rate_hz"), [("axivity_cwa", 50), ("edf", 10)])
def test_a_real_night_scores_alike_on_a_simulated_other_sensor(format, rate_hz, tmp_path):
    """Its axes point elsewhere, and it has another rate, an offset and more noise."""
    night = formats.read(real("labelled/ichi14/p014.edf.gz"))
    seconds = np.arange(7 * 3600 * rate_hz) / rate_hz
    axes = [signal.load() for signal in night.signals]
    g = np.array([np.interp(seconds * 25, np.arange(len(axis)), axis) for axis in axes])
    g = Rotation.from_euler("xyz", (40, 110, -65), degrees=True).as_matrix() @ g
    g += np.random.default_rng(0).normal(0.02, 0.01, g.shape)
    WRITERS[format](tmp_path / "night", [g], START, rate_hz)
    other = score(formats.read(tmp_path / "night")).asleep
    assert 0.3 < other.mean() < 0.9
    assert (other == score(night).asleep[: len(other)]).mean() > 0.95
