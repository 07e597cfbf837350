"""What a channel is, judged by its label and unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from scoring.channels import ACTIVITY
from scoring.errors import FormatError
from scoring.formats.raw.source import AXES, Role, Stream
from scoring.formats.text import headings, names
from scoring.placement import Placement

STANDARD_GRAVITY = 9.80665
G_PER_UNIT = {"g": 1.0, "mg": 1e-3, "millig": 1e-3, "ug": 1e-6}
G_PER_UNIT |= dict.fromkeys(("ms2", "mss", "msec2"), 1 / STANDARD_GRAVITY)
_BODY_AXES = {"lateral": "x", "longitudinal": "y", "vertical": "z"}
_UNIT = re.compile(r"\s*[(\[](.*)[)\]]\s*$|[ _]((?i:m?g|m/?s\^?[2²]))$")
_NOT_ACCELERATION = re.compile(r"gyr|\bmag|\brot|angle|euler|quat|orient|e[eoc]g|\b(sd|std)\b")
_PHYSIOLOGY = re.compile(r"\be[ck]g|\bresp|breath|thora|abdo")
_SIDE = re.compile(r"\b(left|right|top|bottom|cent(re|er)|middle)\b")
_LIMB = re.compile(r"wrist|ankle|waist|\bhip|thigh|\barm|\bleg|hand")
# Labels in EDF files are free text, so a word within one is enough: "Activity L".
_ACTIVITY_WORD = re.compile(r"\bactivit|\bactigra|\b(act|counts?|pim|zcm|enmo|svm)\b")


@dataclass(frozen=True)
class FileChannel:
    """A column or signal as the file names it."""

    label: str
    unit: str = ""
    rate_hz: float | None = None


@dataclass(frozen=True, eq=False)
class Group:
    """A stream, and which of the file's channels make it up."""

    stream: Stream
    indices: list[int]
    unit: str  # as the file states it


def parse_heading(heading: str) -> FileChannel:
    """Split a heading such as "x (mg)" into its label and its unit."""
    unit = _UNIT.search(heading)
    if unit is None or not unit.start():
        return FileChannel(heading)
    return FileChannel(heading[: unit.start()], unit[1] or unit[2] or "")


def split_words(label: str) -> str:
    """A label as lower-case words with spaces between: "AccelX_CAL" gives "accel x cal"."""
    spaced = re.sub(r"(?<=[a-z\d])(?=[A-Z])", " ", label).lower()
    return " ".join(re.findall(r"[^\W_]+", spaced))


def is_physiology(label: str) -> bool:
    """Whether a label names an ECG or a breathing signal."""
    return bool(_PHYSIOLOGY.search(split_words(label)))


def role_of(channel: FileChannel) -> Role:
    """The name of the channel in `scoring.channels` that a label names, or "other"."""
    if heading := headings.identify(channel.label, channel.unit):
        return heading.channel.name
    key = names.key(channel.label)
    if has_activity_word(channel.label) or key in names.ACTIVITY or key in names.MEASURES:
        return ACTIVITY.name
    # In any other unit, a lone "acc" is more likely one axis of an accelerometer.
    in_mg = re.search(r"\bmg\b", split_words(f"{channel.label} {channel.unit}"))
    return ACTIVITY.name if key in names.ACCELERATION and in_mg else "other"


def has_activity_word(label: str) -> bool:
    return bool(_ACTIVITY_WORD.search(split_words(label)))


def group_channels(channels: Sequence[FileChannel]) -> list[Group]:
    """Accelerometers, a wrist's first, then every other channel on its own."""
    sensors: dict[tuple[str, str, float | None], dict[str, int]] = {}
    for index, channel in enumerate(channels):
        if named := _sensor_and_axis(channel):
            axes = sensors.setdefault((named[0], channel.unit, channel.rate_hz), {})
            if axes.setdefault(named[1], index) != index:
                raise FormatError(f"Two channels are named {channel.label!r}.")
    groups = []
    for (name, unit, rate_hz), axes in sensors.items():
        if len(axes) == 3 or "acc" in name or g_per_unit(unit):
            axis_labels = tuple(f"{name}_{axis}".lstrip("_") for axis in sorted(axes))
            stream = Stream(axis_labels, "g", "acceleration", rate_hz, name)
            groups.append(Group(stream, [axes[axis] for axis in sorted(axes)], unit))
    # Of a Shimmer's two sensors the wide-range one is preferred: the other clips at 2 g.
    groups.sort(key=lambda sensor: not re.search(r"wrist|_wr(_|$)", sensor.stream.sensor))
    taken = {index for sensor in groups for index in sensor.indices}
    return groups + [
        Group(Stream((c.label,), c.unit, role_of(c), c.rate_hz), [index], c.unit)
        for index, c in enumerate(channels)
        if index not in taken
    ]


def _sensor_and_axis(channel: FileChannel) -> tuple[str, str] | None:
    text = re.sub(r"\b(a|acc|accel\w*?|axis)([xyz])\b", r"\1 \2", split_words(channel.label))
    if _NOT_ACCELERATION.search(text):
        return None
    parts = [_BODY_AXES.get(part, part) if "acc" in text else part for part in text.split()]
    axes = [part for part in parts if part in AXES]
    if len(axes) != 1:
        return None
    return "_".join(part for part in parts if part not in (axes[0], "axis")), axes[0]


def g_per_unit(unit: str) -> float | None:
    """How many g one of this unit is; None if it is no unit of acceleration."""
    return G_PER_UNIT.get(re.sub(r"[^a-z2]", "", unit.lower().replace("²", "2")))


def placement_text(streams: Sequence[Stream]) -> str:
    """Where the channels' labels say that the sensor was, for a file whose header does not."""
    sensors = [split_words(stream.sensor) for stream in streams if stream.role == "acceleration"]
    if not sensors:
        return ""
    places = [Placement.from_text(name) for name in sensors]
    if _LIMB.search(sensors[0]):
        return re.sub(r"\s*\bacc\w*", "", sensors[0]).strip()
    if Placement.BED in places or (len(sensors) > 1 and all(map(_SIDE.search, sensors))):
        return f"bed ({', '.join(sensors)})"
    if places[0] is Placement.CHEST or any(is_physiology(stream.labels[0]) for stream in streams):
        return "chest"
    return ""


def stillness_means_removal(where: str, sensor: Stream) -> bool:
    """False for a bed or chest sensor, and for an unplaced one named by a side of the bed."""
    if (place := Placement.from_text(where)) is Placement.UNSTATED:
        return not _SIDE.search(split_words(sensor.sensor))
    return not place.lies_still_in_use
