"""ActiGraph counts, computed a block at a time.

Source: Neishabouri A et al. (2022), Sci Rep 12:11958, with the constants that ActiGraph
publishes in agcounts. One departure: the filters start settled on the first sample, so that the
start of a recording, or the end of a gap, is not counted as movement.
"""

from math import ceil, gcd, pi

import numpy as np
from numpy.typing import NDArray

from scoring.numerics.arrays import FloatArray

RATE_HZ = 30
ACTIGRAPH_RATES_HZ = range(30, 101, 10)

_NUMERATOR = (
    -0.009341062898525, -0.025470289659360, -0.004235264826105, 0.044152415456420,
    0.036493718347760, -0.011893961934740, -0.022917390623150, -0.006788163862310,
)  # fmt: skip
_DENOMINATOR = (
    1.0, -3.63367395910957, 5.03689812757486, -3.09612247819666,
    0.50620507633883, 0.32421701566682, -0.15685485875559, 0.01949130205890,
)  # fmt: skip
_COUNTS_PER_G = (3 / 4096) / (2.6 / 256) * 237.5
_DEAD_BAND, _CEILING = 4, 128
_SETTLING_SECONDS = 10
_TAPS = 24  # by then the response of ActiGraph's one-pole low-pass has fallen below 1e-11


def input_rate_hz(sample_rate_hz: float) -> int:
    """The rate to which a signal must be interpolated before `Resampler` can take it."""
    if sample_rate_hz in ACTIGRAPH_RATES_HZ:
        return int(sample_rate_hz)
    return RATE_HZ * ceil(sample_rate_hz / RATE_HZ)


class Resampler:
    """Brings whole seconds of (axes, samples) to 30 Hz, by averaging or as ActiLife does.

    ActiLife's way leaves a 10 Hz ripple in proportion to gravity. Its counts filter removes
    that, but no other measure may be taken from it.
    """

    def __init__(self, rate_hz: int, first: NDArray[np.float32], *, as_actilife: bool) -> None:
        common = gcd(RATE_HZ, rate_hz)
        self._up, self._down = up, down = RATE_HZ // common, rate_hz // common
        self._last_second = np.repeat(first, rate_hz, axis=1)
        if not as_actilife or rate_hz not in ACTIGRAPH_RATES_HZ:
            self._response = np.convolve(np.ones(up), np.ones(down)) / down
        elif up == 1:
            self._response = np.ones(1)
        else:
            pole, gain = (2 * up - pi) / (2 * up + pi), up * pi / (pi + 2 * up)
            self._response = gain * np.convolve(pole ** np.arange(_TAPS), np.ones(2))

    def __call__(self, g: NDArray[np.float32]) -> FloatArray:
        from scipy.signal import upfirdn

        joined = np.concatenate((self._last_second, g), axis=1, dtype=np.float64)
        self._last_second = g[:, -self._last_second.shape[1] :].copy()
        resampled = upfirdn(self._response, joined, self._up, self._down)
        return resampled[:, RATE_HZ : RATE_HZ + g.shape[1] * self._up // self._down]


class Filter:
    """A recursive filter that starts settled, and keeps its state from block to block."""

    def __init__(self, numerator: FloatArray, denominator: FloatArray) -> None:
        self._coefficients = numerator, denominator
        self._state: FloatArray | None = None

    def __call__(self, values: FloatArray) -> FloatArray:
        from scipy.signal import lfilter, lfilter_zi

        if self._state is None:
            self._state = lfilter_zi(*self._coefficients) * values[:, :1]
        filtered, self._state = lfilter(*self._coefficients, values, zi=self._state)
        return filtered


class Counter:
    """Turns whole seconds of (axes, samples) into counts for each tenth of a second."""

    def __init__(
        self, rate_hz: int, first: NDArray[np.float32], low_frequency_extension: bool = False
    ) -> None:
        self._resample = Resampler(rate_hz, first, as_actilife=True)
        self._extended = low_frequency_extension
        self._band_pass = Filter(np.array(_NUMERATOR), np.array(_DENOMINATOR))
        self(np.repeat(first, _SETTLING_SECONDS * rate_hz, axis=1))

    def __call__(self, g: NDArray[np.float32]) -> FloatArray:
        level = self._band_pass(self._resample(g).round(3))
        level *= _COUNTS_PER_G
        np.minimum(np.abs(level, out=level), _CEILING, out=level)
        # Whole numbers from here on, which are several times quicker in two bytes.
        whole = level.astype(np.int16)
        faint = whole < _DEAD_BAND
        whole -= faint * (np.minimum(whole, 1) if self._extended else whole)
        return ((whole[:, ::3] + whole[:, 1::3] + whole[:, 2::3]) // 3).astype(np.float64)
