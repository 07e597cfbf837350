"""One tanh unit, trained by Levenberg–Marquardt (Karlen et al. 2008, sections II.E and II.F)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from scoring.numerics.arrays import FloatArray

Rows = NDArray[np.float32]

MU_START, MU_FACTOR, MU_MOST = 0.001, 10, 1e10
LEAST_GRADIENT = 1e-10
MOST_FAILURES = 15
MOST_ITERATIONS = 100
_CONVERGED = 1e-4
_BLOCK_ROWS = 4096


@dataclass(frozen=True, eq=False)
class Sample:
    """Rows to train or validate on, with the right answer for each."""

    rows: Rows  # standardised inputs, and a last column of ones for the bias
    target: FloatArray  # +1 asleep, -1 awake

    def output(self, weights: FloatArray) -> FloatArray:
        return np.tanh((self.rows @ weights.astype(np.float32)).astype(np.float64))

    def squared_error(self, weights: FloatArray) -> float:
        return float(np.sum((self.target - self.output(weights)) ** 2))


@dataclass(frozen=True, eq=False)
class Fit:
    weights: FloatArray  # the bias is last
    validation_error: float  # mean squared
    iterations: int


def nguyen_widrow(inputs: int, rng: np.random.Generator) -> FloatArray:
    """A random direction of length β = 0.7 · units^(1 / inputs), and a bias within ±β."""
    direction = rng.uniform(-1, 1, inputs)
    return 0.7 * np.append(direction / np.linalg.norm(direction), rng.uniform(-1, 1))


def fit(
    training: Sample,
    validation: Sample,
    rng: np.random.Generator,
    weight_decay: float = 0,
    each_iteration: Callable[[], None] = lambda: None,
) -> Fit:
    """The weights at which the validation error was least.

    Departure: `weight_decay` · inputs · |weights|² joins the squared error, and the search then
    also ends once it has converged. Without it, 1,027 weights fit a few nights' noise.
    """
    import scipy.linalg  # noqa: F401 (its threads can be limited only once it is loaded)
    from threadpoolctl import threadpool_limits

    # More threads change the rounding, and stall one another on a busy machine.
    with threadpool_limits(1):
        return _descend(training, validation, rng, weight_decay, each_iteration)


def _descend(
    training: Sample,
    validation: Sample,
    rng: np.random.Generator,
    weight_decay: float,
    each_iteration: Callable[[], None],
) -> Fit:
    inputs = training.rows.shape[1] - 1
    decay = np.append(np.full(inputs, weight_decay * inputs), 0)

    def cost(weights: FloatArray) -> float:
        return training.squared_error(weights) + float(decay @ weights**2)

    weights, mu = nguyen_widrow(inputs, rng), MU_START
    best, least, current = weights, validation.squared_error(weights), cost(weights)
    failures = iterations = 0
    while failures < MOST_FAILURES and iterations < MOST_ITERATIONS:
        each_iteration()
        curvature, descent = _normal_equations(training, weights)
        descent -= decay * weights
        if np.linalg.norm(descent) < LEAST_GRADIENT:
            break
        while (
            mu <= MU_MOST
            and not cost(moved := weights + _step(curvature, decay + mu, descent)) < current
        ):
            mu *= MU_FACTOR
        if mu > MU_MOST:
            break
        previous, current, weights, mu = current, cost(moved), moved, mu / MU_FACTOR
        iterations, failures = iterations + 1, failures + 1
        if (error := validation.squared_error(weights)) < least:
            best, least, failures = weights, error, 0
        if weight_decay and previous - current < _CONVERGED * previous:
            break
    return Fit(best, least / len(validation.target), iterations)


def _normal_equations(sample: Sample, weights: FloatArray) -> tuple[FloatArray, FloatArray]:
    """JᵀJ and Jᵀe, a block of rows at a time so that the Jacobian is never held whole."""
    output = sample.output(weights)
    # The floor keeps saturated rows from becoming denormal numbers, which are very slow.
    slope = (1 - output**2).clip(1e-8).astype(np.float32)
    curvature = np.zeros((len(weights), len(weights)))
    for start in range(0, len(slope), _BLOCK_ROWS):
        block = slice(start, start + _BLOCK_ROWS)
        jacobian = sample.rows[block] * slope[block, None]
        curvature += jacobian.T @ jacobian
    descent = (slope * (sample.target - output)).astype(np.float32) @ sample.rows
    return curvature, descent.astype(np.float64)


def _step(curvature: FloatArray, damping: FloatArray, descent: FloatArray) -> FloatArray:
    from scipy.linalg import cho_factor, cho_solve

    damped = curvature.copy()
    damped[np.diag_indices_from(damped)] += damping
    try:
        factor = cho_factor(damped.T, overwrite_a=True, check_finite=False)
    except np.linalg.LinAlgError:
        return np.zeros_like(descent)  # no gain, so the caller damps harder
    return cho_solve(factor, descent, check_finite=False)
