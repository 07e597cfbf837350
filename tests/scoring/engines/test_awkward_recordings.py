"""What the autoregressive and transitions engines must both get right."""

from dataclasses import replace

import numpy as np
import pytest

from harness import melidos
from scoring import wear
from scoring.engines import autoregressive, transitions
from scoring.errors import TooLittleData
from scoring.formats.simulate import regular_sleep, simulate
from scoring.numerics.arrays import runs


@pytest.fixture(params=[autoregressive.ENGINE, transitions.ENGINE], ids=lambda e: e.name)
def engine(request):
    return request.param


def rest_of(engine, recording, **parameters):
    return engine.run(recording, wear.worn(recording), **parameters).rest


def assert_hours(rest, expected):
    assert np.array(runs(rest)) / 60 == pytest.approx(np.array(expected), abs=0.35)


@pytest.mark.parametrize(
    ("days", "sleep"),
    [
        pytest.param(5, regular_sleep(5), id="nights"),
        pytest.param(4, regular_sleep(4, 20)[:-1], id="day sleeper"),
        pytest.param(4, regular_sleep(4, 4, 4, 12), id="twice a day"),
        pytest.param(4, regular_sleep(4, sleep_hours=5), id="short sleeper"),
        pytest.param(4, regular_sleep(4, 9, 12), id="long sleeper"),
        pytest.param(1, [(11, 19)], id="single day"),
        pytest.param(37 / 24, [(11, 19), (35, 37)], id="ends in sleep"),
        pytest.param(2, [(0, 4), (20, 28)], id="starts in sleep"),
        pytest.param(43.75 / 24, [(11, 19), (35, 43)], id="ends soon after waking"),
    ],
)
def test_it_finds_simulated_sleep(engine, days, sleep):
    assert_hours(rest_of(engine, simulate(days, sleep=sleep)), sleep)


def test_a_mostly_unworn_recording_has_rest_only_where_it_was_worn(engine):
    recording = simulate(14, not_worn=[(0, 96), (144, 336)])
    assert_hours(rest_of(engine, recording), [(107, 115), (131, 139)])


def test_a_short_gap_does_not_cost_the_night(engine):
    recording = simulate(2)
    recording.activity[13 * 60 : 13 * 60 + 30] = np.nan
    assert_hours(rest_of(engine, recording), [(11, 13), (13.5, 19), (35, 43)])


def test_a_broken_night_is_kept(engine):
    recording = simulate(2, sleep=[(11, 13), (13.6, 16), (16.6, 19), (35, 43)])
    rest = rest_of(engine, recording)
    assert rest[[12 * 60, 15 * 60, 18 * 60]].all()


def test_a_recording_without_sleep_gets_no_rest(engine):
    try:
        assert not rest_of(engine, simulate(2, sleep=[])).any()
    except TooLittleData as refusal:
        assert "too little clear sleep" in str(refusal)


@pytest.mark.parametrize(("factor", "floor"), [(1, 0), (1e-3, 0), (40, 0), (0.2, 11)])
def test_it_repeats_itself_in_any_units(engine, factor, floor):
    recording = simulate(3)
    other = replace(recording, activity=recording.activity * factor + floor, units="unknown")
    assert np.array_equal(rest_of(engine, other), rest_of(engine, recording))


@pytest.mark.parametrize("published", [False, True])
@pytest.mark.parametrize(
    "activity",
    [np.zeros(2880), np.full(2880, 50.0), np.full(2880, np.nan), np.arange(20.0), np.zeros(0)],
    ids=["zeros", "constant", "missing", "short", "empty"],
)
def test_it_refuses_what_holds_no_answer(engine, activity, published):
    recording, worn = replace(simulate(1), activity=activity), np.ones(len(activity), dtype=bool)
    with pytest.raises(TooLittleData, match=r"worn for|hardly changes"):
        engine.run(recording, worn, **engine.resolve(published=published))


@pytest.mark.realdata
@pytest.mark.parametrize(("published", "least_kappa"), [(False, 0.87), (True, 0.7)])
def test_agreement_with_real_diaries(engine, published, least_kappa):
    parameters = engine.resolve(published=published)
    kappas = [
        melidos.kappa(rest_of(engine, recording, **parameters), labels)
        for _, recording, labels in melidos.load_subjects()
    ]
    assert np.mean(kappas) >= least_kappa
