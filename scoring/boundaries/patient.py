"""Let the patient set the ends of rest: a plausible marker press first, then the diary.

Movement finds sleep, not the wait for it, so a press may lie hours from the movement's boundary.
docs/methods/boundaries.md gives the rules and their reasons.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Collection
from dataclasses import dataclass, replace

from scoring.boundaries.anchors import CLOSING, OPENING, TOLERANCES_MINUTES
from scoring.boundaries.cues import Cue, PatientInputs
from scoring.boundaries.periods import SHORTEST_MINUTES, Period

AGREES_MINUTES = TOLERANCES_MINUTES[-1]
_OUTWARD_MINUTES, _INWARD_MINUTES = 300, 240
_INWARD_SHARE = 0.45  # of the period, so that one press cannot serve both ends
# Beyond so many minutes from the movement's boundary, more wakefulness than this is not bed.
UP_AND_ABOUT = 0.8
# A restless wait for sleep can look like being up. After rising, that is a late press.
_MOST_WAKEFULNESS = {
    "start": ((120, UP_AND_ABOUT), (180, 0.5)),
    "end": ((60, UP_AND_ABOUT), (180, 0.5)),
}
# Beyond so many minutes into unbroken sleep, a press is a waking and a diary time a slip.
_INTO_SLEEP_MINUTES = {"marker": 90, "diary": 120}
_ASLEEP_BELOW = 0.15
_INWARD_WEIGHT = 1.5  # of two presses equally far off, the one in the night is the less likely


@dataclass(frozen=True)
class End:
    """One end of a period, where the movement put it, and the epochs in which to look for it."""

    name: str  # "start" or "end"
    epoch: int
    first: int
    last: int
    main: bool

    def inward(self, epoch: int) -> int:
        """How many epochs into the period something lies. Negative is outside it."""
        return epoch - self.epoch if self.name == "start" else self.epoch - epoch


def ends_of(period: Period, others: list[Period], inputs: PatientInputs) -> tuple[End, End]:
    """A night's ends may pass over naps, but not over another night. A nap's stay near."""
    epochs = inputs.timeline.epochs
    outward = epochs(_OUTWARD_MINUTES if period.main else AGREES_MINUTES)
    inward = min(
        epochs(_INWARD_MINUTES if period.main else AGREES_MINUTES),
        int(_INWARD_SHARE * (period.end - period.start)),
    )
    walls = [other for other in others if other.main or not period.main]
    earliest = max((p.end + 1 for p in walls if p.start < period.start), default=0)
    latest = min(
        (p.start - 1 for p in walls if p.start > period.start), default=period.end + outward
    )
    start, end = period.start, period.end
    return (
        End("start", start, max(start - outward, earliest), start + inward, period.main),
        End("end", end, end - inward, min(end + outward, latest), period.main),
    )


def cues_near(end: End, inputs: PatientInputs, taken: Collection[int] = ()) -> list[Cue]:
    """Every press and diary time that may be meant for this end, in the order in which to try."""

    def near(source: str, epochs: list[int]) -> list[Cue]:
        found = [
            Cue(source, at)
            for at in epochs[bisect_left(epochs, end.first) : bisect_right(epochs, end.last)]
        ]
        return sorted(found, key=lambda cue: _distance(end, cue))

    types = CLOSING if end.name == "end" else OPENING if end.main else ("nap", *OPENING)
    diary = [cue for kind in types for cue in near("diary", inputs.diary_times(kind))]
    presses = [cue for cue in near("marker", inputs.presses) if cue.epoch not in taken]
    confirmed = inputs.timeline.epochs(TOLERANCES_MINUTES[0])
    presses.sort(key=lambda press: not diary or abs(press.epoch - diary[0].epoch) > confirmed)
    return presses + diary


def why_implausible(cue: Cue, end: End, inputs: PatientInputs) -> str:
    """Why the recording contradicts a cue as this end, or "" if it does not."""
    inward = inputs.timeline.minutes(end.inward(cue.epoch))
    if abs(inward) <= AGREES_MINUTES:
        return ""
    wakefulness = inputs.wakefulness(cue.epoch, end.epoch)
    if inward > 0:
        asleep = inward > _INTO_SLEEP_MINUTES[cue.source] and wakefulness < _ASLEEP_BELOW
        return "the patient seems asleep in between" if asleep else ""
    if inputs.worn_share(cue.epoch, end.epoch) < 0.5:
        return "the device was not worn in between"
    up = any(
        -inward > minutes and wakefulness > most for minutes, most in _MOST_WAKEFULNESS[end.name]
    )
    return "the patient was up and about in between" if up else ""


def follow_patient(periods: list[Period], inputs: PatientInputs) -> list[Period]:
    """The periods with each end at its best plausible cue. A nap that a night then covers goes."""
    nights = [period for period in periods if period.main]
    taken = _presses_at_ends(periods, inputs)
    for number, night in enumerate(nights):
        nights[number] = _follow(night, nights, inputs, taken)
    naps = [
        nap
        for nap in periods
        if not nap.main and not any(n.start <= nap.end and nap.start <= n.end for n in nights)
    ]
    for number, nap in enumerate(naps):
        naps[number] = _follow(nap, nights + naps, inputs, {})
    return sorted(nights + naps, key=lambda period: period.start)


def _presses_at_ends(periods: list[Period], inputs: PatientInputs) -> dict[int, Period]:
    """Each press that lies at an end of a night, with that night: no other night may take it."""
    near = inputs.timeline.epochs(AGREES_MINUTES)
    presses = inputs.presses
    return {
        at: period
        for period in periods
        for edge in (period.start, period.end)
        for at in presses[bisect_left(presses, edge - near) : bisect_right(presses, edge + near)]
        if period.main
    }


def _follow(
    period: Period, others: list[Period], inputs: PatientInputs, owners: dict[int, Period]
) -> Period:
    taken = {at for at, owner in owners.items() if owner is not period}
    start, end = (
        next((c for c in cues_near(e, inputs, taken) if not why_implausible(c, e, inputs)), None)
        for e in ends_of(period, others, inputs)
    )
    moved = period
    if start:
        moved = replace(moved, start=start.epoch, start_source=start.source)
    if end:
        moved = replace(moved, end=end.epoch, end_source=end.source)
    long_enough = inputs.timeline.minutes(moved.end - moved.start) >= SHORTEST_MINUTES / 2
    return moved if long_enough else period


def _distance(end: End, cue: Cue) -> float:
    inward = end.inward(cue.epoch)
    return _INWARD_WEIGHT * inward if inward > 0 else -inward
