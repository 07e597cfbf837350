"""Rounding for readers. Python's own `round` takes halves to the even number."""

import math


def round_half_up(value: float, decimals: int = 0) -> float:
    """Halves go away from zero, as people round by hand. The result is never -0.0."""
    # The inner rounding keeps a half such as 1.005, which floats hold as 1.00499…, a half.
    steps = math.floor(round(abs(value) * 10**decimals, 6) + 0.5)
    return math.copysign(steps / 10**decimals, value) + 0.0
