"""The file that keeps a scoring. docs/contributor/stored-formats.md describes it.

Every stored key is spelt out here, so that renaming a field of a class cannot change the file.
A key that is added must be optional when read. Any other change needs a new FORMAT_VERSION.
"""

from datetime import datetime
from typing import Any

from scoring.boundaries.periods import Period
from scoring.numerics import archive
from scoring.recording import Recording
from scoring.study.result import Provenance, Scoring
from scoring.timeline import Timeline

FORMAT_VERSION = 1
Json = dict[str, Any]


def write_scoring(scoring: Scoring) -> bytes:
    recording, timeline = scoring.recording, scoring.timeline
    channels = {
        "activity": recording.activity,
        "light_lux": recording.light_lux,
        "temperature_c": recording.temperature_c,
        "marker": recording.marker,
        "off_wrist": recording.off_wrist,
        "vendor_rest": recording.vendor_rest,
        "vendor_asleep": recording.vendor_asleep,
    }
    groups: dict[str, dict[str, Any]] = {
        "measure": recording.measures,
        "channel": {name: values for name, values in channels.items() if values is not None},
        "mask": {
            "worn": scoring.worn,
            "asleep": scoring.asleep,
            "scored": scoring.scored,
            "mobile": scoring.mobile,
        },
        "rest": scoring.rest_masks,
        "trace": scoring.traces,
    }
    facts = {
        "recording": {
            "start": recording.start.isoformat(),
            "epoch_seconds": recording.epoch_seconds,
            "units": recording.units,
            "format": recording.format,
            "utc_offset_seconds": recording.utc_offset_seconds,
            "device": recording.device,
            "serial": recording.serial,
            "placement": recording.placement,
            "subject": recording.subject,
            **{name: None for name, values in channels.items() if values is None},
            "warnings": recording.warnings,
        },
        "timeline": {
            "start": timeline.start.isoformat(),
            "epoch_seconds": timeline.epoch_seconds,
            "length": timeline.length,
            "zone_name": timeline.zone_name,
        },
        "provenance": scoring.provenance.to_json(),
        "periods": [_write_period(period) for period in scoring.periods],
        "day_types": scoring.day_types,
        "notes": scoring.notes,
    }
    arrays = {f"{g}/{name}": v for g, group in groups.items() for name, v in group.items()}
    return archive.pack("scoring", FORMAT_VERSION, facts, arrays)


def read_scoring(data: bytes) -> Scoring:
    """Raises FormatError for a damaged file, or one from a newer Sleepweb."""
    facts, arrays = archive.unpack(data, "scoring", FORMAT_VERSION)
    timeline = facts["timeline"]
    return Scoring(
        recording=_read_recording(facts["recording"], arrays),
        timeline=Timeline(
            start=datetime.fromisoformat(timeline["start"]),
            epoch_seconds=timeline["epoch_seconds"],
            length=timeline["length"],
            zone_name=timeline["zone_name"],
        ),
        provenance=Provenance.from_json(facts["provenance"]),
        worn=arrays["mask/worn"],
        asleep=arrays["mask/asleep"],
        scored=arrays["mask/scored"],
        mobile=arrays["mask/mobile"],
        periods=tuple(_read_period(period) for period in facts["periods"]),
        rest_masks=_read_group(arrays, "rest/"),
        traces=_read_group(arrays, "trace/"),
        day_types=facts["day_types"],
        notes=tuple(facts["notes"]),
    )


def _read_group(arrays: archive.Arrays, prefix: str) -> archive.Arrays:
    return {name.removeprefix(prefix): v for name, v in arrays.items() if name.startswith(prefix)}


def _read_recording(facts: Json, arrays: archive.Arrays) -> Recording:
    channels = _read_group(arrays, "channel/")
    return Recording(
        start=datetime.fromisoformat(facts["start"]),
        epoch_seconds=facts["epoch_seconds"],
        activity=channels["activity"],
        units=facts["units"],
        format=facts["format"],
        utc_offset_seconds=facts["utc_offset_seconds"],
        device=facts["device"],
        serial=facts["serial"],
        placement=facts["placement"],
        subject=facts["subject"],
        light_lux=channels.get("light_lux"),
        temperature_c=channels.get("temperature_c"),
        marker=channels.get("marker"),
        off_wrist=channels.get("off_wrist"),
        vendor_rest=channels.get("vendor_rest"),
        vendor_asleep=channels.get("vendor_asleep"),
        measures=_read_group(arrays, "measure/"),
        warnings=tuple(facts["warnings"]),
    )


def _write_period(period: Period) -> Json:
    return {
        "start": period.start,
        "end": period.end,
        "main": period.main,
        "start_source": period.start_source,
        "end_source": period.end_source,
        "confidence": period.confidence,
        "doubts": period.doubts,
    } | ({"remarks": period.remarks} if period.remarks else {})


def _read_period(stored: Json) -> Period:
    return Period(
        start=stored["start"],
        end=stored["end"],
        main=stored["main"],
        start_source=stored["start_source"],
        end_source=stored["end_source"],
        confidence=stored["confidence"],
        doubts=tuple(stored["doubts"]),
        remarks=tuple(stored.get("remarks", ())),
    )
