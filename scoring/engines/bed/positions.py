"""Where on the bed each accelerometer lies."""

import re

from scoring.engines.bed.accelerometers import (
    Accelerometer,
    accelerometers,
    channel_list,
    normalise_label,
)
from scoring.errors import ParameterError, TooLittleData
from scoring.recording import Recording

MOST_SENSORS = 5
UNNAMED = "sensor"
# The paper's five come first: "mattress left" is left, and "left pillow" is pillow.
_WORDS = {
    "pillow": ("pillow", "pillowcase", "pl"),
    "duvet": ("duvet", "quilt", "blanket"),
    "left": ("left", "ml"),
    "right": ("right", "mr"),
    "top": ("top", "head"),
    "mattress": ("mattress", "bed"),
}
POSITIONS = tuple(_WORDS)
_ON_THE_BODY = {"wrist", "ankle", "hip", "waist", "arm", "leg", "thigh", "chest", "hand", "foot"}


def _words(text: str) -> set[str]:
    return {word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", text)}


def position_named(text: str) -> str | None:
    """The place on the bed that a label names. None if it names none, or a part of the body."""
    words = _words(text)
    if words & _ON_THE_BODY:
        return None
    return next((position for position, names in _WORDS.items() if words & set(names)), None)


def sensors_by_position(recording: Recording, assignment: str = "") -> dict[str, Accelerometer]:
    """The bed's sensors. `assignment` is like "Acc1=left, Acc2=pillow", and omits the others.

    Without one, a sensor's position is read from its label, or else is the label itself.
    """
    sensors = [s for s in accelerometers(recording) if assignment or _off_the_body(s)]
    if not sensors:
        raise TooLittleData(
            "The bed engine needs raw acceleration from a sensor on the bed, and this recording "
            f"has none. {channel_list(recording)} Supply an EDF or a table with x, y and z in g."
        )
    placed = _assigned(sensors, assignment) if assignment else _recognised(sensors)
    if len(placed) > MOST_SENSORS:
        raise ParameterError(
            f"This recording has {len(placed)} accelerometers. Name up to {MOST_SENSORS} in "
            f"positions, like '{sensors[0].name}=left'."
        )
    return placed


def _off_the_body(sensor: Accelerometer) -> bool:
    return not _words(sensor.name) & _ON_THE_BODY


def _recognised(sensors: list[Accelerometer]) -> dict[str, Accelerometer]:
    named = [position_named(sensor.name) for sensor in sensors]
    return {
        position if position and named.count(position) == 1 else s.name.lower() or UNNAMED: s
        for position, s in zip(named, sensors, strict=True)
    }


def _assigned(sensors: list[Accelerometer], assignment: str) -> dict[str, Accelerometer]:
    known = {normalise_label(at): sensor for at, sensor in _recognised(sensors).items()}
    known |= {normalise_label(sensor.name): sensor for sensor in sensors}
    placed: dict[str, Accelerometer] = {}
    for pair in filter(str.strip, re.split("[,;]", assignment)):
        written, _, position = (part.strip().lower() for part in pair.partition("="))
        name = normalise_label(written)
        if name not in known and not position and len(sensors) == 1 and name in POSITIONS:
            known[name] = sensors[0]
        if name not in known:
            names = ", ".join(sensor.name or UNNAMED for sensor in sensors)
            raise ParameterError(f"positions names {written!r}, but the sensors are: {names}.")
        position = position or position_named(written) or written
        if position in placed or known[name] in placed.values():
            raise ParameterError(f"positions uses {written!r} or {position!r} twice.")
        placed[position] = known[name]
    if not placed:
        raise ParameterError("positions must be like 'Acc1=left, Acc2=pillow'.")
    return placed


def select(
    recording: Recording, positions: list[str], assignment: str = ""
) -> dict[str, Accelerometer]:
    """The sensors at these positions, in their order."""
    placed = sensors_by_position(recording, assignment)
    if len(placed) == len(positions) == 1 and not {*placed, *positions} <= set(POSITIONS):
        return {positions[0]: next(iter(placed.values()))}  # one sensor, and nothing contradicts
    if missing := [position for position in positions if position not in placed]:
        raise TooLittleData(
            f"No sensor is at position {', '.join(missing)}; this recording has "
            f"{', '.join(placed)}. Supply that sensor, or set positions, like 'Acc1={missing[0]}'."
        )
    return {position: placed[position] for position in positions}
