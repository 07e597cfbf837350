"""Checking a requested edit against a study, and turning it into a Correction."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import numpy as np

from scoring.boundaries.anchors import light_changes
from scoring.boundaries.diary import DiaryMark
from scoring.boundaries.periods import Period, classify_periods
from scoring.errors import CorrectionError
from scoring.study.corrections import KINDS, Correction, describe_period
from scoring.study.nights import Night, Study

SOURCES = ("manual", "marker", "light", "diary")
BOUNDARY_MARKS = ("bed", "trying", "woke", "up", "nap")


@dataclass(frozen=True)
class Edit:
    """A request. docs/clinician/review.md says what `start` and `end` mean for each kind."""

    kind: str
    start: datetime | None = None
    end: datetime | None = None
    at: datetime | None = None  # a moment inside the period meant
    source: str = "manual"  # what a moved boundary was snapped to
    text: str = ""


def snap_targets(study: Study, diary: Sequence[DiaryMark]) -> list[tuple[int, str, str]]:
    """(epoch, source, label) of everything that a boundary can be snapped to."""
    marker = study.recording.marker
    presses = [] if marker is None else np.flatnonzero(marker).tolist()
    lights_off, lights_on = light_changes(study.recording)
    return sorted(
        [(index, "marker", "Marker") for index in presses]
        + [(int(index), "light", "Lights off") for index in lights_off]
        + [(int(index), "light", "Lights on") for index in lights_on]
        + [
            (study.timeline.index(mark.time), "diary", f"Diary: {mark.label or mark.type}")
            for mark in diary
            if mark.type in BOUNDARY_MARKS
        ]
    )


def plan_correction(study: Study, edit: Edit, diary: Sequence[DiaryMark] = ()) -> Correction:
    """The correction that carries out `edit`, or a CorrectionError that says why there is none."""
    if edit.kind not in KINDS:
        raise CorrectionError(f"There is no edit {edit.kind!r}. Choose from: {', '.join(KINDS)}.")
    step: Callable[[], Correction] = getattr(_Planner(study, edit, diary), edit.kind)
    return step()


class _Planner:
    """One public method for each of KINDS."""

    def __init__(self, study: Study, edit: Edit, diary: Sequence[DiaryMark]) -> None:
        self.study, self.edit, self.diary, self.timeline = study, edit, diary, study.timeline

    def move_period(self) -> Correction:
        edit = self.edit
        old = new = self._night().period if edit.at else self._only_period_meant()
        if edit.start and (start := self._index(edit.start)) != old.start:
            new = replace(new, start=start, start_source=self._source_at(start))
        if edit.end and (end := self._index(edit.end)) != old.end:
            new = replace(new, end=end, end_source=self._source_at(end))
        if new == old:  # confirming a boundary where it stands makes it a person's
            if edit.start:
                new = replace(new, start_source=self._source_at(new.start))
            if edit.end:
                new = replace(new, end_source=self._source_at(new.end))
        if new == old:
            raise CorrectionError("The period already has these times.")
        return self._replacing([old], [new])

    def add_period(self) -> Correction:
        added = Period(*self._span())
        return self._replacing(
            [], classify_periods([*self.study.periods, added], self.timeline)[-1:]
        )

    def delete_period(self) -> Correction:
        return self._replacing([self._night().period], [])

    def split_period(self) -> Correction:
        old = self._night().period
        start, end = self._span() if self.edit.end else (self._moment(), self._moment())
        if not old.start < start <= end < old.end:
            raise CorrectionError("A split must lie inside the period, with rest on both sides.")
        parts = [
            replace(old, end=start, end_source="manual"),
            replace(old, start=end, start_source="manual"),
        ]
        longer = max(parts, key=lambda part: part.end - part.start)
        kinds = classify_periods(parts, self.timeline)
        return self._replacing(
            [old],
            [
                replace(part, main=old.main and (part is longer or kind.main))
                for part, kind in zip(parts, kinds, strict=True)
            ],
        )

    def merge_periods(self) -> Correction:
        old = self._overlapping(*self._span())
        if len(old) < 2:
            raise CorrectionError("To merge, the stretch must reach into two or more periods.")
        main = any(period.main for period in old)
        merged = replace(old[0], end=old[-1].end, end_source=old[-1].end_source, main=main)
        return self._replacing(old, [merged])

    def make_nap(self) -> Correction:
        old = self._night().period
        return self._replacing([old], [replace(old, main=self.edit.kind == "make_main")])

    make_main = make_nap

    def force_sleep(self) -> Correction:
        start, end = self._span()
        worn = self.timeline.minutes(self.study.worn[start:end].sum())
        if not worn:
            raise CorrectionError("All of this stretch is not worn or excluded. Restore it first.")
        before = self.timeline.minutes(self.study.epochs.asleep[start:end].sum())
        after = worn if self.edit.kind == "force_sleep" else 0.0
        return self._correction(start, end, {"asleep_minutes": before}, {"asleep_minutes": after})

    force_wake = force_sleep

    def exclude(self) -> Correction:
        start, end = self._span()
        return self._wear_change(start, end, 0)

    def restore(self) -> Correction:
        start, end = self._span()
        recorded = np.isfinite(self.study.recording.activity) | self.study.scoring.scored
        if not recorded[start:end].any():
            raise CorrectionError("The device recorded nothing here, so nothing can be restored.")
        return self._wear_change(start, end, int(recorded[start:end].sum()))

    def trim(self) -> Correction:
        """`start` and `end` are what stays; a later trim can widen it again."""
        edit, (first, last) = self.edit, self.study.kept
        start = self._index(edit.start, trimmed=False) if edit.start else first
        end = self._index(edit.end, trimmed=False) if edit.end else last
        self._check_order(start, end)

        def kept(*span: int) -> dict[str, Any]:
            return {"kept": [self.timeline.time(index).isoformat() for index in span]}

        return self._correction(start, end, kept(first, last), kept(start, end))

    def work_day(self) -> Correction:
        """Inside a main sleep, the day meant is the one on which it ends."""
        moment = self._moment()
        ends = [n.period.end for n in self.study.nights if n.period.start <= moment < n.period.end]
        date = self.timeline.time(ends[0] if ends else moment).date()
        before = {"date": date.isoformat(), "day_type": self.study.day_type(date)}
        after = before | {"day_type": self.edit.kind.removesuffix("_day")}
        return self._correction(moment, moment, before, after)

    free_day = work_day

    def note(self) -> Correction:
        if not self.edit.text.strip():
            raise CorrectionError("A note needs some text.")
        return self._correction(self._moment(), self._moment(), {}, {"text": self.edit.text})

    def review(self) -> Correction:
        night = self._night()
        return self._correction(night.period.start, night.period.end, {}, {"night": night.state})

    def unreview(self) -> Correction:
        night = self._night()
        return self._correction(night.period.start, night.period.end, {"night": night.state}, {})

    def _correction(
        self, start: int, end: int, before: dict[str, Any], after: dict[str, Any]
    ) -> Correction:
        time = self.timeline.time
        return Correction(self.edit.kind, time(start), time(end), before, after)

    def _wear_change(self, start: int, end: int, worn_epochs: int) -> Correction:
        before, after = (
            {"worn_minutes": self.timeline.minutes(epochs)}
            for epochs in (self.study.worn[start:end].sum(), worn_epochs)
        )
        return self._correction(start, end, before, after)

    def _replacing(self, old: list[Period], new: list[Period]) -> Correction:
        for period in new:
            self._check_order(period.start, period.end)
            if not self.study.worn[period.start : period.end].any():
                raise CorrectionError("All of this period is not worn or excluded.")
            for other in self._overlapping(period.start, period.end):
                if other not in old:
                    raise CorrectionError(
                        f"That overlaps the rest period from {self._text(other.start)} to "
                        f"{self._text(other.end)}. Merge them, or move that one first."
                    )
        before, after = (
            {"periods": [describe_period(p, self.timeline) for p in ps]} for ps in (old, new)
        )
        shown = new or old
        others = [period for period in self.study.periods if period not in old]
        earlier = [period for period in others if period.start < shown[0].start]
        beside = earlier[-1:] + others[len(earlier) :][:1]
        before["beside"] = [describe_period(period, self.timeline) for period in beside]
        return self._correction(shown[0].start, shown[-1].end, before, after)

    def _index(self, instant: datetime | None, trimmed: bool = True) -> int:
        if instant is None:
            raise CorrectionError(f"{self.edit.kind} needs a start and an end.")
        first, last = self.study.kept if trimmed else (0, self.timeline.length)
        index = self.timeline.index(instant)
        if not first <= index <= last:
            raise CorrectionError(
                f"{instant:%Y-%m-%d %H:%M} is outside the recording, which runs from "
                f"{self._text(first)} to {self._text(last)}."
            )
        return index

    def _span(self) -> tuple[int, int]:
        start, end = self._index(self.edit.start), self._index(self.edit.end)
        self._check_order(start, end)
        return start, end

    def _check_order(self, start: int, end: int) -> None:
        if end <= start:
            raise CorrectionError(
                f"The end ({self._text(end)}) must come at least one epoch after the start "
                f"({self._text(start)})."
            )

    def _moment(self) -> int:
        if not (instant := self.edit.at or self.edit.start):
            raise CorrectionError(f"{self.edit.kind} needs a time: give at or start.")
        return self._index(instant)

    def _night(self) -> Night:
        moment = self._moment()
        for night in self.study.rests:
            if night.period.start <= moment < night.period.end:
                return night
        raise CorrectionError(f"There is no rest period at {self._text(moment)}.")

    def _only_period_meant(self) -> Period:
        found = self._overlapping(*self._span())
        if len(found) != 1:
            raise CorrectionError(
                f"These times overlap {len(found)} rest periods. Name the one to move with at."
            )
        return found[0]

    def _overlapping(self, start: int, end: int) -> list[Period]:
        return [p for p in self.study.periods if p.start < end and start < p.end]

    def _source_at(self, index: int) -> str:
        source = self.edit.source
        if source == "manual" or any(
            (at, kind) == (index, source) for at, kind, _ in snap_targets(self.study, self.diary)
        ):
            return source
        raise CorrectionError(f"There is no {source} time at {self._text(index)} to snap to.")

    def _text(self, index: int) -> str:
        return f"{self.timeline.time(index):%Y-%m-%d %H:%M}"
