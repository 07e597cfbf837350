"""The keys by which columns are found, in the languages that device software speaks."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from scoring import channels

_BRACKETS = re.compile(r"\([^()]*\)|\[[^][]*\]")


@lru_cache(maxsize=4096)
def key(name: str) -> str:
    """A name without case, punctuation or bracketed units.

    Accented letters go too, so that a wrong guess at the code page changes nothing.
    """
    name = _BRACKETS.sub("", unicodedata.normalize("NFC", name[:200]))
    return re.sub(r"[^A-Za-z0-9]", "", name).lower()


def vocabulary(names: str) -> frozenset[str]:
    """The keys of comma-separated names, typed with their accents or without."""
    unaccented = unicodedata.normalize("NFD", names).encode("ascii", "ignore").decode()
    return frozenset(key(name) for name in f"{names},{unaccented}".split(","))


def keys_of(headings: Iterable[str]) -> frozenset[str]:
    """The keys of a channel's headings, also when cut to the 16 characters of an EDF label."""
    return vocabulary(",".join(f"{heading},{heading[:16]}" for heading in headings))


TIME = vocabulary(
    "time, timestamp, date/time, datetime, date, day, epoch start, start, start time, clock, "
    "clock time, time of day, sample time, local time, time utc, timestamp utc, datetime utc, "
    "utc, unix time, unix, time ms, timestamp ms, ts, t, heure, horodatage, datum, zeit, uhrzeit, "
    "zeitstempel, tijd, data, hora, fecha, ora, tid, dato, czas, aika, data/hora, data e hora, "
    "fecha/hora, fecha y hora, data/ora, date/heure, datum/zeit, datum/uhrzeit, datum/tijd"
)
ACTIVITY = keys_of(channels.ACTIVITY.all_headings)
MEASURES = {key(heading): units for heading, units in channels.UNITS_BY_HEADING.items()}
ACCELERATION = keys_of(channels.HEADINGS_OF_UNCLEAR_UNITS)
OTHER_MEASURES = vocabulary("pim, hpim, tat, zcm, axis2, axis3")
LIGHT = keys_of(channels.LIGHT.all_headings)
TEMPERATURE = keys_of(channels.TEMPERATURE.all_headings)
MARKER = keys_of(channels.MARKER.all_headings)
OFF_WRIST = keys_of(channels.OFF_WRIST.headings)
WORN = keys_of(channels.OFF_WRIST.opposite_headings)
SUBJECT = vocabulary(
    "id, subject, subject id, patient, patient id, participant, participant id, identity"
)
