"""Whole stays in bed that the patient stated, and the engine's periods regrouped to fit them.

A stay joins the pieces of a broken night, and supplies a night too restless for the engine.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from scoring.boundaries.anchors import CLOSING, OPENING
from scoring.boundaries.cues import PatientInputs
from scoring.boundaries.periods import SHORTEST_MINUTES, Period

_SHORTEST_NIGHT_MINUTES = 180
_LONGEST_MINUTES = {"marker": 14 * 60, "diary": 18 * 60}  # more is a forgotten entry
# Two presses need not be a bedtime and a rising, so they need more support from the movement.
_MOST_WAKEFULNESS = {"marker": 0.45, "diary": 0.7}
_LEAST_WORN_SHARE = 0.7
_OWN_NIGHT_MINUTES = 8 * 60  # presses nearer than this to a night are more likely that night's


class Stay(NamedTuple):
    source: str
    start: int
    end: int
    main: bool


def find_stays(inputs: PatientInputs) -> list[Stay]:
    """From each diary bedtime or nap to its rising, then between each press and the next."""
    minutes = inputs.timeline.minutes
    stays = [
        *(Stay("diary", a, b, True) for a, b in _diary_spans(inputs, OPENING)),
        *(Stay("diary", a, b, False) for a, b in _diary_spans(inputs, ("nap",))),
        *(Stay("marker", a, b, True) for a, b in pairwise(inputs.presses)),
    ]
    return [
        stay
        for stay in stays
        if (_SHORTEST_NIGHT_MINUTES if stay.main else SHORTEST_MINUTES)
        <= minutes(stay.end - stay.start)
        <= _LONGEST_MINUTES[stay.source]
    ]


def why_not_rest(stay: Stay, inputs: PatientInputs) -> str:
    """Why the recording contradicts a stay, or "" if it does not."""
    if inputs.worn_share(stay.start, stay.end) < _LEAST_WORN_SHARE:
        return "the device was not worn"
    if inputs.wakefulness(stay.start, stay.end) > _MOST_WAKEFULNESS[stay.source]:
        return "the patient was up and about"
    return ""


def regroup(periods: list[Period], inputs: PatientInputs) -> list[Period]:
    """The periods, with one for each stay that the recording bears out."""
    for stay in find_stays(inputs):
        if not why_not_rest(stay, inputs):
            periods = sorted(_fit_to(stay, periods, inputs), key=lambda period: period.start)
    return periods


def _diary_spans(inputs: PatientInputs, opening: tuple[str, ...]) -> Iterator[tuple[int, int]]:
    """From the last of a run of opening marks to the last of the closing marks that follow it."""
    marks = sorted(
        [(at, "opens") for at in inputs.diary_times(*opening)]
        + [(at, "other") for at in inputs.diary_times(*{*OPENING, "nap"} - {*opening})]
        + [(at, "closes") for at in inputs.diary_times(*CLOSING)]
    )
    start = None
    for (at, kind), (_, following) in pairwise([*marks, (0, "other")]):
        if kind != "closes":
            start = at if kind == "opens" else None
        elif following != "closes" and start is not None:
            yield start, at


def _fit_to(stay: Stay, periods: list[Period], inputs: PatientInputs) -> list[Period]:
    def overlap(period: Period) -> int:
        return min(period.end, stay.end) - max(period.start, stay.start)

    touching = [period for period in periods if overlap(period) > 0]
    if not touching:
        return [*periods, *_new_period(stay, periods, inputs)]
    if len(touching) == 1 and touching[0].main:
        return periods
    inside = [period for period in touching if overlap(period) > (period.end - period.start) / 2]
    if not stay.main or not inside or any(p.main and p not in inside for p in touching):
        return periods
    is_night = any(period.main for period in inside)
    if not is_night and not _new_period(stay, periods, inputs):
        return periods
    joined = replace(inside[0], end=inside[-1].end, end_source=inside[-1].end_source, main=True)
    if not is_night and inside == touching:  # the engine saw only scraps of it
        joined = Period(stay.start, stay.end, True, stay.source, stay.source)
    return [*(period for period in periods if period not in inside), joined]


def _new_period(stay: Stay, periods: list[Period], inputs: PatientInputs) -> list[Period]:
    """The stay as a period of its own, unless it is two presses that lie near another night."""
    reach = inputs.timeline.epochs(_OWN_NIGHT_MINUTES)
    near = any(p.main and p.overlaps(stay.start - reach, stay.end + reach) for p in periods)
    if stay.source == "marker" and near:
        return []
    return [Period(stay.start, stay.end, stay.main, stay.source, stay.source)]
