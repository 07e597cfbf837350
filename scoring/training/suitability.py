"""Which trainer and which model go with a recording, when nobody has chosen."""

from collections.abc import Set

from scoring.engines.model import Model
from scoring.errors import ScoringError
from scoring.recording import Recording
from scoring.training.registry import TRAINERS
from scoring.training.simulate import is_simulated
from scoring.training.trainer import suits_wrist_in_its_units


def suits(model: Model, recording: Recording) -> bool:
    """The recording has the model's channels, and shows that they come from the same place."""
    trained_on = model.facts.get("card", {}).get("data", {})
    if trained_on.get("simulated") and not is_simulated(recording):
        return False
    trainer = TRAINERS.get(model.engine)
    try:
        return (trainer.suits if trainer else suits_wrist_in_its_units)(model, recording)
    except ScoringError:
        return False


def trainer_for_sensors(roles: Set[str], recording: Recording) -> str:
    """The name of the trainer that learns from raw sensors with these roles, or ""."""
    made_for = (n for n, t in TRAINERS.items() if t.learns_from and t.learns_from(roles, recording))
    return next(made_for, "")
