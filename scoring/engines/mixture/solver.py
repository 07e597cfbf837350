"""Bounded Levenberg–Marquardt on thousands of small problems at once."""

import numpy as np

from scoring.engines.mixture.curves import Floats, Mixture
from scoring.numerics.arrays import BoolArray, FloatArray

MAX_STEPS = 40
_RELATIVE_GAIN = 3e-4  # a step that promises and gains less of the squared error ends a fit
_ABSOLUTE_GAIN = 1e-7
_LEAST_CURVATURE = 1e-4  # damps the shape of a curve too faint for the histogram to settle


def least_squares(
    mixture: Mixture, shares: Floats, start: Floats, lower: Floats, upper: Floats
) -> FloatArray:
    """θ (6, windows) that minimises each window's squared error against `shares` (bins, windows).

    Each window has its own damping and leaves the batch once it has converged.
    """
    shares, theta, lower, upper = (
        np.ascontiguousarray(values, np.float32) for values in (shares, start, lower, upper)
    )
    fitted = theta.copy()
    window = np.arange(theta.shape[1])
    damping = np.full(len(window), 0.1, dtype=np.float32)
    error, descent, curvature = _linearise(mixture, theta, shares)
    for _ in range(MAX_STEPS):
        pinned = ((theta <= lower) & (descent <= 0)) | ((theta >= upper) & (descent >= 0))
        step = _damped_step(curvature, descent, damping, ~pinned)
        trial = np.minimum(np.maximum(theta + step, lower), upper)
        trial_error, trial_descent, trial_curvature = _linearise(mixture, trial, shares)
        promised = np.einsum("pw,pw->w", step, descent)
        going = np.maximum(promised, error - trial_error) > _RELATIVE_GAIN * error + _ABSOLUTE_GAIN
        better = trial_error < error
        damping *= np.where(error - trial_error > 0.25 * promised, 0.3, 4).astype(np.float32)
        damping = np.maximum(damping, 1e-4)
        theta = np.where(better, trial, theta)
        error = np.where(better, trial_error, error)
        descent = np.where(better, trial_descent, descent)
        curvature = np.where(better, trial_curvature, curvature)
        fitted[:, window] = theta
        keep = np.flatnonzero(going)
        if len(keep) == 0:
            break
        window = window[keep]
        shares, theta, lower, upper, damping, error, descent, curvature = (
            values.take(keep, axis=-1)
            for values in (shares, theta, lower, upper, damping, error, descent, curvature)
        )
    return fitted.astype(np.float64)


def _linearise(mixture: Mixture, theta: Floats, shares: Floats) -> tuple[Floats, Floats, Floats]:
    """The squared error, Jᵀr, and the lower triangle of JᵀJ."""
    jacobian = mixture.jacobian(theta)
    residual = shares - theta[0] * jacobian[0] - theta[3] * jacobian[3]
    curvature = np.zeros((len(theta), *theta.shape), dtype=theta.dtype)
    for i, row in enumerate(jacobian):
        np.einsum("pbw,bw->pw", jacobian[: i + 1], row, out=curvature[i, : i + 1])
    error = np.einsum("bw,bw->w", residual, residual)
    return error, np.einsum("pbw,bw->pw", jacobian, residual), curvature


def _damped_step(curvature: Floats, descent: Floats, damping: Floats, free: BoolArray) -> Floats:
    """Solve the damped normal equations by Cholesky; a parameter that is not free stays put.

    Written out across the windows, because LAPACK's cost per call dwarfs a 6 × 6 problem.
    """
    size = len(descent)
    factor = np.empty_like(curvature)
    inverse = np.empty_like(descent)  # of the factor's diagonal; zero drops a parameter
    step = np.empty_like(descent)
    for j in range(size):
        column = curvature[j:, j] - np.einsum("ikw,kw->iw", factor[j:, :j], factor[j, :j])
        ridge = damping * (curvature[j, j] + _LEAST_CURVATURE)
        inverse[j] = free[j] / np.sqrt(np.maximum(column[0], 0) + ridge)
        factor[j:, j] = column * inverse[j]
        step[j] = (descent[j] - np.einsum("kw,kw->w", factor[j, :j], step[:j])) * inverse[j]
    for j in reversed(range(size)):
        step[j] = (step[j] - np.einsum("kw,kw->w", factor[j + 1 :, j], step[j + 1 :])) * inverse[j]
    return step
