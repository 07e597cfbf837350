"""Time when a sensor lay stiller than a sleeping body does."""

import numpy as np

from scoring.numerics.arrays import BoolArray, FloatArray, mask_of, runs, window_sum

_WINDOW_SECONDS = 3600
_LARGEST_SD_G = 0.013
_LARGEST_RANGE_G = 0.050


def find_still_epochs(mean_g: FloatArray, sd_g: FloatArray, epoch_seconds: int) -> BoolArray:
    """Epochs within an hour of no movement, from the (axes, epochs) means and SDs.

    Window and thresholds are those of van Hees et al. (2013), PLoS ONE 8:e61691. Departures:
    every axis must be still, not two of three; the SD must hold in every epoch, so that one
    twitch shows a sleeper; and the range is that of the epochs' means, which noise cannot widen.
    """
    from scipy.ndimage import maximum_filter1d, minimum_filter1d

    width = _WINDOW_SECONDS // epoch_seconds
    quiet = sd_g.max(axis=0) < _LARGEST_SD_G
    means, ahead = np.nan_to_num(mean_g), -(width // 2)
    spread = maximum_filter1d(means, width, origin=ahead)
    spread -= minimum_filter1d(means, width, origin=ahead)
    opens = (window_sum(quiet, 0, width - 1) == width) & (spread < _LARGEST_RANGE_G).all(axis=0)
    return mask_of([(start, end - 1 + width) for start, end in runs(opens)], len(quiet))
