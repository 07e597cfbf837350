"""The models that come with Sleepweb. `python -m scoring.training.shipped` rebuilds them."""

import hashlib
from functools import cache
from pathlib import Path

from scoring.engines.model import Model

# By path, not by import: the training package imports the engines.
_FOLDER = Path(__file__).parents[1] / "training" / "shipped"


def path_of(engine: str) -> Path:
    """Where the model that ships with an engine is kept."""
    return _FOLDER / f"{engine}.model"


@cache
def load_shipped_model(engine: str) -> Model:
    return Model.from_bytes(path_of(engine).read_bytes())


@cache
def shipped_fingerprint(engine: str) -> str:
    """Of the file as it lies, since packing the model again depends on the machine's zlib."""
    return hashlib.sha256(path_of(engine).read_bytes()).hexdigest()[:12]
