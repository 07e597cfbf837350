"""What a sensor of skin contact adds to the counts, as on ActiGraph's wGT3X-BT and Link.

The sensor misses contact for hours under a loose strap or over clothes, so it never decides
alone that the device was off. Where it feels skin, it overrules the stillness of a night.
"""

from scoring.numerics.arrays import BoolArray, mask_of, runs
from scoring.recording import SKIN_CONTACT, Recording

_LEAST_CONTACT_SHARE = 0.9
LONGEST_STILL_SLEEP_MINUTES = 6 * 60  # a sensor can also stick, or lie on a metal table
_SHORTEST_REMOVAL_MINUTES = 10
_HANDLING_MINUTES = 3


def correct_by_contact(removed: BoolArray, minutes: Recording) -> BoolArray:
    """The removals, less those spent on skin, plus the short ones that the sensor confirms."""
    seconds = minutes.measures.get(SKIN_CONTACT)
    if seconds is None:
        return removed
    on_skin, moving = seconds >= 30, minutes.activity > 0
    asleep = [
        (start, end)
        for start, end in runs(removed)
        if end - start <= LONGEST_STILL_SLEEP_MINUTES
        and on_skin[start:end].mean() >= _LEAST_CONTACT_SHARE
    ]

    def was_handled(minute: int) -> bool:
        near = slice(max(minute - _HANDLING_MINUTES, 0), minute + _HANDLING_MINUTES)
        return minute in (0, len(moving)) or bool(moving[near].sum() >= _HANDLING_MINUTES - 1)

    confirmed = [
        (start, end)
        for start, end in runs(seconds < 30)
        if end - start >= _SHORTEST_REMOVAL_MINUTES
        and not moving[start + _HANDLING_MINUTES : end - _HANDLING_MINUTES].any()
        and was_handled(start)
        and was_handled(end)
    ]
    return (removed & ~mask_of(asleep, len(removed))) | mask_of(confirmed, len(removed))
