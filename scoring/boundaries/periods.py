"""Rest periods: a rest engine's mask, cut into main sleeps and naps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from scoring.boundaries.sources import source_named
from scoring.numerics.arrays import BoolArray, runs
from scoring.timeline import Timeline

BRIDGED_GAP_MINUTES = 60  # a shorter awakening or removal belongs to the night around it
SHORTEST_MINUTES = 15
_SHORTEST_ODD_NIGHT_MINUTES, _LONGEST_DOZE_MINUTES, _SURELY_MAIN_MINUTES = 120, 180, 300
_HIDDEN_NIGHT_MINUTES, _LEAST_DAY_MINUTES = 360, 240
_LEAST_SEEN_SHARE = 0.8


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

    def overlaps(self, start: int, end: int) -> bool:
        """Whether it shares an epoch with [start, end)."""
        return self.start < end and start < self.end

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


def demote_dozes(periods: Sequence[Period], worn: BoolArray, timeline: Timeline) -> list[Period]:
    """A short rest is not main sleep merely because the real night went unrecorded.

    It stays main if it falls when the patient sleeps on the days around it, or if the device
    was worn for little else. One that the file cuts short may be part of a night.
    """
    day = timeline.epochs(24 * 60)

    def minutes(period: Period) -> float:
        return timeline.minutes(period.end - period.start)

    def is_usual(period: Period, shortest_night_minutes: int) -> bool:
        return any(
            night.overlaps(period.start + days * day, period.end + days * day)
            for night in periods
            if minutes(night) >= shortest_night_minutes
            for days in (-3, -2, -1, 1, 2, 3)
        )

    def is_doze(period: Period) -> bool:
        length, middle = minutes(period), (period.start + period.end) // 2
        around = worn[max(middle - day // 2, 0) : middle + day // 2]
        seen = timeline.minutes(around.sum())
        is_cut = period.start == 0 or period.end == len(worn)
        if is_cut or length >= _SURELY_MAIN_MINUTES or seen - length < _LEAST_DAY_MINUTES:
            return False
        removal = max((end - start for start, end in runs(~around)), default=0)
        if timeline.minutes(removal) >= _HIDDEN_NIGHT_MINUTES:
            return not is_usual(period, _SURELY_MAIN_MINUTES)
        if length >= _LONGEST_DOZE_MINUTES or is_usual(period, _LONGEST_DOZE_MINUTES):
            return False
        return length < _SHORTEST_ODD_NIGHT_MINUTES or seen < _LEAST_SEEN_SHARE * 24 * 60

    return [replace(p, main=False) if p.main and is_doze(p) else p for p in periods]
