import numpy as np
import pytest
from scipy.optimize import least_squares

from scoring.numerics import levenberg


def sample(seed, rows=400, inputs=5):
    rng = np.random.default_rng(seed)
    values = np.column_stack([rng.normal(size=(rows, inputs)), np.ones(rows)]).astype(np.float32)
    return levenberg.Sample(values, np.sign(values[:, 0] + 0.5 + rng.normal(size=rows)))


def test_the_start_has_the_nguyen_widrow_length():
    weights = levenberg.nguyen_widrow(1027, np.random.default_rng(0))
    assert np.linalg.norm(weights[:-1]) == pytest.approx(0.7)
    assert abs(weights[-1]) <= 0.7


def test_it_reaches_the_minimum_that_scipy_finds():
    data = sample(0)
    found = levenberg.fit(data, data, np.random.default_rng(0))
    expected = least_squares(lambda w: data.target - np.tanh(data.rows @ w), np.zeros(6)).x
    assert found.weights == pytest.approx(expected, abs=0.01)


def test_it_stops_after_fifteen_failures_and_keeps_the_best_weights():
    data = sample(0, rows=60, inputs=40)
    opposite = levenberg.Sample(data.rows, -data.target)
    found = levenberg.fit(data, opposite, np.random.default_rng(1))
    assert found.iterations == 15
    assert found.weights == pytest.approx(levenberg.nguyen_widrow(40, np.random.default_rng(1)))


def test_weight_decay_helps_when_inputs_outnumber_epochs():
    training, validation = sample(0, 150, 200), sample(1, 2000, 200)
    plain, decayed = (
        levenberg.fit(training, validation, np.random.default_rng(0), decay) for decay in (0, 1)
    )
    assert decayed.validation_error < plain.validation_error
