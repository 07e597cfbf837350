"""Place the two ends of each outlined night, and say how sure each is."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from scoring.engines.auto import boundaries
from scoring.engines.auto.context import Context
from scoring.engines.auto.movement import Habit, Movement
from scoring.engines.auto.network import Network
from scoring.engines.auto.outline import Span
from scoring.engines.model import Model
from scoring.numerics.arrays import BoolArray, FloatArray, mask_of
from scoring.recording import Recording

_SETTLING_MINUTES = 5  # a model without a network places sleep, and rest lasts a little longer
_MOST_UNUSUAL_MINUTES = 240
_BESIDE_REMOVAL_MINUTES, _MOST_STIRRING_MINUTES = 15, 4
_LONGEST_DOZE_MINUTES = 120
_SHORT_NIGHT_MINUTES = 300
_ODD_BELOW = -0.3  # of `usual_rest`
_LEAST_DARK_SHARE = 0.9
# The network learns from presses (0) and from diaries' times of sleep (1). Rest is time in bed,
# so it lies nearer to the presses.
_OF_SLEEP = 0.3


@dataclass(frozen=True, eq=False)
class Outlined:
    """A recording with its nights in outline, each as the pieces that it was joined from."""

    recording: Recording
    movement: Movement
    habit: Habit
    nights: list[list[Span]]

    @cached_property
    def rest(self) -> BoolArray:
        spans = ((pieces[0][0], pieces[-1][1]) for pieces in self.nights)
        return mask_of(spans, len(self.recording)) & self.movement.worn

    @cached_property
    def context(self) -> Context:
        return Context.of(self.recording, self.movement, self.habit, self.rest)

    @cached_property
    def own_evidence(self) -> FloatArray:
        """The movement's rows of `evidence`: all that a model without a network reads."""
        return self.evidence[: -len(self.context.evidence)]

    @cached_property
    def evidence(self) -> FloatArray:
        own = boundaries.stack_evidence(self.movement, self.habit)
        return np.concatenate((own, self.context.evidence))

    @cached_property
    def _usual_minutes(self) -> float:
        return float(np.median([pieces[-1][1] - pieces[0][0] for pieces in self.nights]))

    def network_inputs(self, night: Span, inward: int, of_sleep: float = 0) -> FloatArray:
        """A row for each of SHIFTS. `of_sleep` asks for an end of sleep, not of time in bed."""
        local = boundaries.candidate_features(self.evidence, night[inward < 0], inward)
        longer = night[1] - night[0] - boundaries.SHIFTS - self._usual_minutes
        unusual = 2 * (longer / _MOST_UNUSUAL_MINUTES).clip(-1, 1)
        facts = np.tile((inward, of_sleep, *self.context.facts), (len(local), 1))
        return np.column_stack((local, unusual, facts))

    def is_odd_hour(self, span: Span) -> bool:
        """Whether the patient is clearly up at this time on the days around."""
        return bool(self.context.usual[slice(*span)].mean() < _ODD_BELOW)

    def is_same_night(self, piece: Span, night: Span) -> bool:
        """Whether a lesser sleep and a night share one darkness, or the usual hours of sleep.

        A short night is probably not all of the night, so any but an odd hour will do for it.
        """
        start, end = piece
        awake = slice(end, night[0]) if end <= night[0] else slice(night[1], start)
        dark = self.context.dark
        return bool(
            min(dark[start:end].mean(), dark[awake].mean()) >= _LEAST_DARK_SHARE
            or self.context.usual[start:end].mean() > 0
            or (night[1] - night[0] < _SHORT_NIGHT_MINUTES and not self.is_odd_hour(piece))
        )


def sharpen(
    outlined: Outlined, nights: list[list[Span]], model: Model
) -> tuple[list[Span], FloatArray]:
    """Each night's span, and for each minute the probability that it lies inside one."""
    length = len(outlined.recording)
    network = Network.from_array(model.arrays["network"]) if "network" in model.arrays else None
    spans, rises = [], np.zeros(length + 1)
    for index, pieces in enumerate(nights):
        start, end = night = pieces[0][0], pieces[-1][1]
        before = (start - nights[index - 1][-1][1] - 1) // 2 if index else start
        after = (
            (nights[index + 1][0][0] - end - 1) // 2 if index + 1 < len(nights) else length - end
        )
        placed = []
        for name, boundary, inward, room in (("start", start, 1, before), ("end", end, -1, after)):
            if network:
                scores = network.scores(outlined.network_inputs(night, inward, _OF_SLEEP)).astype(
                    float
                )
            else:
                features = boundaries.candidate_features(outlined.own_evidence, boundary, inward)
                scores = features @ model.arrays[name]
            # A rest that runs into the edge of the recording was cut there, not begun or ended.
            most_inward = 0 if boundary in (0, length) else _most_inward(outlined, pieces, inward)
            chances = boundaries.shift_probabilities(scores, room, most_inward)
            shift = boundaries.best_shift(chances) - (0 if network else _SETTLING_MINUTES)
            minute = boundary + inward * max(shift, -room)
            placed.append(_out_to_removal(outlined.movement, minute, inward))
            np.add.at(
                rises, (boundary + inward * boundaries.SHIFTS).clip(0, length), inward * chances
            )
        spans.append((placed[0], placed[1]))
    return spans, rises.cumsum()[:-1].clip(0, 1)


def _out_to_removal(movement: Movement, minute: int, inward: int) -> int:
    """A boundary that only stillness parts from a removal is hidden by it, and must touch it."""
    outside = slice(max(minute - _BESIDE_REMOVAL_MINUTES, 0), minute)
    if inward < 0:
        outside = slice(minute, minute + _BESIDE_REMOVAL_MINUTES)
    moving = movement.moving[outside][::-inward]
    unworn = np.flatnonzero(np.isnan(moving))
    if len(unworn) and moving[: unworn[0]].sum() <= _MOST_STIRRING_MINUTES:
        return minute - inward * int(unworn[0])
    return minute


def _most_inward(outlined: Outlined, pieces: list[Span], inward: int) -> int:
    """To the middle of the outer piece, or of the next if the outer may be a doze on the sofa."""
    outer, *others = pieces[::inward]
    kept = outer
    if (
        others
        and outer[1] - outer[0] < min(_LONGEST_DOZE_MINUTES, max(b - a for a, b in others))
        and not outlined.is_same_night(outer, others[0])
    ):
        kept = others[0]
    return abs(kept[inward < 0] - outer[inward < 0]) + (kept[1] - kept[0] - 1) // 2
