"""What a trainable engine declares. The form, the API and the command line derive from it."""

from collections.abc import Callable, Set
from dataclasses import dataclass

from scoring.engines.base import Engine, Parameter
from scoring.engines.model import Model
from scoring.engines.needs import is_body_or_bed_sensor
from scoring.recording import Recording
from scoring.training.nights import Progress


def suits_wrist_in_its_units(model: Model, recording: Recording) -> bool:
    units = model.facts.get("card", {}).get("data", {}).get("units", ())
    return recording.units in units and not is_body_or_bed_sensor(recording)


@dataclass(frozen=True, kw_only=True)
class Trainer(Engine):
    """How the engine of the same name is trained.

    `run(examples, progress, **parameters)` gives a model whose facts hold its card.
    """

    run: Callable[..., Model]
    needs: str  # in a sentence, for whoever chooses the recordings
    # Whether a model may score a new recording unasked. It may raise a ScoringError for no.
    suits: Callable[[Model, Recording], bool] = suits_wrist_in_its_units
    # Whether raw sensors with these roles are the kind that it learns from. None if it learns
    # from activity, which every recording has.
    learns_from: Callable[[Set[str], Recording], bool] | None = None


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
