"""Carrying a mask or a trace from one epoch length to another."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def regrid(
    values: NDArray[Any], from_seconds: int, to_seconds: int, length: int, beyond: Any = None
) -> NDArray[Any]:
    """`length` new epochs from the same start, each with the value that holds at its middle.

    Past the end of `values` an epoch takes `beyond`, or by default the last value. Totals such as
    activity must be summed instead: see `Recording.resampled`.
    """
    if beyond is not None:
        values = np.append(values, beyond)
    middles = (2 * np.arange(length) + 1) * to_seconds // (2 * from_seconds)
    return values[middles.clip(max=len(values) - 1)]
