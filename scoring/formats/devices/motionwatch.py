"""CamNtech MotionWatch MTN: an XML log of edits, replayed in order."""

import io
import re
from dataclasses import dataclass, field
from datetime import timedelta
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from scoring.errors import FormatError
from scoring.formats import limits
from scoring.formats.base import BinaryFormat
from scoring.formats.text import timeline
from scoring.formats.text.cells import parse_numbers
from scoring.formats.text.dates import parse_datetime
from scoring.formats.text.encoding import decode
from scoring.formats.text.epochs import blank_negative_activity
from scoring.formats.text.headers import drop_filler
from scoring.formats.text.rows import read_whole
from scoring.numerics.arrays import FloatArray
from scoring.recording import Recording

_MAX_ELEMENTS = 200_000


@dataclass(frozen=True, eq=False)
class _Channel:
    units: str
    epoch_seconds: int
    offset_seconds: int
    values: FloatArray


@dataclass
class _Log:
    properties: dict[str, str] = field(default_factory=dict)
    channels: dict[str, _Channel] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def matches(magic: bytes) -> bool:
    return bool(re.search(rb"<(!DOCTYPE +)?motionfile", magic.replace(b"\0", b"")))


def read(content: bytes) -> Recording:
    log = _replay(decode(content).strip())
    motion, light = log.channels.get("motion"), log.channels.get("light")
    if motion is None or "starttime" not in log.properties:
        raise FormatError("The MotionWatch file has no motion channel or no start time.")
    start = parse_datetime(log.properties["starttime"]).replace(tzinfo=None)
    grid = timeline.count_from_start(
        start + timedelta(seconds=motion.offset_seconds), motion.epoch_seconds, len(motion.values)
    )
    activity = blank_negative_activity(motion.values, log.warnings)
    if any(
        re.search("^tz|zone", name) and re.search("[1-9]", value)
        for name, value in log.properties.items()
    ):
        log.warnings.append(
            "The file holds a time zone adjustment, which was not applied. Check the start time."
        )
    # The maker matches its single-axis mode to the Actiwatch; the tri-axial mode is another scale.
    single_axis = re.fullmatch(r"(?i)(mw.?)?counts", motion.units)
    return Recording(
        grid.start,
        grid.epoch_seconds,
        activity,
        "actiwatch" if single_axis else "unknown",
        "motionwatch_mtn",
        device=f"MotionWatch {log.properties.get('device', '')}".strip(),
        serial=log.properties.get("serialno", ""),
        subject=drop_filler(log.properties.get("userid") or log.properties.get("username", "")),
        placement=drop_filler(log.properties.get("position", "")),
        light_lux=None if light is None else _on_grid_of(motion, light),
        warnings=tuple(log.warnings),
    )


def _replay(text: str) -> _Log:
    log = _Log()
    try:
        for count, (event, element) in enumerate(
            iterparse(io.StringIO(text), ("start", "end"), forbid_dtd=True)
        ):
            if count > 2 * _MAX_ELEMENTS:
                raise FormatError(f"The XML has more than the limit of {_MAX_ELEMENTS:,} elements.")
            if event == "end" and element.tag == "change":
                _apply(element, log)
                element.clear()
    except DefusedXmlException as error:
        raise FormatError("The XML declares entities or a DTD, which are never read.") from error
    except ParseError as error:
        if "</motionfile>" in text[-1000:] or not (closed := _close_cut_xml(text)):
            raise FormatError("The XML is damaged.", error.position[0]) from error
        log = _replay(closed)
        log.warnings.append("The file is cut short. Its whole epochs were read.")
    return log


def _close_cut_xml(text: str) -> str:
    """A file that was cut short, ended after its last whole value or change."""
    data, change = text.rfind("<data"), text.rfind("</change>")
    if data > change and (comma := text.rfind(",")) > data:
        return text[:comma] + "</data></channel></change></log2></motionfile>"
    return text[:change] + "</change></log2></motionfile>" if change > 0 else ""


def _apply(change: Element, log: _Log) -> None:
    for edit in change:
        name = (edit.findtext("name") or "").strip().lstrip("+=").lower()
        if edit.get("delete") == "yes":
            (log.channels if edit.tag == "channel" else log.properties).pop(name, None)
        elif edit.tag == "property":
            log.properties[name] = (edit.findtext("content") or "").strip()
        elif edit.tag == "channel" and name in ("motion", "light"):
            if name in log.channels:
                raise FormatError(f"The file holds the channel {name!r} more than once.")
            log.channels[name] = _channel(edit)
        elif edit.get("type") == "buttons" and any(part.tag != "property" for part in edit):
            log.warnings.append("The file has marker presses, which cannot be read from an MTN.")


def _channel(element: Element) -> _Channel:
    data = element.find("data")
    if data is None or data.get("encoding", "text") != "text":
        raise FormatError("The MotionWatch channel is not stored as text.")
    text = (data.text or "").strip().removesuffix(",")
    if text.count(",") >= limits.MAX_ROWS:
        raise FormatError(f"The file has more than the limit of {limits.MAX_ROWS:,} epochs.")
    epoch, offset = (element.findtext(tag, "0").strip() for tag in ("epoch", "offset"))
    if not re.fullmatch(r"[1-9]\d{0,4} -?\d{1,8}", f"{epoch} {offset}"):
        raise FormatError("The MotionWatch channel has no valid epoch length and offset.")
    units = element.findtext("units", "").strip()
    return _Channel(units, int(epoch), int(offset), parse_numbers(text.split(",")))


def _on_grid_of(motion: _Channel, light: _Channel) -> FloatArray:
    seconds = np.arange(len(motion.values)) * motion.epoch_seconds + motion.offset_seconds
    index = (seconds - light.offset_seconds) // light.epoch_seconds
    inside = (index >= 0) & (index < len(light.values))
    return np.append(light.values, np.nan)[np.where(inside, index, -1)]


FORMAT = BinaryFormat(matches, lambda path, options: read(read_whole(path)))
