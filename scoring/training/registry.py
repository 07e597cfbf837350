"""The trainable engines, and the one call that trains any of them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from scoring.engines.model import Model
from scoring.engines.registry import find_engine
from scoring.errors import TrainingError
from scoring.training import autoregressive, bed, cardiorespiratory
from scoring.training.nights import Example, Progress

# Active models are tried in this order: those of raw signals before any that takes activity.
TRAINERS = {t.name: t for t in (cardiorespiratory.TRAINER, bed.TRAINER, autoregressive.TRAINER)}


def train(
    engine: str,
    examples: Sequence[Example],
    parameters: Mapping[str, object] | None = None,
    *,
    as_published: bool = False,
    progress: Progress = lambda stage, fraction: None,
) -> Model:
    """Train `engine`, with its card in `facts["card"]`. Equal inputs give an equal model."""
    trainer = find_engine(engine, TRAINERS)
    settings = trainer.resolve(parameters, published=as_published)
    if not examples:
        raise TrainingError(f"Too few recordings: none was given. It needs: {trainer.needs}")
    model = trainer.run(examples, progress, **settings)
    card = {"engine": engine, "parameters": settings} | model.facts["card"]
    return replace(model, facts=model.facts | {"card": card, "cautions": _cautions(card["data"])})


def _cautions(data: Mapping[str, object]) -> list[str]:
    """For the notes of every scoring made with the model."""
    if data["simulated"]:
        return ["The model was trained on simulated recordings: its scores are not for patients."]
    if data["subjects"] == 1:
        return ["The model was trained on one patient, and has been tested on nobody else."]
    return []
