"""What to score with."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from scoring.boundaries.diary import DiaryMark, DiaryNight
from scoring.engines.base import Engine, RestEngine, SleepEngine
from scoring.engines.model import Model
from scoring.engines.registry import (
    ENGINES,
    REST_ENGINES,
    SLEEP_ENGINES,
    default_rest_engine,
    default_sleep_engine,
    find_engine,
)
from scoring.recording import Recording
from scoring.timeline import zone_named


@dataclass(frozen=True)
class Settings:
    """What `pipeline.score` is asked for. An empty engine name means the recording's default."""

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
        """Every parameter of the engine, checked, with defaults for those not given."""
        return engine.resolve(self.parameters.get(engine.name), published=self.as_published)

    def rest_engine_for(self, recording: Recording, model: Model | None) -> RestEngine:
        """The engine chosen, else the model's, else the default for the recording."""
        if self.rest_engine:
            return REST_ENGINES[self.rest_engine]
        if model and model.engine in REST_ENGINES:
            return REST_ENGINES[model.engine]
        return default_rest_engine(recording)

    def sleep_engine_for(self, recording: Recording, model: Model | None) -> SleepEngine:
        """The engine chosen, else the model's, else the default for the recording."""
        if self.sleep_engine:
            return SLEEP_ENGINES[self.sleep_engine]
        if model and model.engine in SLEEP_ENGINES:
            return SLEEP_ENGINES[model.engine]
        return default_sleep_engine(recording)
