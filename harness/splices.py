"""Unusual sleepers, made by splicing one person's real sleep and real waking to a schedule."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from harness import melidos
from scoring import wear
from scoring.numerics.arrays import mask_of, runs
from scoring.recording import Recording
from scoring.study import Study

Schedule = Sequence[tuple[float, str]]  # hours of "up", "asleep", or "awake" within a night

SCHEDULES: dict[str, Schedule] = {
    "4 hours a night": [(10, "up"), (4, "asleep"), (10, "up")] * 4,
    "12 hours a night": [(6, "up"), (12, "asleep"), (6, "up")] * 4,
    "two sleeps of 4 hours a day": [(4, "up"), (4, "asleep"), (4, "up")] * 8,
    "a 26-hour day": [(9, "up"), (8, "asleep"), (9, "up")] * 4,
    "2 hours up in the night": [(8, "up"), (3, "asleep"), (2, "awake"), (3, "asleep"), (8, "up")]
    * 4,
    "starts and ends in sleep": [(4, "asleep"), (16, "up"), (4, "asleep")] * 4,
    "a single day": [(12, "up"), (8, "asleep"), (4, "up")],
}
_TRIMMED_MINUTES = 30  # a diary's own edges are uncertain


@dataclass(frozen=True, eq=False)
class Spliced:
    recording: Recording  # activity alone
    nights: list[tuple[int, int]]

    def found_by(self, study: Study) -> list[bool]:
        """For each night: is it one main sleep, with both ends within 30 minutes?"""
        periods = [night.period for night in study.nights]
        return [
            any(abs(p.start - start) <= 30 and abs(p.end - end) <= 30 for p in periods)
            for start, end in self.nights
        ]


def splice(subject: melidos.Subject, schedule: Schedule) -> Spliced:
    """Fill a schedule with the subject's own minutes of sleep and of waking."""
    recording, labels = subject.recording, subject.labels
    worn = wear.worn(recording)
    cores = [(a + _TRIMMED_MINUTES, b - _TRIMMED_MINUTES) for a, b in melidos.diary_nights(labels)]
    states = np.concatenate([np.full(round(hours * 60), state) for hours, state in schedule])
    asleep = states == "asleep"
    activity = np.empty(len(states))
    for wanted, source in (
        (asleep, mask_of(cores, len(worn))),
        (~asleep, labels.judged & ~labels.in_bed),
    ):
        activity[wanted] = np.resize(recording.activity[source & worn], wanted.sum())
    return Spliced(Recording(recording.start, 60, activity), runs(states != "up"))
