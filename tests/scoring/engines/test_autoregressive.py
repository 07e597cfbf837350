from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.stats import multivariate_normal

from scoring.engines.autoregressive import ENGINE, cloud, fit
from scoring.engines.autoregressive.classes import Classes
from scoring.engines.autoregressive.windows import fit_windows, order_by_aic
from scoring.engines.model import Model
from scoring.errors import ParameterError, TrainingError
from scoring.formats.simulate import simulate


def example(seed=0, days=3):
    recording = simulate(days, seed=seed)
    hour = np.arange(len(recording)) / 60 % 24
    everywhere = np.ones(len(recording), dtype=bool)
    return recording, everywhere, (hour >= 11) & (hour < 19), everywhere


def process(coefficients, length):
    noise = np.random.default_rng(0).normal(size=length)
    return lfilter([1], [1, *(-a for a in coefficients)], noise)


def test_running_sums_equal_least_squares_in_each_window():
    series = process([0.6, -0.3], 5000)
    series[4540] = np.nan
    starts = np.arange(4900)
    fits = fit_windows(series, starts, starts + 100, 3)
    for start in (0, 50, 4095, 4096, 4500):
        rows = np.array([series[n - 3 : n + 1][::-1] for n in range(max(start, 3), start + 100)])
        rows = rows[np.isfinite(rows).all(axis=1)]
        expected, squares, *_ = np.linalg.lstsq(rows[:, 1:], rows[:, 0])
        assert fits.coefficients[start] == pytest.approx(expected, abs=0.005)
        assert fits.variance[start] == pytest.approx(squares[0] / len(rows), rel=0.01)


def test_a_window_of_zeros_has_zero_coefficients_and_a_missing_one_has_none():
    series = np.repeat([0.0, np.nan, 1.0], 50)
    fits = fit_windows(series, np.array([0, 50]), np.array([50, 100]), 2)
    assert fits.coefficients[0].tolist() == [0, 0]
    assert np.isnan(fits.coefficients[1]).all()


@pytest.mark.parametrize("coefficients", [[0.7], [0.5, -0.4], [0.3, 0, 0, 0, 0.5]])
def test_aic_recovers_a_known_order(coefficients):
    assert order_by_aic([process(coefficients, 8000)], 200) == len(coefficients)


def test_the_bayes_factor_is_the_log_ratio_of_two_gaussians():
    rng = np.random.default_rng(0)
    classes = Classes.learn(rng.normal(0, 2, (50, 3)), rng.normal(1, 1, (50, 3)))
    points = rng.normal(size=(5, 3))
    sleep, wake = map(multivariate_normal, classes.means, classes.covariances)
    assert classes.bayes_factor(points) == pytest.approx(sleep.logpdf(points) - wake.logpdf(points))


def test_the_trace_is_positive_in_sleep_and_absent_when_not_worn():
    recording, worn, asleep, _ = example()
    worn[100:300] = False
    trace = ENGINE.run(recording, worn).traces["bayes_factor"]
    assert np.array_equal(np.isnan(trace), ~worn)
    assert ((trace > 0) == asleep)[worn].mean() > 0.95


def test_as_published_rest_is_the_sign_of_a_factor_taken_every_half_hour():
    recording, worn, *_ = example(days=7)
    result = ENGINE.run(recording, worn, **ENGINE.resolve(published=True))
    trace = result.traces["bayes_factor"]
    assert np.array_equal(result.rest, trace >= 0)
    assert not np.ptp(trace.reshape(-1, 30), axis=1).any()


def test_the_order_that_aic_chose_is_reported():
    recording, worn, *_ = example()
    assert "chose order" in ENGINE.run(recording, worn, order_by_aic=True).notes[-1]


def test_a_long_nap_is_found():
    recording = simulate(2, sleep=[(11, 19), (26, 27.5), (35, 43)])
    assert ENGINE.run(recording, np.ones(2880, dtype=bool)).rest[26 * 60 + 15 : 27 * 60 + 15].all()


@pytest.mark.parametrize("parameters", [{}, {"order": 1}, {"order_by_aic": True}])
def test_a_stored_model_scores_another_recording(parameters):
    model = Model.from_bytes(fit([example(1), example(2)], **parameters).to_bytes())
    recording, worn, asleep, _ = example(3)
    assert (ENGINE.run(recording, worn, model=model).rest == asleep).mean() > 0.97


def test_a_model_decides_the_classes():
    recording, worn, asleep, labelled = example()
    swapped = fit([(recording, worn, ~asleep, labelled)])
    assert (ENGINE.run(recording, worn, model=swapped).rest == asleep).mean() < 0.05


def test_training_needs_both_classes_among_the_labelled_minutes():
    recording, worn, asleep, _ = example()
    with pytest.raises(TrainingError, match="too little unbroken sleep"):
        fit([(recording, worn, asleep, ~asleep)])
    with pytest.raises(TrainingError, match="at least one"):
        fit([])


def test_a_foreign_or_damaged_model_is_refused():
    recording, worn, *_ = example()
    model = fit([example()])
    with pytest.raises(ParameterError, match="for the bed engine"):
        ENGINE.run(recording, worn, model=replace(model, engine="bed"))
    with pytest.raises(ParameterError, match="damaged"):
        ENGINE.run(recording, worn, model=replace(model, arrays={}))


def test_an_order_too_high_for_the_window_is_refused():
    with pytest.raises(ParameterError, match="at least 60 minutes"):
        ENGINE.run(*example()[:2], order=20)


def test_the_clouds_of_sleep_and_wake_lie_apart():
    recording, worn, asleep, _ = example()
    points = cloud(recording, worn, asleep)
    assert points["sleep"].shape[1] == 2
    assert points["wake"].sum(axis=1).mean() > points["sleep"].sum(axis=1).mean() + 0.5
    assert cloud(recording, worn, ~worn)["sleep"].shape == (0, 2)
