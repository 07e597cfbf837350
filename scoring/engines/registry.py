"""Every engine, by name. A new engine is one module and one line here."""

from collections.abc import Mapping
from typing import TypeVar

from scoring.engines import (
    cole_kripke,
    oakley,
    sadeh,
    stated,
)
from scoring.engines.base import Engine, RestEngine, SleepEngine
from scoring.errors import ParameterError

_Kind = TypeVar("_Kind", bound=Engine)

_ENGINES = (
    stated.VENDOR,
    stated.WHOLE,
    oakley.ENGINE,
    cole_kripke.ENGINE,
    sadeh.ENGINE,
)
# TEMP-BEGIN
import importlib
for _name in ("auto", "transitions", "autoregressive", "mixture", "tudor_locke", "learned", "cardiorespiratory", "bed"):
    try:
        _ENGINES += (importlib.import_module(f"scoring.engines.{_name}").ENGINE,)
    except (ImportError, AttributeError):
        pass
# TEMP-END
ENGINES: dict[str, Engine] = {engine.name: engine for engine in _ENGINES}
REST_ENGINES = {engine.name: engine for engine in _ENGINES if isinstance(engine, RestEngine)}
SLEEP_ENGINES = {engine.name: engine for engine in _ENGINES if isinstance(engine, SleepEngine)}
# These run on every recording, whichever engine is chosen: their evidence is on the chart.
PUBLISHED = tuple(n for n in ("autoregressive", "mixture", "transitions") if n in ENGINES)


def named(name: str, among: Mapping[str, _Kind]) -> _Kind:
    if name not in among:
        raise ParameterError(f"There is no engine {name!r} here. Choose from: {', '.join(among)}.")
    return among[name]
