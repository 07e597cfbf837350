"""What to score with, and which engines suit a recording when nobody chose."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from scoring.boundaries.diary import DiaryMark, DiaryNight
from scoring.engines.base import Engine, RestEngine, SleepEngine
from scoring.engines.model import Model
from scoring.engines.registry import ENGINES, REST_ENGINES, SLEEP_ENGINES, find_engine
from scoring.errors import ParameterError
from scoring.recording import Recording
from scoring.timeline import zone_named

# The maker's own algorithm keeps a clinic's numbers comparable with its old ones.
_MAKERS_OWN = {"actiwatch": "oakley", "actigraph": "cole-kripke"}
_LONGEST_SINGLE_NIGHT_HOURS = 18


@dataclass(frozen=True)
class Settings:
    """An empty name means the default for the recording."""

    rest_engine: str = ""
    sleep_engine: str = ""
    parameters: Mapping[str, Mapping[str, object]] = field(default_factory=dict)  # by engine
    as_published: bool = False
    timezone: str = ""  # by default the file's own offset, or else UTC
    diary: Sequence[DiaryMark] = ()
    diary_nights: Sequence[DiaryNight] = ()

    def __post_init__(self) -> None:
        if self.rest_engine:
            find_engine(self.rest_engine, REST_ENGINES)
        if self.sleep_engine:
            find_engine(self.sleep_engine, SLEEP_ENGINES)
        if self.timezone:
            zone_named(self.timezone)
        for name in self.parameters:
            self.parameters_of(find_engine(name, ENGINES))

    def parameters_of(self, engine: Engine) -> dict[str, Any]:
        return engine.resolve(self.parameters.get(engine.name), published=self.as_published)

    def rest_engine_for(self, recording: Recording, model: Model | None) -> RestEngine:
        if self.rest_engine:
            return REST_ENGINES[self.rest_engine]
        if model and model.engine in REST_ENGINES:
            return REST_ENGINES[model.engine]
        hours = len(recording) * recording.epoch_seconds / 3600
        one_night = is_body_or_bed_sensor(recording) and hours <= _LONGEST_SINGLE_NIGHT_HOURS
        return REST_ENGINES["whole" if one_night or not has_activity(recording) else "auto"]

    def sleep_engine_for(self, recording: Recording, model: Model | None) -> SleepEngine:
        if self.sleep_engine:
            return SLEEP_ENGINES[self.sleep_engine]
        if model and model.engine in SLEEP_ENGINES:
            return SLEEP_ENGINES[model.engine]
        # A chest or a mattress moves too little for thresholds that were set at the wrist.
        own = None if is_body_or_bed_sensor(recording) else _MAKERS_OWN.get(recording.units)
        names = (own or "learned", "learned", "oakley")
        engines = [SLEEP_ENGINES[name] for name in names]
        return next((e for e in engines if epoch_seconds_for(e, recording)), engines[-1])


def epoch_seconds_for(engine: SleepEngine, recording: Recording) -> int | None:
    """The shortest of the engine's epoch lengths that whole epochs of the file add up to."""
    fitting = [s for s in engine.epoch_seconds if s % recording.epoch_seconds == 0]
    return min(fitting, default=None)


def has_activity(recording: Recording) -> bool:
    return bool(np.isfinite(recording.activity).any())


def is_body_or_bed_sensor(recording: Recording) -> bool:
    return recording.placement_kind.lies_still_in_use


def model_argument(engine: Engine, model: Model | None) -> dict[str, Model | None]:
    if engine.model == "never":
        return {}
    own = model if model and model.engine == engine.name else None
    if own is None and engine.model == "required":
        raise ParameterError(f"{engine.name} needs a trained model: train one and choose it.")
    return {"model": own}
