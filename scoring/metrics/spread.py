"""The mean and sample SD of amounts, and of clock times."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

from scoring.metrics.clock import mean_minute, minute_of_day, shorter_way


@dataclass(frozen=True)
class Spread:
    """For a clock time, `mean` is minutes after midnight and `sd` is minutes."""

    n: int
    mean: float | None
    sd: float | None


def spread(values: Sequence[float]) -> Spread:
    n = len(values)
    return Spread(n, fmean(values) if n else None, stdev(values) if n > 1 else None)


def clock_spread(times: Sequence[dt.datetime]) -> Spread:
    minutes = [minute_of_day(time) for time in times]
    mean = mean_minute(minutes)
    if mean is None:
        return Spread(len(minutes), None, None)
    return Spread(len(minutes), mean, spread([shorter_way(m - mean) for m in minutes]).sd)
