"""One verdict against another: how far they agree, and where they do not."""

import statistics
from dataclasses import dataclass
from datetime import date

from scoring.errors import TooLittleData
from scoring.metrics.agreement import Confusion
from scoring.metrics.verdicts import Verdict
from scoring.numerics.arrays import BoolArray, runs
from scoring.timeline import Timeline

_LEAST_MINUTES = 60


@dataclass(frozen=True)
class NightDifference:
    """A night of the reference. Differences are positive where the other is later."""

    date: date
    start: int
    end: int
    start_minutes: float | None  # None if the other found nothing that overlaps it
    end_minutes: float | None


@dataclass(frozen=True, eq=False)
class Agreement:
    """Where an engine and a reference agree, epoch by epoch and night by night."""

    confusion: Confusion
    nights: list[NightDifference]
    both: BoolArray
    only_engine: BoolArray
    only_reference: BoolArray
    judged: BoolArray

    def median_minutes(self, end: str, absolute: bool = False) -> float | None:
        """Of the nightly differences at "start" or "end"."""
        values = [getattr(night, f"{end}_minutes") for night in self.nights]
        found = [abs(value) if absolute else value for value in values if value is not None]
        return statistics.median(found) if found else None

    def stretches(self) -> list[tuple[int, int, bool]]:
        """Each disagreement as (start, end, whether the engine is the one that says yes)."""
        found = [(*span, True) for span in runs(self.only_engine)]
        return sorted(found + [(*span, False) for span in runs(self.only_reference)])


def agreement_of(engine: Verdict, reference: Verdict, timeline: Timeline) -> Agreement:
    """Compare them where both have an opinion. Raises TooLittleData if that is under an hour."""
    judged = engine.judged & reference.judged
    if timeline.minutes(judged.sum()) < _LEAST_MINUTES:
        raise TooLittleData("Under an hour of valid data was scored by both.")
    ours, theirs = engine.positive & judged, reference.positive & judged
    return Agreement(
        confusion=Confusion.of(ours[judged], theirs[judged]),
        nights=[_difference(night, engine.spans, timeline) for night in reference.nights],
        both=ours & theirs,
        only_engine=ours & ~theirs,
        only_reference=theirs & ~ours,
        judged=judged,
    )


def _difference(
    night: tuple[date, int, int], spans: list[tuple[int, int]], timeline: Timeline
) -> NightDifference:
    """A night found in pieces runs from the first piece's start to the last one's end."""
    _, start, end = night
    pieces = [span for span in spans if span[0] < end and span[1] > start]
    if not pieces:
        return NightDifference(*night, None, None)
    first, last = pieces[0][0], pieces[-1][1]
    return NightDifference(*night, timeline.minutes(first - start), timeline.minutes(last - end))
