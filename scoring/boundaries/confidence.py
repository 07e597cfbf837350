"""How far each rest period can be trusted, and why not further.

Confidence stands for the chance that both boundaries lie within 30 minutes of what the patient
would report. Each warning sign takes something off its log odds. The engine's own probability of
a boundary counts most. The weights are round, because the wrong boundaries are too few to fit them.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from itertools import chain
from math import exp, log
from typing import NamedTuple

import numpy as np

from scoring.boundaries import anchors
from scoring.boundaries.cues import PATIENT_SOURCES
from scoring.boundaries.diary import DiaryMark
from scoring.boundaries.patient import AGREES_MINUTES
from scoring.boundaries.periods import Period
from scoring.engines.auto.movement import Habit, Movement
from scoring.engines.registry import REST_ENGINES
from scoring.numerics.arrays import BoolArray, FloatArray, mask_of, runs
from scoring.numerics.levels import window_mean
from scoring.numerics.regridding import regrid
from scoring.recording import Recording
from scoring.wear.thermometer import at_room_temperature

DOUBTFUL_BELOW = 0.6
_UNTROUBLED_LOG_ODDS = 1.9
_WORTH_SAYING = 0.5
_DECISIVE = 1.6  # enough to make a night doubtful on its own
_SAME_NIGHT_MINUTES = 5 * 60
_DAY_MINUTES = 24 * 60
_BESIDE_PROBABILITY = 0.3  # the weight of a sign that the engine's probability mostly holds already
_USUAL_DOUBT, _USUAL_MEAN_DOUBT = 0.09, 0.1  # the chance that a clear boundary is wrong
_SHORT_NIGHT_MINUTES, _SHORT_NIGHT_SHARE = 6 * 60, 0.6
_BESIDE_NIGHT_MINUTES, _HALF_QUIET_BELOW = 5 * 60, 0.5
# Light may have moved such an engine's own boundary. Its mask is no second opinion on that.
_ANCHORED = {name for name, engine in REST_ENGINES.items() if engine.uses_patient_inputs}

Sign = tuple[float, str]  # log odds lost, and the reason


class _Edge(NamedTuple):
    name: str  # "start" or "end"
    minute: int
    inward: int
    source: str

    @property
    def outside(self) -> str:
        return "before the start" if self.inward > 0 else "after the end"


def assess_confidence(
    periods: list[Period],
    recording: Recording,
    start: datetime,
    worn: BoolArray,
    rest_masks: Mapping[str, BoolArray],
    traces: Mapping[str, FloatArray],
    diary: Sequence[DiaryMark],
) -> list[Period]:
    """The periods, each with its confidence and its doubts, the gravest first."""
    if not periods:
        return []
    evidence = _Evidence(periods, recording, start, worn, rest_masks, traces, diary)
    return [_judged(period, evidence.signs(period)) for period in periods]


def _judged(period: Period, signs: Iterator[Sign]) -> Period:
    ranked = sorted((sign for sign in signs if sign[0] > 0), reverse=True)
    confidence = round(1 / (1 + exp(sum(cost for cost, _ in ranked) - _UNTROUBLED_LOG_ODDS)), 3)
    doubts = [reason for cost, reason in ranked if cost >= _WORTH_SAYING]
    if confidence < DOUBTFUL_BELOW and not doubts:
        doubts = [reason for _, reason in ranked[:2]]
    return replace(period, confidence=confidence, doubts=tuple(dict.fromkeys(doubts)))


class _Evidence:
    """Everything that speaks for or against a period, minute by minute."""

    def __init__(
        self,
        periods: list[Period],
        recording: Recording,
        start: datetime,
        worn: BoolArray,
        rest_masks: Mapping[str, BoolArray],
        traces: Mapping[str, FloatArray],
        diary: Sequence[DiaryMark],
    ) -> None:
        minutes = recording.resampled(60)
        self.epoch_seconds, self.length = recording.epoch_seconds, len(minutes)
        epochs = regrid(np.arange(len(recording)), recording.epoch_seconds, 60, self.length)
        self.nights = [self._span(period) for period in periods if period.main]
        counts = minutes.keenest_counts
        self.movement = Movement.of(counts, worn[epochs] & np.isfinite(counts))
        at_room = at_room_temperature(minutes.temperature_c, self.movement.moving == 1)
        self.maybe_off = ~self.movement.worn | at_room
        habit = Habit.of(self.movement, mask_of(self.nights, self.length))
        self.restlessness, self.vigour = habit.wakefulness(self.movement)
        self.up = window_mean(self.restlessness, 10, 10) > 0.75
        self.half_quiet = window_mean(self.restlessness, 30, 30) < _HALF_QUIET_BELOW
        self.half_quiet &= self.movement.worn
        self.engines = {name: runs(mask[epochs]) for name, mask in rest_masks.items()}
        probability = traces.get("rest_probability")
        self.probability = None if probability is None else probability[epochs]
        self.lesser = 1.0 if probability is None else _BESIDE_PROBABILITY
        self.mean_doubts = {
            inward: np.mean([self._doubt(night[inward < 0], inward) for night in self.nights] or 0)
            for inward in (1, -1)
        }
        self.noted = {
            name: anchors.diary_epochs(diary, types, minutes, start)
            for name, types in (("start", anchors.OPENING), ("end", anchors.CLOSING))
        }

    def signs(self, period: Period) -> Iterator[Sign]:
        first, last = self._span(period)
        edges = (
            _Edge("start", first, 1, period.start_source),
            _Edge("end", last, -1, period.end_source),
        )
        yield self._removal(first, last, period.main)
        for edge in edges:
            if not 0 < edge.minute < self.length:
                yield _DECISIVE, f"the recording {edge.name}s during rest"
            elif period.main:
                yield from self._diary(edge)
                if edge.source not in PATIENT_SOURCES:
                    yield from self._estimate(edge, first, last)
        if period.main:
            yield from self._shape(first, last)
        elif period.start_source not in PATIENT_SOURCES:
            yield 1.0, "a nap is hard to tell from sitting still"
        if not self.nights:
            yield _DECISIVE, "no night was found to compare it with"

    @cached_property
    def _usual_minutes(self) -> int:
        return round(np.median([end - start for start, end in self.nights]))

    def _span(self, period: Period) -> tuple[int, int]:
        first, last = (epoch * self.epoch_seconds // 60 for epoch in (period.start, period.end))
        return first, min(last, self.length)

    def _removal(self, first: int, last: int, main: bool) -> Sign:
        unworn = self.maybe_off[max(first - 15, 0) : last + 15].sum()
        still = max((b - a for a, b in runs(self.movement.moving[first:last] == 0)), default=0)
        unusual = (still - 90) / 60 if main else float(still >= 0.9 * (last - first))
        return min(_DECISIVE, max(unworn / 30, unusual)), "watch may be off"

    def _diary(self, edge: _Edge) -> Iterator[Sign]:
        late = min((self.noted[edge.name] - edge.minute).tolist(), key=abs, default=0)
        if AGREES_MINUTES < abs(late) <= _SAME_NIGHT_MINUTES:
            cost = _DECISIVE + abs(late) / 120
            yield cost, f"diary is {shift_text(late)} at the {edge.name}"

    def _estimate(self, edge: _Edge, first: int, last: int) -> Iterator[Sign]:
        """The signs against a boundary that nobody stated."""
        for cost, reason in chain(
            self._movement(edge), self._other_engines(edge, first, last), self._other_nights(edge)
        ):
            yield self.lesser * cost, reason
        own = log((0.02 + self._doubt(edge.minute, edge.inward)) / (0.02 + _USUAL_DOUBT))
        risk = ": restless sleep may be missed" if last - first < _SHORT_NIGHT_MINUTES else ""
        yield 0.8 * own, f"no clear {edge.name} in the movement{risk}"
        habitual = log((0.05 + self.mean_doubts[edge.inward]) / (0.05 + _USUAL_MEAN_DOUBT))
        yield 0.8 * habitual, f"this patient's nights seldom have a clear {edge.name}"
        yield from self._missed_sleep(edge, last - first)

    def _doubt(self, minute: int, inward: int) -> float:
        """The engine's probability that a boundary lies over 30 minutes from here, or else 0."""
        if self.probability is None:
            return 0.0
        reach = inward * np.array([AGREES_MINUTES, -AGREES_MINUTES - 1])
        at = minute + reach
        inside, outside = np.where(
            (at >= 0) & (at < self.length), self.probability[at.clip(0, self.length - 1)], np.nan
        )
        return float(np.clip(np.nan_to_num(1 - inside) + np.nan_to_num(outside), 0, 1))

    def _missed_sleep(self, edge: _Edge, minutes: int) -> Iterator[Sign]:
        """Restless sleep can pass for waking, which leaves a short night with quiet beside it."""
        if minutes < _SHORT_NIGHT_SHARE * self._usual_minutes:
            shorter = self._usual_minutes - minutes
            # Half for each end, so that a night bounded by the patient is not doubted for it.
            yield _DECISIVE / 2, f"{shorter} min shorter than usual: restless sleep may be missed"
        if minutes < _SHORT_NIGHT_MINUTES:
            near, far = sorted((edge.minute, edge.minute - edge.inward * _BESIDE_NIGHT_MINUTES))
            quiet = int(self.half_quiet[max(near, 0) : far].sum())
            cost = min((quiet - 30) / 45, _DECISIVE)
            yield cost, f"{quiet} min {edge.outside} may be restless or broken sleep"

    def _movement(self, edge: _Edge) -> Iterator[Sign]:
        def mean(values: FloatArray, near: int, far: int, unknown: float) -> float:
            at = (edge.minute + edge.inward * np.arange(near, far)).clip(0, self.length - 1)
            return float(np.nan_to_num(values[at], nan=unknown).mean())

        yield 1.5 * (0.55 - mean(self.vigour, -45, 0, 1.0)), f"little movement {edge.outside}"
        yield 2 * (mean(self.restlessness, 10, 60, 0.0) - 0.1), f"restless near the {edge.name}"

    def _other_engines(self, edge: _Edge, first: int, last: int) -> Iterator[Sign]:
        apart = []
        for name, spans in self.engines.items():
            if name != edge.source and name not in _ANCHORED:
                same = [span for span in spans if span[0] < last and span[1] > first]
                theirs = (same[0][0] if edge.inward > 0 else same[-1][1]) if same else np.inf
                apart.append(min(abs(theirs - edge.minute), 120))
        if apart:
            yield 0.6 * log((10 + np.median(apart)) / 18), f"engines disagree on the {edge.name}"

    def _other_nights(self, edge: _Edge) -> Iterator[Sign]:
        """Against the days on both sides, so that a steadily drifting rhythm raises no doubt."""
        others = np.array([night[edge.inward < 0] for night in self.nights])
        nearest = [
            min((edge.minute + days * _DAY_MINUTES - others).tolist(), key=abs)
            for days in (-3, -2, -1, 1, 2, 3)
        ]
        shifts = [late for late in nearest if abs(late) <= _DAY_MINUTES / 3]
        if len(shifts) >= 3:
            late = round(np.median(shifts))
            cost = 0.5 * log((20 + min(abs(late), 180)) / 60)
            yield cost, f"{edge.name}s {shift_text(late)} than the nights around it"

    def _shape(self, first: int, last: int) -> Iterator[Sign]:
        longer = last - first - self._usual_minutes
        yield self.lesser * min(longer / 150, 1.0), f"{longer} min longer than usual"
        awake = max((end - start for start, end in runs(self.up[first:last])), default=0)
        yield min((awake - 20) / 60, 1.0), f"joined across {awake} min of activity"


def shift_text(late_minutes: float) -> str:
    """Such as "40 min later"."""
    return f"{abs(late_minutes):.0f} min {'later' if late_minutes > 0 else 'earlier'}"
