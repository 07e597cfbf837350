"""Models of `auto` for cross-validation. Each learns from both sets, less one fold of each."""

from functools import cache

from harness import insomnia, melidos
from harness.realdata import real
from scoring.engines.model import Model
from scoring.training.shipped import rest
from scoring.training.shipped.sources import read_tables

FOLDS = 6


@cache
def fit_held_out_models() -> dict[str, Model]:
    """By subject, a model that has seen neither that person nor their bed partner."""
    weeks, pressed = read_tables(real(melidos.FOLDER)), read_tables(real(insomnia.FOLDER))
    couples = sorted(set(map(insomnia.couple_of, pressed)))
    folds = {name: number % FOLDS for number, name in enumerate(weeks)}
    folds |= {name: couples.index(insomnia.couple_of(name)) % FOLDS for name in pressed}
    subjects = {name: rest.make_examples(week) for name, week in weeks.items()}
    subjects |= {name: rest.make_pressed_examples(week) for name, week in pressed.items()}
    models = [
        rest.fit([subject for name, subject in subjects.items() if folds[name] != fold])
        for fold in range(FOLDS)
    ]
    return {name: models[fold] for name, fold in folds.items()}
