"""Whether a model may score a new recording without anyone having chosen it."""

from scoring.engines import bed, cardiorespiratory
from scoring.engines.bed.positions import position_named
from scoring.engines.model import Model
from scoring.errors import ScoringError
from scoring.placement import Placement
from scoring.recording import Recording
from scoring.settings import is_body_or_bed_sensor
from scoring.training.simulate import is_simulated


def suits(model: Model, recording: Recording) -> bool:
    """The recording has the model's channels, and shows that they come from the same place.

    A wrist device also records x, y and z, so acceleration alone is never enough.
    """
    trained_on = model.facts.get("card", {}).get("data", {})
    if trained_on.get("simulated") and not is_simulated(recording):
        return False
    try:
        if model.engine == bed.NAME:
            return _on_a_bed(model, recording)
        if model.engine == cardiorespiratory.NAME:
            return _on_a_chest(model, recording)
    except ScoringError:
        return False
    return recording.units in trained_on.get("units", ()) and not is_body_or_bed_sensor(recording)


def _on_a_bed(model: Model, recording: Recording) -> bool:
    sensors = bed.sensors_for(model, recording).values()
    trained_on = set(model.facts.get("sensor_names", ()))
    if cardiorespiratory.find_channels(recording, {}).ecg:
        return all(position_named(sensor.name) for sensor in sensors)
    return recording.placement_kind is Placement.BED or all(
        position_named(sensor.name) or (len(sensors) > 1 and sensor.name.lower() in trained_on)
        for sensor in sensors
    )


def _on_a_chest(model: Model, recording: Recording) -> bool:
    channels = cardiorespiratory.channels_for(model, recording, {})
    sensor = channels.acceleration.name if channels.acceleration else ""
    places = (Placement.from_text(sensor), recording.placement_kind)
    return bool(channels.ecg or channels.respiration or Placement.CHEST in places)
