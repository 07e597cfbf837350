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
    sadeh,
    stated,
    transitions,
    tudor_locke,
)
from scoring.engines.base import Engine, RestEngine, SleepEngine
from scoring.errors import ParameterError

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
    cole_kripke.ENGINE,
    sadeh.ENGINE,
    learned.ENGINE,
    cardiorespiratory.ENGINE,
    bed.ENGINE,
)
ENGINES: dict[str, Engine] = {engine.name: engine for engine in _ENGINES}
REST_ENGINES = {engine.name: engine for engine in _ENGINES if isinstance(engine, RestEngine)}
SLEEP_ENGINES = {engine.name: engine for engine in _ENGINES if isinstance(engine, SleepEngine)}
# These run on every recording, whichever engine is chosen: their evidence is on the chart.
PUBLISHED = ("autoregressive", "mixture", "transitions")


def find_engine(name: str, among: Mapping[str, _Kind]) -> _Kind:
    if name not in among:
        raise ParameterError(f"There is no engine {name!r} here. Choose from: {', '.join(among)}.")
    return among[name]
