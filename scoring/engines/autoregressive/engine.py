"""Domingues, Adamec, Paiva and Sanches (2010), on activity per minute in any units.

By default it departs from the paper in using log counts, a window's level and residual variance
beside its coefficients, shorter windows, and a graph cut in place of the sign of the Bayes factor.
Without a trained model the classes are learnt from the recording itself.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from scoring.engines.autoregressive.classes import Classes, Features
from scoring.engines.autoregressive.parameters import PARAMETERS
from scoring.engines.autoregressive.windows import order_by_aic
from scoring.engines.base import RestEngine, RestResult
from scoring.engines.model import Model
from scoring.errors import ParameterError, TooLittleData, TrainingError
from scoring.numerics.arrays import BoolArray, FloatArray
from scoring.numerics.graph_cut import segment
from scoring.numerics.movement import MOST_AT_REST, relative_movement, running_median
from scoring.recording import Recording

Settings = Mapping[str, Any]
Example = tuple[Recording, BoolArray, BoolArray, BoolArray]  # recording, worn, asleep, labelled

_LEAST_WINDOWS = 3  # of each class
_LEAST_TO_SELF_TRAIN_MINUTES = 600  # less may be one night, whose stirring would pass for waking
_SEED_MEDIAN_MINUTES = 121
_SEED_SLEEP_PERCENTILE, _SEED_WAKE_PERCENTILE = 25, 40
# Overlapping windows repeat their evidence, and Gaussian tails overstate it.
_MOST_EVIDENCE = 3.0
_GAP_EVIDENCE = -1.0  # a night outlasts a short removal; quiet scraps around a long one do not
_SELF_TRAINED = "The sleep and wake classes were learnt from this recording's own clear stretches."


def run(
    recording: Recording, worn: BoolArray, *, model: Model | None = None, **parameters: Any
) -> RestResult:
    """Rest where the Bayes factor favours sleep. With no model, the recording trains itself."""
    settings = ENGINE.resolve(parameters)
    notes = []
    if model is not None:
        settings |= _settings_of(model)
        notes.append("The model fixes the order, the features and the window length.")
    least_minutes = max(settings["window_minutes"], 0 if model else _LEAST_TO_SELF_TRAIN_MINUTES)
    movement = relative_movement(recording.activity, worn, least_minutes)
    features = _features([movement], settings)
    if model is None:
        classes = _self_trained(movement, features, settings)
        notes.append(_SELF_TRAINED)
    else:
        classes = Classes(model.arrays["means"], model.arrays["covariances"])
    if settings["order_by_aic"]:
        notes.append(f"Akaike's criterion chose order {features.order}.")
    bayes_factor = _bayes_factor(movement, features, classes, settings)
    rest = _decide(bayes_factor, settings["switch_cost"]) & np.isfinite(movement)
    return RestResult(rest, {"bayes_factor": bayes_factor}, tuple(notes))


def fit(examples: Sequence[Example], **parameters: Any) -> Model:
    """Classes from labelled recordings, each at 60 s with masks of its own length."""
    settings = ENGINE.resolve(parameters)
    if not examples:
        raise TrainingError("Training needs at least one labelled recording.")
    movements = [_training_movement(n, example) for n, example in enumerate(examples, 1)]
    features = _features(movements, settings)
    points = {}
    for name, state in (("sleep", True), ("wake", False)):
        points[name] = np.vstack(
            [
                _training_points(movement, labelled & (asleep == state), features, settings)
                for movement, (_, _, asleep, labelled) in zip(movements, examples, strict=True)
            ]
        )
        if len(points[name]) < _LEAST_WINDOWS:
            raise TrainingError(
                f"The labels hold too little unbroken {name} for training windows of "
                f"{settings['training_window_minutes']} minutes."
            )
    facts = {
        "parameters": settings | {"order": features.order, "order_by_aic": False},
        "windows": {name: len(rows) for name, rows in points.items()},
    }
    classes = Classes.learn(points["sleep"], points["wake"])
    return Model(ENGINE.name, {"means": classes.means, "covariances": classes.covariances}, facts)


def cloud(
    recording: Recording, worn: BoolArray, asleep: BoolArray, **parameters: Any
) -> dict[str, FloatArray]:
    """The paper's figure 1: rows of (a1, a2) from second-order fits, under "sleep" and "wake".

    The recording is at 60 s. Windows lie wholly inside one class, and overlap by half.
    """
    settings = ENGINE.resolve(parameters)
    minutes = settings["window_minutes"]
    movement = relative_movement(recording.activity, worn, minutes)
    features = Features(2, settings["log_counts"], level_and_variance=False)
    return {
        name: features.within(movement, mask & worn, minutes, minutes // 2)
        for name, mask in (("sleep", asleep), ("wake", ~asleep))
    }


def _training_movement(number: int, example: Example) -> FloatArray:
    recording, worn, *_ = example
    if recording.epoch_seconds != 60 or any(len(mask) != len(recording) for mask in example[1:]):
        raise TrainingError(f"Recording {number} and its labels must be on one 60-second grid.")
    try:
        return relative_movement(recording.activity, worn, least_minutes=60)
    except TooLittleData as error:
        raise TrainingError(f"Recording {number}: {error}") from error


def _settings_of(model: Model) -> Settings:
    if model.engine != ENGINE.name:
        raise ParameterError(f"This model is for the {model.engine} engine, not {ENGINE.name}.")
    fixed = ("order", "order_by_aic", "log_counts", "level_and_variance", "window_minutes")
    try:
        trained = ENGINE.resolve({name: model.facts["parameters"][name] for name in fixed})
        means, covariances = model.arrays["means"], model.arrays["covariances"]
        size = trained["order"] + 2 * trained["level_and_variance"]
        sound = (
            means.shape == (2, size)
            and covariances.shape == (2, size, size)
            and np.isfinite(means).all()
            and (np.linalg.eigvalsh(covariances) > 0).all()
        )
    except (KeyError, TypeError, ValueError):
        sound = False
    if not sound:
        raise ParameterError("This autoregressive model is damaged. Train it again.")
    return {name: trained[name] for name in fixed}


def _features(movements: list[FloatArray], settings: Settings) -> Features:
    order, minutes = settings["order"], settings["window_minutes"]
    shortest = min(minutes, settings["training_window_minutes"])
    kind = settings["log_counts"], settings["level_and_variance"]
    if settings["order_by_aic"]:
        order = order_by_aic([Features(order, *kind).series(m) for m in movements], shortest)
    if shortest < 3 * order:
        raise ParameterError(f"Order {order} needs windows of at least {3 * order} minutes.")
    return Features(order, *kind)


def _training_points(
    movement: FloatArray, mask: BoolArray, features: Features, settings: Settings
) -> FloatArray:
    return features.within(
        movement, mask, settings["training_window_minutes"], settings["step_minutes"]
    )


def _self_trained(movement: FloatArray, features: Features, settings: Settings) -> Classes:
    points = {}
    for name, mask in _clear_stretches(movement).items():
        points[name] = _training_points(movement, mask, features, settings)
        if len(points[name]) < _LEAST_WINDOWS:
            raise TooLittleData(
                f"The recording holds too little clear {name} to learn from. "
                "Use a trained model or another rest engine."
            )
    return Classes.learn(**points)


def _clear_stretches(movement: FloatArray) -> dict[str, BoolArray]:
    """The quietest hours, if they are quiet at all, and those well above them."""
    usable = np.isfinite(movement)
    width = _SEED_MEDIAN_MINUTES
    level = np.full(len(movement), np.nan)
    level[usable] = running_median(np.pad(movement[usable], width // 2, mode="reflect"), width)
    low, high = np.nanpercentile(level, [_SEED_SLEEP_PERCENTILE, _SEED_WAKE_PERCENTILE])
    return {"sleep": level <= min(low, MOST_AT_REST), "wake": level > min(high, MOST_AT_REST)}


def _bayes_factor(
    movement: FloatArray, features: Features, classes: Classes, settings: Settings
) -> FloatArray:
    """Each step of minutes takes the value of the window centred on it."""
    length, minutes, step = len(movement), settings["window_minutes"], settings["step_minutes"]
    starts = np.arange(0, length, step) + step // 2 - minutes // 2
    points = features.of(movement, starts.clip(0, length), (starts + minutes).clip(0, length))
    by_minute = np.repeat(classes.bayes_factor(points), step)[:length]
    return np.where(np.isfinite(movement), by_minute, np.nan)


def _decide(bayes_factor: FloatArray, switch_cost: float) -> BoolArray:
    if not np.isfinite(bayes_factor).any():
        raise TooLittleData("The recording has too many gaps for any window to be fitted.")
    if switch_cost == 0:
        return bayes_factor >= 0
    evidence = np.nan_to_num(bayes_factor, nan=_GAP_EVIDENCE).clip(-_MOST_EVIDENCE, _MOST_EVIDENCE)
    # Rest pays for both its ends even at the edge, where a watch often waits to be read.
    return segment(np.pad(evidence, 1, constant_values=-np.inf), switch_cost)[1:-1]


ENGINE = RestEngine(
    name="autoregressive",
    title="Autoregressive Bayes factor",
    source="Domingues, Adamec, Paiva and Sanches (2010), Automatic annotation of actigraphy data "
    "for sleep disorders diagnosis purposes",
    parameters=PARAMETERS,
    model="optional",
    run=run,
    always_runs=True,
    standing_traces=("bayes_factor",),
)
