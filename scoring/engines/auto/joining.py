"""Which rests make up one night."""

from dataclasses import replace

import numpy as np

from scoring.engines.auto import naps, outline
from scoring.engines.auto.context import usual_rest
from scoring.engines.auto.movement import Habit, Movement
from scoring.engines.auto.outline import Span
from scoring.engines.auto.sharpening import Outlined
from scoring.numerics.arrays import BoolArray, FloatArray, mask_of, runs
from scoring.recording import Recording

LONGEST_AWAKENING_MINUTES = 150
_SHORTEST_NIGHT_MINUTES = 150
_SURELY_A_NIGHT_MINUTES = 240  # whether so long a stillness is worn is for wear detection to say
_USUAL_LOG_ODDS = 1.5
_STRAY_GAP_MINUTES = 45
_SHORTEST_PIECE_MINUTES = 30
_AWAKE_PER_MINUTE_OF_SLEEP = 3
_LONGEST_BROKEN_NIGHT_MINUTES = 11 * 60


def outline_nights(
    recording: Recording,
    movement: Movement,
    weights: FloatArray,
    longest_awakening: int = LONGEST_AWAKENING_MINUTES,
) -> Outlined:
    """The nights in outline.

    Restless sleep gets the benefit of the doubt at the hours when the other days are at rest.
    Other hours lose nothing, so that sleep at an odd time is found as well as it would be alone.
    """
    rough, habit, log_odds = outline.outline_with_odds(movement, weights)
    long_rests = [
        (pieces[0][0], pieces[-1][1])
        for pieces in outline.join_pieces(runs(rough), longest_awakening)
        if sum(end - start for start, end in pieces) >= _SURELY_A_NIGHT_MINUTES
    ]
    usual = usual_rest(mask_of(long_rests, len(rough)), movement.worn).clip(0)
    rough = outline.segment_rest(log_odds + _USUAL_LOG_ODDS * usual, movement.worn)
    joined = Outlined(
        recording, movement, habit, nights_of(rough, movement, habit, longest_awakening)
    )
    nights = [night for pieces in joined.nights for night in _without_strays(joined, pieces)]
    return joined if nights == joined.nights else replace(joined, nights=nights)


def _without_strays(outlined: Outlined, pieces: list[Span]) -> list[list[Span]]:
    """Part a night from a lesser rest that lies beyond a long waking, outside the night's hours."""
    core = max(range(len(pieces)), key=lambda i: pieces[i][1] - pieces[i][0])

    def is_stray(index: int, inner: int) -> bool:
        (start, end), (near_start, near_end) = pieces[index], pieces[inner]
        gap = max(near_start - end, start - near_end)
        if end - start < _SURELY_A_NIGHT_MINUTES and not naps.shows_life(
            outlined.movement, outlined.habit, pieces[index]
        ):
            return gap >= _STRAY_GAP_MINUTES / 2
        return (
            gap >= _STRAY_GAP_MINUTES
            and outlined.is_odd_hour(pieces[index])
            and not outlined.is_same_night(pieces[index], pieces[inner])
        )

    first = max((i + 1 for i in range(core) if is_stray(i, i + 1)), default=0)
    last = min((i for i in range(core + 1, len(pieces)) if is_stray(i, i - 1)), default=len(pieces))
    before, after = (
        [part] if sum(b - a for a, b in part) >= _SURELY_A_NIGHT_MINUTES else []
        for part in (pieces[:first], pieces[last:])
    )
    return [*before, pieces[first:last], *after]


def nights_of(
    rough: BoolArray, movement: Movement, habit: Habit, longest_awakening: int
) -> list[list[Span]]:
    """The pieces of each long rest."""
    # The outline shrinks a rest that lies between busy hours, and so widens an awakening.
    wide = runs(rough | naps.quiet_minutes(movement, habit, movement.worn))
    outlined = {
        (start, end): (start + int(inside[0]), start + int(inside[-1]) + 1)
        for start, end in wide
        if len(inside := np.flatnonzero(rough[start:end]))
        and (
            end - start >= _SURELY_A_NIGHT_MINUTES or naps.shows_life(movement, habit, (start, end))
        )
    }
    return [
        [outlined[piece] for piece in night]
        for night in outline.join_pieces(list(outlined), longest_awakening)
        if sum(end - start for start, end in night) >= _SHORTEST_NIGHT_MINUTES
    ]


def join_broken_sleep(
    outlined: Outlined, spans: list[Span], sleeps: list[Span], longest_awakening: int
) -> list[list[Span]]:
    """The nights' pieces, with the short sleeps that are the first or last of a broken night."""
    nights: list[list[Span]] = []
    free = [(a, b) for a, b in sleeps if b - a >= _SHORTEST_PIECE_MINUTES]
    for index, (pieces, night) in enumerate(zip(outlined.nights, spans, strict=True)):
        earliest = nights[-1][-1][1] if nights else -1
        latest = outlined.nights[index + 1][0][0] if index + 1 < len(spans) else np.inf
        # Nearest first, so that a night that is broken twice is joined link by link.
        for sleep in sorted(free, key=lambda sleep: abs(sleep[0] - night[0])):
            gap = max(night[0] - sleep[1], sleep[0] - night[1])
            whole = min(night[0], sleep[0]), max(night[1], sleep[1])
            if (
                gap <= min(longest_awakening, _AWAKE_PER_MINUTE_OF_SLEEP * (sleep[1] - sleep[0]))
                and earliest < sleep[0] < sleep[1] < latest
                and whole[1] - whole[0] <= _LONGEST_BROKEN_NIGHT_MINUTES
                and outlined.is_same_night(sleep, night)
            ):
                cut = [(max(a, night[0]), min(b, night[1])) for a, b in pieces]
                pieces, night = sorted([sleep, *((a, b) for a, b in cut if a < b)]), whole
                free.remove(sleep)
        nights.append(pieces)
    return nights
