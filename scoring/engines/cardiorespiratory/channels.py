"""Which raw channel is the ECG, which the breathing and which the acceleration."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from scoring.engines.bed.accelerometers import (
    Accelerometer,
    accelerometers,
    channel_list,
    normalise_label,
)
from scoring.errors import ParameterError, TooLittleData
from scoring.formats import beats
from scoring.recording import Recording, Signal

TITLES = {"ecg": "ECG", "respiration": "respiration", "acceleration": "acceleration"}
_LOWEST_RATE_HZ = {"ecg": 25, "respiration": 1}
# Best first. The paper measured chest effort, so airflow is a last resort.
_PATTERNS = {
    "ecg": (r"e[ck]g|electrocardio", r"^(lead[ _]?)?(ml)?(i{1,3}|v[1-6]|mcl1)$"),
    "respiration": (r"thor|chest|^tho\b|rib", r"resp|breath|effort|\brip\b", r"abd", r"flow|nasal"),
}
_DERIVED = re.compile(r"rate|bpm|quality|confidence|event|\b(hr|rr)\b|temp|emg")


@dataclass(frozen=True, eq=False)
class Channels:
    """The signals that the engine can use. None where the recording has no such channel."""

    ecg: Signal | None
    respiration: Signal | None
    acceleration: Accelerometer | None
    beats: Signal | None  # times of heartbeats, in place of an ECG

    @property
    def roles(self) -> set[str]:
        return {role for role in TITLES if getattr(self, role)}


def find_channels(recording: Recording, named: Mapping[str, str]) -> Channels:
    """Find each channel by its label.

    `named` may give the labels, as ecg_channel, respiration_channel and acceleration_channel.
    """
    taken = {label.casefold() for label in named.values()}

    def waveform(role: str) -> Signal | None:
        if label := named.get(f"{role}_channel"):
            return _labelled(recording, role, label)
        candidates = [
            signal
            for signal in recording.signals
            if signal.unit != "g"
            and signal.rate_hz >= _LOWEST_RATE_HZ[role]
            and signal.label.casefold() not in taken
            and not _DERIVED.search(signal.label.lower().replace("_", " "))
            and (role == "ecg" or not re.search(_PATTERNS["ecg"][0], signal.label.lower()))
        ]
        matches = (s for p in _PATTERNS[role] for s in candidates if re.search(p, s.label.lower()))
        return next(matches, None)

    return Channels(
        waveform("ecg"),
        waveform("respiration"),
        _accelerometer(recording, named.get("acceleration_channel", "")),
        next((signal for signal in recording.signals if signal.label == beats.LABEL), None),
    )


def _labelled(recording: Recording, role: str, label: str) -> Signal:
    for signal in recording.signals:
        if signal.label.casefold() == label.casefold():
            if signal.rate_hz < _LOWEST_RATE_HZ[role]:
                raise TooLittleData(
                    f"{signal.label!r} is sampled at {signal.rate_hz:g} Hz. Supply "
                    f"{TITLES[role]} sampled at {_LOWEST_RATE_HZ[role]} Hz or more."
                )
            return signal
    raise ParameterError(
        f"{role}_channel names {label!r}, which this recording lacks. {channel_list(recording)}"
    )


def _accelerometer(recording: Recording, name: str) -> Accelerometer | None:
    sensors = accelerometers(recording)
    if not name:
        on_trunk = (s for s in sensors if re.search("chest|thor|trunk|torso", s.name.lower()))
        return next(on_trunk, sensors[0] if sensors else None)
    for sensor in sensors:
        if normalise_label(name) in {
            normalise_label(sensor.name),
            *(normalise_label(axis.label) for axis in sensor.axes),
        }:
            return sensor
    return Accelerometer(name, tuple(_axis(recording, label.strip()) for label in name.split(",")))


def _axis(recording: Recording, label: str) -> Signal:
    for signal in recording.signals:
        if normalise_label(signal.label) == normalise_label(label) and signal.unit == "g":
            return signal
    raise ParameterError(
        f"acceleration_channel names {label!r}, which is no acceleration in g in this recording. "
        + channel_list(recording)
    )
