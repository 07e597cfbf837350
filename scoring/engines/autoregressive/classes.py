"""The sleep and wake classes: a multivariate Gaussian each, over the features of a window."""

from dataclasses import dataclass

import numpy as np

from scoring.engines.autoregressive.windows import fit_windows
from scoring.numerics.arrays import BoolArray, FloatArray, IntArray, runs
from scoring.numerics.movement import compress_movement

_SHRINKAGE = 0.02  # of each feature's variance over both classes, added to both covariances
_LEAST_VARIANCE = 1e-6


@dataclass(frozen=True)
class Features:
    """How a window becomes a point. Classes mean something only for the features they saw."""

    order: int
    log_counts: bool
    level_and_variance: bool

    def series(self, movement: FloatArray) -> FloatArray:
        return compress_movement(movement) if self.log_counts else movement

    def of(self, movement: FloatArray, starts: IntArray, ends: IntArray) -> FloatArray:
        fits = fit_windows(self.series(movement), starts, ends, self.order)
        if not self.level_and_variance:
            return fits.coefficients
        return np.column_stack([fits.coefficients, fits.level, np.log(fits.variance)])

    def within(self, movement: FloatArray, mask: BoolArray, minutes: int, step: int) -> FloatArray:
        """Points from windows inside the runs of `mask`. A run of half a window is taken whole."""
        spans = [
            (start, min(start + minutes, last))
            for first, last in runs(mask)
            if last - first >= minutes / 2
            for start in range(first, max(last - minutes, first) + 1, step)
        ]
        starts, ends = np.array(spans, dtype=np.int64).reshape(-1, 2).T
        points = self.of(movement, starts, ends)
        return points[np.isfinite(points).all(axis=1)]


@dataclass(frozen=True, eq=False)
class Classes:
    """Sleep first, then wake."""

    means: FloatArray
    covariances: FloatArray

    @classmethod
    def learn(cls, sleep: FloatArray, wake: FloatArray) -> "Classes":
        floor = np.diag(_SHRINKAGE * np.vstack([sleep, wake]).var(axis=0) + _LEAST_VARIANCE)
        return cls(
            np.array([sleep.mean(axis=0), wake.mean(axis=0)]),
            np.array([np.cov(points.T, bias=True) + floor for points in (sleep, wake)]),
        )

    def bayes_factor(self, points: FloatArray) -> FloatArray:
        """g_sleep − g_wake with equal priors (equations 6 and 7): positive for sleep."""
        sleep, wake = (
            _log_density(points, mean, covariance)
            for mean, covariance in zip(self.means, self.covariances, strict=True)
        )
        return sleep - wake


def _log_density(points: FloatArray, mean: FloatArray, covariance: FloatArray) -> FloatArray:
    offsets = points - mean
    distance = (np.einsum("ij,jk->ik", offsets, np.linalg.inv(covariance)) * offsets).sum(axis=1)
    return -0.5 * (distance + np.linalg.slogdet(covariance)[1])
