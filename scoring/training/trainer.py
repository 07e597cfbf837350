"""What a trainable engine declares. The form, the API and the command line derive from it."""

from collections.abc import Callable
from dataclasses import dataclass

from scoring.engines.base import Engine, Parameter
from scoring.engines.model import Model
from scoring.training.nights import Progress


@dataclass(frozen=True, kw_only=True)
class Trainer(Engine):
    """`run(examples, progress, **parameters)` gives a model whose facts hold its card."""

    run: Callable[..., Model]
    needs: str  # in a sentence, for whoever chooses the recordings


def folds_parameter(default: int) -> Parameter:
    return Parameter(
        "folds",
        "Most folds",
        default,
        minimum=2,
        maximum=50,
        help="With no more subjects than this, each is held out alone.",
    )


def restarts_parameter(default: int) -> Parameter:
    return Parameter(
        "restarts",
        "Restarts",
        default,
        minimum=1,
        maximum=30,
        help="Each has another random start.",
    )


def scale_progress(progress: Progress, first: float, last: float) -> Progress:
    """Progress through one part of the work, as progress through the whole."""
    return lambda stage, fraction: progress(stage, first + (last - first) * fraction)
