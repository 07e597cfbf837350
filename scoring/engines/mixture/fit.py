"""The least-squares fit of the mixture to each window (Pires 2008, equations 4 to 12)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from scoring.engines.mixture.curves import NORMAL, Mixture, Shape
from scoring.engines.mixture.histograms import Histograms
from scoring.engines.mixture.solver import least_squares
from scoring.errors import TooLittleData
from scoring.numerics.arrays import FloatArray, IntArray

BLOCK_EPOCHS = 8192  # bounds the memory, whatever the recording's length


@dataclass(frozen=True)
class Fitter:
    """Fits the mixture to histograms, under one set of parameters."""

    mixture: Mixture
    split: int  # how many bins lie below the threshold
    bounded: bool
    least_moving: float  # the share of a window below which a component is absent
    least_still: float

    def fit(self, counts: IntArray) -> FloatArray:
        """θ (6, windows), in bins. An absent component has weight 0 and a meaningless shape."""
        # Neighbours are equal whenever the epoch that enters falls in the bin of the one that left.
        new = np.diff(counts, axis=1, prepend=-1).any(axis=0)
        shares = counts.compress(new, axis=1).astype(np.float64)
        shares /= shares.sum(axis=0)
        # The solver works in single precision. Converting here frees the doubles while it runs.
        problem = [values.astype(np.float32) for values in (shares, *self.start(shares))]
        del shares
        return least_squares(self.mixture, *problem)[:, np.cumsum(new) - 1]

    def start(self, shares: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Start values from the moments either side of the valley, and lower and upper bounds."""
        above = np.arange(len(shares))[:, None] >= _valley(shares, self.split)
        theta = np.concatenate(
            (_moments(shares * above, self.mixture.moving), _moments(shares * ~above, NORMAL))
        )
        lower, upper = (np.repeat(b[:, None], shares.shape[1], axis=1) for b in self._bounds())
        for weight, least in ((0, self.least_moving), (3, self.least_still)):
            absent = theta[weight] < least
            lower[weight, absent] = upper[weight, absent] = 0
        return theta.clip(lower, upper), lower, upper

    def _bounds(self) -> FloatArray:
        bins, split = self.mixture.bins, self.split
        if not self.bounded:  # only what keeps the arithmetic finite
            far = 100.0 * bins
            return np.array([[-far, 0.05, -far] * 2, [far] * 6])
        shape = self.mixture.moving
        # The moving curve's deviation is half a bin at least, and its mean is never negative.
        narrowest, widest = 0.5 / shape.deviation, bins / 2 / shape.deviation
        # The still curve stays below the threshold, or it would pass quiet wakefulness as rest.
        lower = [0, narrowest, -shape.mean * narrowest, 0, 0.2, 0]
        upper = [1, widest, bins, 1, split / 4, split / 2]
        return np.array([lower, upper])


def make_fitter(
    histograms: Histograms,
    *,
    bin_masses: bool,
    bounded: bool,
    maxwell_absent_percent: float,
    normal_absent_percent: float,
    **_: object,
) -> Fitter:
    mixture = Mixture(histograms.bins, bin_masses)
    least = maxwell_absent_percent / 100, normal_absent_percent / 100
    return Fitter(mixture, histograms.split, bounded, *least)


def histogram_blocks(histograms: Histograms) -> Iterator[tuple[IntArray, IntArray]]:
    """Every epoch that can be fitted, with its histogram, a block at a time."""
    length, found = len(histograms.bin_of), False
    for start in range(0, length, BLOCK_EPOCHS):
        epochs, counts = histograms.windows(start, min(start + BLOCK_EPOCHS, length))
        if len(epochs):
            found = True
            yield epochs, counts
    if not found:
        raise TooLittleData("The device was never worn for long enough to fill a window.")


def fit_every_epoch(histograms: Histograms, fitter: Fitter) -> FloatArray:
    """θ (6, epochs). NaN where there is no window, and for the shape of an absent component."""
    theta = np.full((6, len(histograms.bin_of)), np.nan)
    for epochs, counts in histogram_blocks(histograms):
        theta[:, epochs] = fitter.fit(counts)
    return without_absent_shapes(theta)


def without_absent_shapes(theta: FloatArray) -> FloatArray:
    """A copy with NaN for the σ and c of each component whose weight is 0."""
    theta = theta.copy()
    for component in np.split(theta, 2):
        component[1:, component[0] == 0] = np.nan
    return theta


def _valley(shares: FloatArray, split: int) -> IntArray:
    """The bin edge near the threshold where the smoothed histogram is lowest."""
    reach = split // 2
    # Nearest first, so that a tie goes to the threshold itself.
    edges = np.array(sorted(range(split - reach, split + reach + 1), key=lambda e: abs(e - split)))
    return edges[np.argmin(shares[edges - 1] + shares[edges], axis=0)]


def _moments(shares: FloatArray, shape: Shape) -> FloatArray:
    """The weight, σ and c that match a part of the histogram (equations 5 to 12)."""
    centres = np.arange(0.5, len(shares))[:, None]
    weight = shares.sum(axis=0)
    within = shares / np.where(weight > 0, weight, 1)
    mean = (within * centres).sum(axis=0)
    # A bin's own width adds 1/12, so that samples in a single bin still have a spread.
    spread = np.sqrt((within * (centres - mean) ** 2).sum(axis=0) + 1 / 12) / shape.deviation
    return np.array([weight, spread, mean - shape.mean * spread])
