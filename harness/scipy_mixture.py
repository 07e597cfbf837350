"""The mixture fit done by SciPy, one window at a time, as a reference for the engine's."""

import numpy as np
from scipy.optimize import least_squares
from scipy.special import ndtr

from scoring.engines.mixture.fit import Fitter
from scoring.numerics.arrays import FloatArray


def residuals(theta: FloatArray, shares: FloatArray) -> FloatArray:
    """One window's modelled shares minus its observed ones. It shares no code with the engine."""
    alpha, sigma_maxwell, c_maxwell, beta, sigma_normal, c_normal = theta
    edges = np.arange(1.0, len(shares))
    z = np.maximum((edges - c_maxwell) / sigma_maxwell, 0)
    maxwell = 2 * ndtr(z) - 1 - np.sqrt(2 / np.pi) * z * np.exp(-z * z / 2)
    below = alpha * maxwell + beta * ndtr((edges - c_normal) / sigma_normal)
    return np.diff(np.concatenate(([0], below, [alpha + beta]))) - shares


def fit_window(
    shares: FloatArray, start: FloatArray, lower: FloatArray, upper: FloatArray
) -> FloatArray:
    free = np.repeat(upper[::3] > 0, 3)  # an absent component is left out
    theta = start.copy()

    def of_free(values: FloatArray) -> FloatArray:
        theta[free] = values
        return residuals(theta, shares)

    theta[free] = least_squares(of_free, start[free], bounds=(lower[free], upper[free])).x
    return theta


def fit_each_window(fitter: Fitter, shares: FloatArray) -> list[FloatArray]:
    columns = (values.T for values in (shares, *fitter.start(shares)))
    return [fit_window(*window) for window in zip(*columns, strict=True)]
