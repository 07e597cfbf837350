"""Confidence intervals by resampling subjects, whose minutes and nights are not independent."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import TypeVar

import numpy as np

_Subject = TypeVar("_Subject")
_RESAMPLES = 2000


def format_with_interval(
    subjects: Sequence[_Subject], figure: Callable[[list[_Subject]], float], percent: bool = False
) -> str:
    """The figure and its 95% percentile interval, as a table cell."""
    draws = np.random.default_rng(0).integers(len(subjects), size=(_RESAMPLES, len(subjects)))
    low, high = np.nanpercentile([figure([subjects[i] for i in d]) for d in draws], [2.5, 97.5])
    value = figure(list(subjects))
    if percent:
        return f"{value:.1%} ({100 * low:.0f}–{100 * high:.0f})"
    return f"{value:.3f} ({low:.2f}–{high:.2f})"


def print_table(title: str, columns: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"\n### {title}\n")
    for cells in chain((columns, ["---"] * len(columns)), rows):
        print(f"| {' | '.join(cells)} |", flush=True)
