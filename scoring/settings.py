"""What to score with."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from scoring.boundaries.diary import DiaryMark, DiaryNight
from scoring.engines.base import Engine, RestEngine, SleepEngine
from scoring.engines.model import Model
from scoring.engines.registry import (
    ENGINES,
    REST_ENGINES,
    SLEEP_ENGINES,
    check_choices,
    default_rest_engine,
    default_sleep_engine,
)
from scoring.engines.stated import VENDOR
from scoring.protocols import STANDARD, Protocol
from scoring.protocols.rules import resolve_rules
from scoring.recording import Recording, VendorSettings
from scoring.timeline import zone_named


@dataclass(frozen=True)
class Settings:
    """What `pipeline.score` is asked for.

    Engines, parameters and rules that are given here override those of the protocol. What neither
    names takes the default for the recording.
    """

    rest_engine: str = ""
    sleep_engine: str = ""
    parameters: Mapping[str, Mapping[str, object]] = field(default_factory=dict)  # by engine
    as_published: bool = False
    timezone: str = ""  # by default the file's own offset, or else UTC
    diary: Sequence[DiaryMark] = ()
    diary_nights: Sequence[DiaryNight] = ()
    protocol: Protocol = STANDARD
    rules: Mapping[str, object] = field(default_factory=dict)  # by the names of RULE_PARAMETERS

    def __post_init__(self) -> None:
        check_choices(self.rest_engine, self.sleep_engine, self.parameters)
        resolve_rules(self.rules)
        if self.timezone:
            zone_named(self.timezone)

    def fill_from_protocol(self, recording: Recording, model: Model | None) -> "Settings":
        """These settings, with the protocol's choice where they and the model make none."""
        protocol = self.protocol
        stored = recording.vendor_settings if protocol.use_file_settings else VendorSettings()
        has_intervals = protocol.use_file_settings and recording.vendor_rest is not None
        rest_engine = VENDOR.name if has_intervals else protocol.rest_engine
        sleep_engine = stored.sleep_engine or protocol.sleep_engine
        trained = model.engine if model else ""
        layers = (protocol.parameters, stored.parameters, self.parameters)
        return replace(
            self,
            rest_engine=self.rest_engine or ("" if trained in REST_ENGINES else rest_engine),
            sleep_engine=self.sleep_engine or ("" if trained in SLEEP_ENGINES else sleep_engine),
            parameters={
                engine: {name: v for layer in layers for name, v in layer.get(engine, {}).items()}
                for engine in dict.fromkeys(engine for layer in layers for engine in layer)
            },
            rules={**protocol.rules, **stored.rules, **self.rules},
        )

    def departs_from_protocol(self, recording: Recording, model: Model | None) -> bool:
        """Whether these settings change an engine, parameter or rule of the protocol."""

        def choices(filled: Settings) -> tuple[Any, ...]:
            return (
                filled.rest_engine_for(recording, model).name,
                filled.sleep_engine_for(recording, model).name,
                [filled.parameters_of(engine) for engine in ENGINES.values()],
                resolve_rules(filled.rules),
            )

        as_written = Settings(protocol=self.protocol).fill_from_protocol(recording, None)
        return choices(self.fill_from_protocol(recording, model)) != choices(as_written)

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
