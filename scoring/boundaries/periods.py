"""Rest periods: a rest engine's mask, cut into main sleeps and naps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from scoring.boundaries.sources import source_named
from scoring.numerics.arrays import BoolArray, runs
from scoring.timeline import Timeline

BRIDGED_GAP_MINUTES = 60  # a shorter awakening or removal belongs to the night around it
SHORTEST_MINUTES = 15


@dataclass(frozen=True)
class Period:
    """Epochs [start, end) of the scoring's grid."""

    start: int
    end: int
    main: bool = True
    # What set each end: see scoring.boundaries.sources.
    start_source: str = "manual"
    end_source: str = "manual"
    confidence: float | None = None  # 0 to 1
    doubts: tuple[str, ...] = ()  # why it is not higher, in plain words
    remarks: tuple[str, ...] = ()  # those of the doubts that say how a press or the diary was used

    @property
    def inferred(self) -> tuple[bool, bool]:
        """Whether its start, and its end, are estimates rather than what somebody stated."""
        return not source_named(self.start_source).stated, not source_named(self.end_source).stated

    def trimmed(self, first: int, last: int) -> "Period":
        """What lies in [first, last).

        An end that is cut becomes unknown, unless it was only ever the edge of the file.
        """

        def cut(source: str) -> str:
            return "manual" if source_named(source).is_file_edge else "trim"

        period = self
        if period.start < first:
            period = replace(period, start=first, start_source=cut(period.start_source))
        if period.end > last:
            period = replace(period, end=last, end_source=cut(period.end_source))
        return period


def periods_from(
    rest: BoolArray, worn: BoolArray, timeline: Timeline, source: str, stated: bool
) -> list[Period]:
    """A rest mask as main sleeps and naps, with `source` at both ends of each.

    If `stated`, each run is taken as it is. Otherwise unworn time and short gaps are removed.
    """
    spans = runs(rest)
    if not stated:
        spans = _bridged(runs(rest & worn), timeline.epochs(BRIDGED_GAP_MINUTES))
        spans = [(a, b) for a, b in spans if timeline.minutes(b - a) >= SHORTEST_MINUTES]
    return classify_periods([Period(a, b, True, source, source) for a, b in spans], timeline)


def _bridged(spans: list[tuple[int, int]], longest_gap: int) -> list[tuple[int, int]]:
    joined: list[tuple[int, int]] = []
    for start, end in spans:
        if joined and start - joined[-1][1] <= longest_gap:
            start = joined.pop()[0]
        joined.append((start, end))
    return joined


def classify_periods(periods: Sequence[Period], timeline: Timeline) -> list[Period]:
    """Mark each period as main sleep or nap, by its length and neighbours, never its hour."""

    def hours(period: Period) -> float:
        return timeline.minutes(period.end - period.start) / 60

    def longest_within(period: Period, reach_hours: float) -> float:
        reach = timeline.epochs(reach_hours * 60)
        return max(
            hours(other)
            for other in periods
            if other.start - period.end <= reach and period.start - other.end <= reach
        )

    def is_main(period: Period) -> bool:
        length = hours(period)
        if length >= 5:
            return True
        if length >= 3:  # one of two sleeps a day, unless a much longer one lies near
            return longest_within(period, 10) < 1.5 * length
        return length >= 1 and longest_within(period, 12) == length  # all the sleep there was

    return [replace(period, main=is_main(period)) for period in periods]
