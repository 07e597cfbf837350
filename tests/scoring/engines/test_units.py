from dataclasses import replace

import numpy as np
import pytest

from harness.realdata import real
from scoring import wear
from scoring.engines.units import BUSY_MINUTE, busy_minute, in_units
from scoring.formats import read
from scoring.formats.simulate import simulate
from scoring.pipeline import score
from scoring.settings import Settings
from scoring.study import Study


def as_actiwatch(recording, **changes):
    recording = replace(recording, **changes)
    return in_units(recording, "actiwatch", np.ones(len(recording), dtype=bool))


def test_the_engines_own_units_are_left_alone():
    recording = simulate(1)
    fitted, guess = as_actiwatch(recording)
    assert fitted.activity is recording.activity
    assert guess == ""


def test_known_units_take_a_fixed_factor():
    recording = simulate(1)
    fitted, guess = as_actiwatch(recording, units="actigraph")
    assert fitted.activity == pytest.approx(recording.activity * 550 / 3500)
    assert "multiplied by 0.157" in guess


def test_a_mean_in_milli_g_becomes_a_total_for_its_epoch():
    _, guess = as_actiwatch(simulate(1, epoch_seconds=30), units="mg")
    assert "multiplied by 3.44" in guess


def test_plausible_unknown_units_keep_every_count():
    recording = simulate(2)
    fitted, guess = as_actiwatch(recording, units="unknown")
    assert np.array_equal(fitted.activity, recording.activity)
    assert guess == "Unknown units were taken as Actiwatch counts."


def test_implausible_unknown_units_are_rescaled_given_a_whole_day():
    for days, rescaled in ((2, True), (0.9, False)):
        recording = simulate(days)
        fitted, guess = as_actiwatch(recording, units="unknown", activity=recording.activity * 50)
        assert ("multiplied" in guess) == rescaled
        assert (np.percentile(fitted.activity, 90) == pytest.approx(550)) == rescaled


@pytest.mark.realdata
def test_a_sensor_that_rests_above_zero_still_shows_sleep():
    recording = read(real("devices/tempatilumi/tempatilumi_60s_7d.txt"))
    study = Study(score(recording, Settings(sleep_engine="oakley")))
    assert np.median([night.efficiency_percent for night in study.nights]) > 70
    assert any("was subtracted" in note for note in study.scoring.notes)


@pytest.mark.realdata
@pytest.mark.parametrize(
    "path",
    [
        "devices/awd/awlplus_60s_ampm.AWD",
        "devices/agd/wgt3xbt_60s_7d_sleep_scored_nonwear.agd",
        "devices/condor/acttrust1_60s_4d.txt",
        "devices/bba_timeseries/sample-timeSeries.csv.gz",
    ],
)
def test_the_assumed_busy_minute_is_near_a_real_one(path):
    minutes = read(real(path)).resampled(60)
    seen = busy_minute(minutes, wear.worn(minutes))
    assert seen == pytest.approx(BUSY_MINUTE[minutes.units], rel=0.25)
