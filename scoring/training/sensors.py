"""What each of a recording's raw channels is, by its label or as a person says."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from scoring.engines.bed.accelerometers import accelerometers, normalise_label
from scoring.engines.bed.positions import MOST_SENSORS, POSITIONS, UNNAMED, position_named
from scoring.engines.cardiorespiratory.channels import find_channels
from scoring.errors import ParameterError
from scoring.placement import Placement
from scoring.recording import Recording, Signal

WAVEFORM, ACCELEROMETER = "waveform", "accelerometer"
# By kind of sensor: each role that it can have, and its title.
ROLES = {
    WAVEFORM: {"ecg": "ECG", "respiration": "Respiration"},
    ACCELEROMETER: {"chest": "Chest"} | {position: f"Bed: {position}" for position in POSITIONS},
}
TITLES = ROLES[WAVEFORM] | ROLES[ACCELEROMETER]


@dataclass(frozen=True)
class Sensor:
    """A waveform, or the axes of an accelerometer, as a person is asked about it."""

    name: str
    kind: str
    rate_hz: float
    recognised: str  # the role that its label shows, if any


def sensors_of(recording: Recording) -> list[Sensor]:
    """Each raw sensor of the recording, with the role that its label suggests."""
    channels = find_channels(recording, {})
    waveforms = {channels.ecg: "ecg", channels.respiration: "respiration"}
    found = [
        Sensor(signal.label, WAVEFORM, signal.rate_hz, waveforms.get(signal, ""))
        for signal in recording.signals
        if signal.unit != "g" and signal is not channels.beats
    ]
    on_chest = channels.acceleration if recording.placement_kind is Placement.CHEST else None
    for sensor in accelerometers(recording):
        role = position_named(sensor.name) or ""
        if not role and on_chest and sensor.name == on_chest.name:
            role = "chest"
        found.append(Sensor(sensor.name or UNNAMED, ACCELEROMETER, sensor.rate_hz, role))
    return found


def validate_roles(roles: Mapping[str, str], sensors: Sequence[Sensor]) -> dict[str, str]:
    """Roles by each sensor's own name, without the empty ones."""
    known = {normalise_label(sensor.name): sensor for sensor in sensors}
    given: dict[str, str] = {}
    for name, written in roles.items():
        if (sensor := known.get(normalise_label(name))) is None:
            names = ", ".join(sensor.name for sensor in sensors) or "none"
            raise ParameterError(f"There is no sensor {name!r}. The sensors are: {names}.")
        if not (role := written.strip().lower()):
            continue
        if role not in ROLES[sensor.kind]:
            options = ", ".join(ROLES[sensor.kind])
            raise ParameterError(f"{sensor.name} can be one of {options}, not {written!r}.")
        if role in given.values():
            raise ParameterError(f"Two sensors are set to “{TITLES[role]}”. Choose one.")
        given[sensor.name] = role
    if sum(role in POSITIONS for role in given.values()) > MOST_SENSORS:
        raise ParameterError(f"Place no more than {MOST_SENSORS} sensors on the bed.")
    return given


def assign_roles(recording: Recording, roles: Mapping[str, str]) -> Recording:
    """The recording with only these sensors, labelled so that the engines recognise them."""
    if not (roles := validate_roles(roles, sensors_of(recording))):
        return recording
    signals: list[Signal] = [
        replace(signal, label=TITLES[roles[signal.label]])
        for signal in recording.signals
        if roles.get(signal.label) in ROLES[WAVEFORM]
    ]
    for sensor in accelerometers(recording):
        if (role := roles.get(sensor.name or UNNAMED)) in ROLES[ACCELEROMETER]:
            pairs = zip(sensor.axes, "xyz", strict=False)
            signals += [replace(axis, label=f"{role}_{letter}") for axis, letter in pairs]
    said = ", ".join(f"{name} as {role}" for name, role in roles.items())
    recording = replace(
        recording,
        signals=tuple(signals),
        warnings=(*recording.warnings, f"Sensors were assigned: {said}."),
    )
    if positions := [role for role in roles.values() if role in POSITIONS]:
        return replace(recording, placement=f"bed ({', '.join(positions)})", off_wrist=None)
    if "chest" in roles.values():
        return replace(recording, placement="chest", off_wrist=None)
    return recording
