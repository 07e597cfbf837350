"""The small models that come with Sleepweb. `python -m scoring.training.shipped` rebuilds them."""

from functools import cache
from pathlib import Path

from scoring.model import Model


def path_of(engine: str) -> Path:
    return Path(__file__).with_name(f"{engine}.model")


@cache
def shipped(engine: str) -> Model:
    return Model.from_bytes(path_of(engine).read_bytes())
