"""Which nights and days may enter an average, and why the others may not."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from scoring.boundaries.periods import Period
from scoring.boundaries.sources import source_named
from scoring.numerics.arrays import BoolArray
from scoring.protocols.rules import DEFAULT_RULES, Rules
from scoring.timeline import Timeline

MOST_MISSING_PER_DAY_MINUTES = DEFAULT_RULES.most_missing_per_day_minutes
MOST_MISSING_PER_SLEEP_MINUTES = DEFAULT_RULES.most_missing_per_night_minutes
LEAST_NAP_SLEEP_MINUTES = 5
_HIDING_MINUTES = 30  # so long a removal beside an end may hide where it truly was
_EDGE_MINUTES = 5
_LONGEST_NIGHT_MINUTES = 1440


def duration_text(minutes: float) -> str:
    """A length of time for a sentence, such as "40 min" or "2 h 05 min"."""
    # Halves go to even here, because a stored scoring's reasons must keep their words.
    hours, rest = divmod(round(minutes), 60)
    return f"{hours} h {rest:02d} min" if hours else f"{rest} min"


@dataclass(frozen=True, eq=False)
class Coverage:
    """Where there is data. Time before the first wear and after the last is not a removal."""

    worn: BoolArray
    timeline: Timeline
    rules: Rules = DEFAULT_RULES

    @property
    def span(self) -> tuple[int, int]:
        if not self.worn.any():
            return 0, 0
        return int(np.argmax(self.worn)), len(self.worn) - int(np.argmax(self.worn[::-1]))

    def missing_minutes(self, start: int, end: int) -> float:
        return self.timeline.minutes(end - start - self.worn[max(start, 0) : max(end, 0)].sum())

    def removed_minutes(self, start: int, end: int) -> float:
        first, last = self.span
        start, end = max(start, first), min(end, last)
        return self.missing_minutes(start, end) if start < end else 0.0

    def period_problems(self, period: Period) -> list[str]:
        problems = []
        missing = self.missing_minutes(period.start, period.end)
        if missing > self.rules.most_missing_per_night_minutes:
            problems.append(f"{duration_text(missing)} of it is not worn or excluded")
        length = self.timeline.minutes(period.end - period.start)
        if length > _LONGEST_NIGHT_MINUTES:
            problems.append(f"It lasts {duration_text(length)}, too long to be one night")
        return problems + [f"Its {end} is {why}" for end, why in self._unknown_ends(period)]

    def _unknown_ends(self, period: Period) -> Iterator[tuple[str, str]]:
        """Each end that lies where the data stop, and why. A person's is trusted."""
        first, last = self.span
        edge = self.timeline.epochs(_EDGE_MINUTES)
        reach = self.timeline.epochs(_HIDING_MINUTES)
        ends = (
            ("start", period.start - first, (period.start - reach - edge, period.start)),
            ("end", last - period.end, (period.end, period.end + reach + edge)),
        )
        sources = (period.start_source, period.end_source)
        at_file_edge = (period.start == 0, period.end == self.timeline.length)
        for side, (name, margin, beside) in enumerate(ends):
            by_engine = period.inferred[side]
            if sources[side] == "trim":
                yield name, "cut off by a trim"
            elif (by_engine and margin <= edge) or (
                source_named(sources[side]).from_maker and at_file_edge[side]
            ):
                yield name, f"cut off by the {name} of the data"
            elif by_engine and self.missing_minutes(*beside) >= self.timeline.minutes(reach):
                yield name, "hidden by time not worn"

    def day_removal(self, start: int, end: int) -> str:
        removed = self.removed_minutes(start, end)
        too_long = removed > self.rules.most_missing_per_day_minutes
        return f"{duration_text(removed)} of the day is not worn or excluded" if too_long else ""

    def day_problem(self, start: int, end: int, main_sleeps: list[Period]) -> str:
        """Of a main sleep that began the day before, only the part in this day counts."""
        main_sleeps = [
            replace(p, start=start, start_source="manual") if p.start < start else p
            for p in main_sleeps
        ]
        if removal := self.day_removal(start, end):
            return removal
        missing = self.missing_minutes(start, end)
        if missing > self.rules.most_missing_per_day_minutes:
            present = self.timeline.minutes(end - start) - missing
            amount = f"Only {duration_text(present)}" if present >= 1 else "None"
            return f"{amount} of the day is recorded and worn"
        in_sleep = max((self.missing_minutes(p.start, p.end) for p in main_sleeps), default=0)
        if in_sleep > self.rules.most_missing_per_night_minutes:
            return f"{duration_text(in_sleep)} of its main sleep is not worn or excluded"
        unknown = [pair for period in main_sleeps for pair in self._unknown_ends(period)]
        return "The {} of its main sleep is {}".format(*unknown[0]) if unknown else ""
