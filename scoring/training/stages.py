"""The usual names of sleep stages, as sleep (1), wake (0) or unscored (NaN)."""

import math
import re

_PREFIX = re.compile(r"^(sleep[ _-]*)?stage[ _:-]*|^sleep-(?=s\d|rem|mt|unscored)|\|\d$")
_WAKE = {"w", "wake", "awake", "wk", "wach", "s0", "n0", "false", "no"}
_SLEEP = re.compile(
    r"(n|s|nrem|non-?rem)[ _-]?[1-4]?|n3/n?4|[1-4] sleep|r|rem( sleep)?|sws|a?sleep|true|yes"
    r"|(light|deep|core)( sleep)?"
)
_UNSCORED = {"", "?", "-", "m", "mt", "movement", "movement time", "a", "artefact", "artifact"}
_UNSCORED |= {"u", "uns", "unscored", "not scored", "unknown", "undefined", "na", "n/a", "nan"}
_UNSCORED |= {"none", "null", "l", "no stage"}
# Rechtschaffen and Kales's numbers. Some exports use 4 for REM, which is sleep all the same.
_NUMBERS = (
    {0: 0.0} | dict.fromkeys(range(1, 6), 1.0) | dict.fromkeys((-2, -1, 6, 7, 8, 9), math.nan)
)


def stage_number(text: str) -> int | None:
    """The stage, if the text is a bare number such as "2" or "2.0"."""
    match = re.fullmatch(r"(-?\d{1,3})([.,]0+)?", text.strip())
    return int(match[1]) if match else None


def state_of(text: str) -> float | None:
    """1 for sleep, 0 for wake, NaN for unscored, and None if the text is not a stage."""
    name = _PREFIX.sub("", " ".join(text.lower().split()))
    if (number := stage_number(name)) is not None:
        return _NUMBERS.get(number)
    if name in _WAKE:
        return 0.0
    if name in _UNSCORED:
        return math.nan
    return 1.0 if _SLEEP.fullmatch(name) else None
