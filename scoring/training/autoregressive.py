"""Training the autoregressive classes, with the search of Domingues et al. 2010, section II.D."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from scoring import wear
from scoring.engines.autoregressive import ENGINE, fit
from scoring.engines.base import Parameter
from scoring.engines.model import Model
from scoring.engines.needs import has_activity
from scoring.errors import ParameterError, TooLittleData, TrainingError
from scoring.recording import Recording
from scoring.training.card import Verdict, Verdicts, comparison_table, make_card, pooled_figures
from scoring.training.nights import (
    Example,
    Fold,
    Night,
    Progress,
    folds_of,
    name_example_in_errors,
    nights_of,
    read_sources,
)
from scoring.training.trainer import Trainer, folds_parameter, scale_progress

_FEWEST_NIGHTS = 2
_LEAST_TRAINING_STEP_MINUTES = 10  # closer windows overlap too much to add anything
_PASSED_ON = ("step_minutes", "log_counts", "level_and_variance", "switch_cost")
Settings = dict[str, Any]


def train(
    examples: Sequence[Example],
    progress: Progress,
    *,
    orders: str,
    windows: str,
    training_window_minutes: int,
    folds: int,
    **passed_on: Any,
) -> Model:
    """Cross-validate each order and window, and fit the most accurate to all the nights."""
    grid = _grid(orders, windows, training_window_minutes, passed_on)
    sources = read_sources(examples, ENGINE, _worn_activity, scale_progress(progress, 0, 0.2))
    nights = nights_of(sources, lambda source: source.features, _FEWEST_NIGHTS)
    dealt = folds_of(nights, folds)
    tried, refusals = {}, []
    for number, (label, settings) in enumerate(grid.items()):
        try:
            tried[label] = _judge(
                dealt, settings, label, scale_progress(progress, *_share(number, grid))
            )
        except TrainingError as refusal:
            refusals.append((label, refusal))
    if not tried:
        raise refusals[0][1]
    best = _least_error(tried, nights)
    # Each fold is judged at the setting that the other folds prefer, so the search cannot flatter.
    held_out = {
        night: tried[choice][night]
        for fold in dealt
        for choice in [_least_error(tried, fold.training)]
        for night in fold.test
    }
    by_aic = _fit(nights, grid[best] | {"order_by_aic": True}).facts["parameters"]["order"]
    notes = [
        "This engine finds rest periods. It cannot see brief awakenings, so its WASO means little.",
        f"Akaike's criterion would choose order {by_aic}.",
    ]
    if refusals:
        notes.append(f"{len(refusals)} settings could not be tried. {refusals[0][1]}")
    table = comparison_table(
        "By order and window", "The most accurate setting is the model's.", tried
    )
    card = make_card(f"{best}.", dealt, held_out, tables=[table], notes=notes)
    model = _fit(nights, grid[best])
    return replace(model, facts=model.facts | {"card": card})


def _share(number: int, grid: Mapping[str, Settings]) -> tuple[float, float]:
    return 0.2 + 0.8 * number / len(grid), 0.2 + 0.8 * (number + 1) / len(grid)


def _grid(orders: str, windows: str, training_minutes: int, rest: Settings) -> dict[str, Settings]:
    def listed(text: str, name: str) -> list[Any]:
        values = re.findall(r"[^\s,;]+", text)
        return sorted({ENGINE.resolve({name: value})[name] for value in values})

    grid = {
        f"Order {order}, window {window} min": ENGINE.resolve(
            rest
            | {
                "order": order,
                "window_minutes": window,
                "training_window_minutes": training_minutes or window,
            }
        )
        for order in listed(orders, "order")
        for window in listed(windows, "window_minutes")
        if 3 * order <= min(window, training_minutes or window)
    }
    if not grid:
        raise ParameterError("Give orders, and windows of at least three minutes for each order.")
    return grid


def _worn_activity(recording: Recording) -> np.ndarray:
    if not has_activity(recording):
        raise TooLittleData("It has no activity channel. Supply wrist actigraphy.")
    return np.where(wear.worn(recording), recording.activity, np.nan)[:, None]


def _fit(nights: Sequence[Night], settings: Settings) -> Model:
    examples = []
    for source in dict.fromkeys(night.source for night in nights):
        labelled = np.zeros(len(source.truth), dtype=bool)
        labelled[np.concatenate([n.epochs for n in nights if n.source is source])] = True
        worn = np.isfinite(source.features[:, 0])
        examples.append((source.recording, worn, source.truth == 1, labelled))
    step = max(settings["step_minutes"], _LEAST_TRAINING_STEP_MINUTES)
    return fit(examples, **settings | {"step_minutes": step})


def _judge(folds: Sequence[Fold], settings: Settings, label: str, progress: Progress) -> Verdicts:
    verdicts = {}
    for number, fold in enumerate(folds):
        progress(f"Testing: {label.lower()}", number / len(folds))
        model = _fit(fold.training, settings)
        for source in dict.fromkeys(night.source for night in fold.test):
            worn = np.isfinite(source.features[:, 0])
            with name_example_in_errors(source.example):
                result = ENGINE.run(source.recording, worn, model=model, **settings)
            # Every setting is judged on the same epochs, also those where it has no evidence.
            evidence = np.nan_to_num(result.traces["bayes_factor"])
            for night in (night for night in fold.test if night.source is source):
                verdicts[night] = Verdict(result.rest[night.epochs], evidence[night.epochs])
    return verdicts


def _least_error(tried: Mapping[str, Verdicts], nights: Sequence[Night]) -> str:
    return max(tried, key=lambda label: pooled_figures(tried[label], nights)["accuracy"])


TRAINER = Trainer(
    name=ENGINE.name,
    title=ENGINE.title,
    source=ENGINE.source,
    needs="Two or more days of wrist actigraphy, with sleep and wake both labelled.",
    parameters=(
        Parameter("orders", "Orders to try", "2, 4, 10", published="3, 4, 5, 10, 20"),
        Parameter(
            "windows",
            "Windows to try",
            "30, 60, 100, 200",
            "min",
            published="60, 80, 100, 200, 500",
        ),
        Parameter(
            "training_window_minutes",
            "Training window",
            0,
            "min",
            0,
            1000,
            published=500,
            help="0: the same as the scoring window.",
        ),
        folds_parameter(20),
        *(parameter for parameter in ENGINE.parameters if parameter.name in _PASSED_ON),
    ),
    run=train,
)
