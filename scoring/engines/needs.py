"""Whether a recording and a model give an engine what it needs."""

import numpy as np

from scoring.engines.base import Engine, SleepEngine
from scoring.engines.model import Model
from scoring.engines.shipped import shipped_fingerprint
from scoring.errors import ParameterError
from scoring.recording import Recording


def epoch_seconds_for(engine: SleepEngine, recording: Recording) -> int | None:
    """The shortest of the engine's epoch lengths that whole epochs of the file add up to."""
    fitting = [s for s in engine.epoch_seconds if s % recording.epoch_seconds == 0]
    return min(fitting, default=None)


def has_activity(recording: Recording) -> bool:
    return bool(np.isfinite(recording.activity).any())


def is_body_or_bed_sensor(recording: Recording) -> bool:
    """Whether the sensor lay on the chest or the bed, where stillness is not removal."""
    return recording.placement_kind.lies_still_in_use


def has_counts_in(units: str, recording: Recording) -> bool:
    """Whether a maker's own algorithm suits it, which keeps a clinic's old numbers comparable.

    A chest or a mattress moves too little for thresholds that were set at the wrist.
    """
    return recording.units == units and not is_body_or_bed_sensor(recording)


def model_argument(engine: Engine, model: Model | None) -> dict[str, Model | None]:
    """The `model` keyword for `engine.run`, if it takes one. Another engine's model is left out."""
    if engine.model == "never":
        return {}
    own = model if model and model.engine == engine.name else None
    if own is None and engine.model == "required":
        raise ParameterError(f"{engine.name} needs a trained model: train one and choose it.")
    return {"model": own}


def shipped_model_of(engine: SleepEngine, model: Model | None = None) -> str:
    """The fingerprint of the shipped model that the engine runs, or "" if it runs none."""
    shipped = engine.model == "optional" and not (model and model.engine == engine.name)
    return shipped_fingerprint(engine.name) if shipped else ""
