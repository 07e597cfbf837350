from dataclasses import replace

import numpy as np
import pytest

from scoring.engines.mixture import ENGINE
from scoring.engines.mixture.diagnostics import (
    MEASURES,
    PARAMETERS,
    fit_errors,
    model_check,
    parameters_over_time,
    window_fit,
)
from scoring.errors import ParameterError, TooLittleData
from scoring.formats.simulate import simulate

RECORDING = simulate(1)
WORN = np.arange(1440) >= 60
DEFAULTS = ENGINE.resolve()


@pytest.mark.parametrize("published", [False, True])
def test_the_weights_and_the_line_are_the_engines(published):
    parameters = ENGINE.resolve(published=published)
    view = parameters_over_time(RECORDING, WORN, parameters)
    result = ENGINE.run(RECORDING, WORN, **parameters)
    assert list(view.values) == list(PARAMETERS)
    balance = view.values["alpha"] - view.values["beta"]
    np.testing.assert_array_equal(balance, result.traces["alpha_minus_beta"])
    assert view.rest_line == 0 if published else f"{view.rest_line:.2f}" in result.notes[0]


def test_the_maxwell_shifts_with_exercise():
    activity = simulate(3).activity
    activity[200:300] = np.random.default_rng(0).normal(1200, 100, 100)
    view = parameters_over_time(
        replace(RECORDING, activity=activity),
        np.ones(len(activity), dtype=bool),
        ENGINE.resolve({"outlier_percent": 0}),
    )
    assert view.values["c_maxwell"][250] > np.median(view.values["c_maxwell"]) + 15
    assert view.unit == "√(Actiwatch counts)"


def test_a_window_shows_its_own_minutes_in_the_recordings_units():
    view = window_fit(RECORDING, WORN, DEFAULTS, 660)
    assert (view.start, view.end, view.minutes) == (630, 691, 61)
    counts, _ = np.histogram(RECORDING.activity[630:691], np.r_[view.edges[:-1], np.inf])
    assert view.histogram == pytest.approx(counts / 61)
    assert view.maxwell.sum() == pytest.approx(view.values["alpha"])
    assert view.normal.sum() == pytest.approx(view.values["beta"])
    assert view.values["alpha"] == pytest.approx(0.5, abs=0.2)
    assert view.two_normals_errors["residual_norm"] == pytest.approx(
        np.linalg.norm(view.histogram - view.two_normals)
    )


def test_a_moment_without_data_is_refused():
    with pytest.raises(TooLittleData, match="not worn"):
        window_fit(RECORDING, WORN, DEFAULTS, 10)
    for epoch in (-1, 1440):
        with pytest.raises(ParameterError, match="outside"):
            window_fit(RECORDING, WORN, DEFAULTS, epoch)


def test_the_three_measures_by_hand():
    errors = fit_errors(np.array([[2], [2], [0]]), np.array([[0.25], [0.25], [0.5]]))
    assert errors[:, 0] == pytest.approx([0.5, np.sqrt(0.375), np.log(2)])


@pytest.mark.parametrize("maxwell", [True, False])
def test_the_check_prefers_the_model_that_made_the_data(maxwell):
    rng, length = np.random.default_rng(0), 20_000
    moving = 4 + 5 * rng.chisquare(3, length) ** 0.5 if maxwell else rng.normal(12, 3, length)
    recording = replace(RECORDING, activity=(moving * (rng.random(length) < 0.9)) ** 2)
    parameters = ENGINE.resolve({"window_minutes": 241})
    check = model_check(recording, np.ones(length, dtype=bool), parameters)
    assert check.windows == length
    assert check.weight_sum_mean == pytest.approx(1, abs=0.05)
    for measure in MEASURES:
        assert (check.maxwell_no_worse_percent[measure] > 50) == maxwell
