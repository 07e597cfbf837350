"""Every engine, by name. A new engine is one module and one line here."""

from collections.abc import Mapping
from typing import TypeVar

from scoring.engines import (
    auto,
    autoregressive,
    bed,
    cardiorespiratory,
    cole_kripke,
    learned,
    mixture,
    oakley,
    posture,
    sadeh,
    stated,
    transitions,
    tudor_locke,
)
from scoring.engines.base import Engine, RestEngine, SleepEngine
from scoring.engines.needs import epoch_seconds_for
from scoring.errors import ParameterError
from scoring.recording import Recording

_Kind = TypeVar("_Kind", bound=Engine)

_ENGINES = (
    auto.ENGINE,
    autoregressive.ENGINE,
    mixture.ENGINE,
    transitions.ENGINE,
    tudor_locke.ENGINE,
    stated.VENDOR,
    stated.WHOLE,
    oakley.ENGINE,
    posture.ENGINE,  # before cole-kripke, which would claim the counts computed from a raw file
    cole_kripke.ENGINE,
    sadeh.ENGINE,
    learned.ENGINE,
    cardiorespiratory.ENGINE,
    bed.ENGINE,
)
ENGINES: dict[str, Engine] = {engine.name: engine for engine in _ENGINES}
REST_ENGINES = {engine.name: engine for engine in _ENGINES if isinstance(engine, RestEngine)}
SLEEP_ENGINES = {engine.name: engine for engine in _ENGINES if isinstance(engine, SleepEngine)}
PUBLISHED = tuple(name for name, engine in REST_ENGINES.items() if engine.always_runs)
# For a recording that no engine claims by `default_for`.
_GENERAL_REST, _GENERAL_SLEEP = auto.ENGINE, (learned.ENGINE, oakley.ENGINE)


def default_rest_engine(recording: Recording) -> RestEngine:
    return next((e for e in REST_ENGINES.values() if e.default_for(recording)), _GENERAL_REST)


def default_sleep_engine(recording: Recording) -> SleepEngine:
    """The first that claims the recording and can take its epochs, or else a general one."""
    engines = [*(e for e in SLEEP_ENGINES.values() if e.default_for(recording)), *_GENERAL_SLEEP]
    return next((e for e in engines if epoch_seconds_for(e, recording)), engines[-1])


def find_engine(name: str, among: Mapping[str, _Kind]) -> _Kind:
    """Raises a ParameterError that lists the choices if there is no such engine."""
    if name not in among:
        raise ParameterError(f"There is no engine {name!r} here. Choose from: {', '.join(among)}.")
    return among[name]


def check_choices(
    rest_engine: str, sleep_engine: str, parameters: Mapping[str, Mapping[str, object]]
) -> None:
    """Raises ParameterError for an unknown engine or parameter. An empty name is no choice."""
    if rest_engine:
        find_engine(rest_engine, REST_ENGINES)
    if sleep_engine:
        find_engine(sleep_engine, SLEEP_ENGINES)
    for name, values in parameters.items():
        find_engine(name, ENGINES).resolve(values)
