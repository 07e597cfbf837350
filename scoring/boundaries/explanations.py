"""Saying where the patient's word was not used and why, and where it overruled the movement."""

from collections.abc import Iterator
from dataclasses import replace

from scoring.boundaries.anchors import CLOSING, OPENING, TOLERANCES_MINUTES
from scoring.boundaries.confidence import shift_text
from scoring.boundaries.cues import PATIENT_SOURCES, Cue, PatientInputs
from scoring.boundaries.doubts import Doubt
from scoring.boundaries.patient import (
    AGREES_MINUTES,
    UP_AND_ABOUT,
    End,
    cues_near,
    ends_of,
    why_implausible,
)
from scoring.boundaries.periods import Period
from scoring.boundaries.stays import find_stays, why_not_rest

_NAMES = {"marker": "the press", "diary": "the diary's time"}
# Against the movement by more than this, the patient is followed but the night is doubtful.
_SURPRISING_MINUTES = 60
_SURPRISING_IF_QUIET_MINUTES = 120  # outside the period, where lying awake explains it
_BROKEN_BY_MINUTES = 60
_SLIP_MINUTES = 90


def explain_night(
    night: Period, periods: list[Period], found: list[Period], inputs: PatientInputs, policy: str
) -> list[Doubt]:
    """`periods` are the final ones, and `found` the engine's.

    `policy` is why a plausible cue was passed over, where the protocol or the engine does that.
    """
    pieces = [p for p in found if p.overlaps(night.start, night.end)]
    if not any(piece.main for piece in pieces):
        return [Doubt(f"the movement shows no night here; the {night.start_source} does", True)]
    nights = [piece for piece in pieces if piece.main]
    others = [period for period in periods if period is not night]
    taken = {at for period in others for at in (period.start, period.end)}
    by_movement = replace(night, start=nights[0].start, end=nights[-1].end)
    placed = ((night.start_source, night.start), (night.end_source, night.end))
    doubts = [
        doubt
        for end, (source, epoch) in zip(ends_of(by_movement, others, inputs), placed, strict=True)
        for doubt in _explain_end(
            end, Cue(source, epoch), cues_near(end, inputs, taken), inputs, policy
        )
    ]
    doubts += _half_day_slips(night, others, inputs)
    up = inputs.timeline.minutes(by_movement.end - by_movement.start)
    up -= sum(inputs.timeline.minutes(piece.end - piece.start) for piece in nights)
    if up > _BROKEN_BY_MINUTES:
        doubts.append(Doubt(f"the patient's times join rests that are {up:.0f} min apart", True))
    return doubts


def explain_unused_stays(periods: list[Period], inputs: PatientInputs, policy: str) -> list[str]:
    """A note for each night or nap in the diary that has no rest period."""
    return [
        f"The diary's {'night' if stay.main else 'nap'} from "
        f"{inputs.timeline.time(stay.start):%Y-%m-%d %H:%M} to {inputs.clock(stay.end)} was not "
        f"used: {why_not_rest(stay, inputs) or policy or 'no rest was kept there'}."
        for stay in find_stays(inputs)
        if stay.source == "diary" and not any(p.overlaps(stay.start, stay.end) for p in periods)
    ]


def _explain_end(
    end: End, used: Cue, cues: list[Cue], inputs: PatientInputs, policy: str
) -> Iterator[Doubt]:
    minutes = inputs.timeline.minutes
    by_patient = used.source in PATIENT_SOURCES
    if by_patient and abs(inward := minutes(end.inward(used.epoch))) > AGREES_MINUTES:
        lay_awake = inward < 0 and inputs.wakefulness(used.epoch, end.epoch) <= UP_AND_ABOUT
        yield Doubt(
            f"{_NAMES[used.source]} sets the {end.name}, {_shift(used, end.epoch, inputs)} than "
            "the movement would",
            abs(inward) > (_SURPRISING_IF_QUIET_MINUTES if lay_awake else _SURPRISING_MINUTES),
        )
    for source in PATIENT_SOURCES:
        own = [cue for cue in cues if cue.source == source and cue != used]
        if source == used.source:  # a diary's other times, and presses in the night, are no rivals
            outside = [c for c in own if end.inward(c.epoch) < end.inward(used.epoch)]
            own = [c for c in outside if source == "marker" and not why_implausible(c, end, inputs)]
        if not own:
            continue
        cue = own[0]
        apart = minutes(abs(cue.epoch - used.epoch))
        if apart <= (AGREES_MINUTES if by_patient else 1):
            continue
        preferred = (
            f"{_NAMES[used.source]} at {inputs.clock(used.epoch)} was taken" if by_patient else ""
        )
        why = (
            why_implausible(cue, end, inputs) or preferred or policy or "it does not fit the night"
        )
        yield Doubt(
            f"{_NAMES[source]} at {inputs.clock(cue.epoch)}, {_shift(cue, used.epoch, inputs)}, "
            f"does not set the {end.name}: {why}",
            apart > TOLERANCES_MINUTES[0],
        )


def _half_day_slips(night: Period, others: list[Period], inputs: PatientInputs) -> Iterator[Doubt]:
    """A diary time that fits no period, but would fit this one if moved by twelve hours."""
    half_day, near = inputs.timeline.epochs(12 * 60), inputs.timeline.epochs(_SLIP_MINUTES)
    for name, epoch, types in (("start", night.start, OPENING), ("end", night.end, CLOSING)):
        times = inputs.diary_times(*types)
        if any(abs(at - epoch) < half_day / 2 for at in times):
            continue
        for at in times:
            fits = abs(abs(at - epoch) - half_day) <= near
            if fits and not any(p.start - near <= at <= p.end + near for p in others):
                why = "it may have AM and PM swapped"
                yield Doubt(
                    f"the diary's time at {inputs.clock(at)} does not set the {name}: {why}", True
                )


def _shift(cue: Cue, epoch: int, inputs: PatientInputs) -> str:
    return shift_text(inputs.timeline.minutes(cue.epoch - epoch))
