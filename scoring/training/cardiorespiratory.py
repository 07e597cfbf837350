"""Training the cardio-respiratory unit (Karlen et al. 2008, sections II.F and II.G)."""

from collections.abc import Callable, Sequence, Set
from functools import partial
from typing import Any

import numpy as np

from scoring.engines.base import Parameter
from scoring.engines.bed.positions import POSITIONS
from scoring.engines.cardiorespiratory import (
    ENGINE,
    Unit,
    channels_for,
    decide_sleep,
    find_channels,
)
from scoring.engines.cardiorespiratory.architectures import (
    ARCHITECTURES,
    input_count,
    network_inputs,
    usual_architecture,
)
from scoring.engines.model import Model
from scoring.numerics import levenberg
from scoring.numerics.arrays import FloatArray
from scoring.placement import Placement
from scoring.recording import Recording
from scoring.training.card import Card, Verdict, make_card
from scoring.training.nights import (
    Example,
    Night,
    Progress,
    deal_folds,
    folds_of,
    nights_of,
    read_sources,
)
from scoring.training.trainer import Trainer, folds_parameter, restarts_parameter, scale_progress

_FEWEST_NIGHTS = 3  # one each for training, validation and test
_VALIDATION_SHARE = 5  # one part in this many


def train(
    examples: Sequence[Example],
    progress: Progress,
    *,
    architecture: str,
    same_gain: bool,
    shortest_sleep_seconds: int,
    weight_decay: float,
    restarts: int,
    folds: int,
    **named: str,
) -> Model:
    """Read each example's chest signals, then fit and cross-validate the unit."""

    def extract(recording: Recording) -> np.ndarray:
        nonlocal architecture
        channels = find_channels(recording, named)
        if architecture == "auto":
            architecture = usual_architecture(channels)
        return network_inputs(architecture, channels, recording, same_gain)

    sources = read_sources(examples, ENGINE, extract, scale_progress(progress, 0, 0.3))
    nights = nights_of(sources, lambda source: source.features, _FEWEST_NIGHTS)
    summary = f"Architecture {architecture}: one tanh unit on {input_count(architecture):,} inputs."
    unit, card = fit_and_judge(
        nights,
        summary,
        shortest_sleep_seconds,
        weight_decay,
        restarts,
        folds,
        scale_progress(progress, 0.3, 1),
    )
    facts: dict[str, Any] = {
        "architecture": architecture,
        "same_gain": same_gain,
        "shortest_sleep_seconds": shortest_sleep_seconds,
        "channels": {parameter: label for parameter, label in named.items() if label},
        "card": card,
    }
    return Model(ENGINE.name, unit.to_arrays(), facts)


def fit_and_judge(
    nights: Sequence[Night],
    summary: str,
    shortest_sleep_seconds: int,
    weight_decay: float,
    restarts: int,
    most_folds: int,
    progress: Progress,
) -> tuple[Unit, Card]:
    """The unit trained on all the nights, and a card of its figures on held-out ones."""
    folds = folds_of(nights, most_folds)
    # A frequency that one recording is too slowly sampled to hold is left out for all.
    measured = np.all([np.isfinite(_rows([night])).all(axis=0) for night in nights], axis=0)
    share = 1 / (len(folds) + 1)
    fit = partial(fit_restarts, measured=measured, weight_decay=weight_decay, restarts=restarts)
    chosen: dict[Night, Verdict] = {}
    each: list[dict[Night, Verdict]] = [{} for _ in range(restarts)]
    for number, fold in enumerate(folds):
        stage = f"Training fold {number + 1} of {len(folds)}"
        units, best = fit(
            fold.training,
            partial(scale_progress(progress, number * share, (number + 1) * share), stage),
        )
        for night in fold.test:
            for verdicts, unit in zip(each, units, strict=True):
                output = unit.output(night.source.features)
                asleep = decide_sleep(output, shortest_sleep_seconds)
                verdicts[night] = Verdict(asleep[night.epochs], output[night.epochs])
            chosen[night] = each[best][night]
    units, best = fit(
        nights, partial(scale_progress(progress, 1 - share, 1), "Training the final model")
    )
    left_out = f"{(~measured).sum()} inputs lie above a channel's sampling limit, and are unused."
    notes = [] if measured.all() else [left_out]
    return units[best], make_card(summary, folds, chosen, each, notes=notes)


def fit_restarts(
    nights: Sequence[Night],
    advance: Callable[[float], None],
    measured: np.ndarray,
    weight_decay: float,
    restarts: int,
) -> tuple[list[Unit], int]:
    """A unit from each start, and which did best on the validation nights."""
    fitting, validating = _set_aside(nights)
    rows = _rows(fitting)
    mean = np.where(measured, rows.mean(axis=0, dtype=np.float64), 0)
    spread = rows.std(axis=0)
    used = measured & (spread > 1e-6)
    scale = np.where(used, spread, 1).astype(np.float64)
    del rows
    training, validation = (_sample(some, mean, scale, used) for some in (fitting, validating))
    fits = [
        levenberg.fit(
            training,
            validation,
            np.random.default_rng(seed),
            weight_decay,
            partial(advance, seed / restarts),
        )
        for seed in range(restarts)
    ]
    units = []
    for fit in fits:
        weights = np.zeros(len(used))
        weights[used] = fit.weights[:-1]
        units.append(Unit(mean, scale, weights, fit.weights[-1:]))
    return units, int(np.argmin([fit.validation_error for fit in fits]))


def _set_aside(nights: Sequence[Night]) -> tuple[Sequence[Night], Sequence[Night]]:
    """Whole subjects for validation where there are enough, else whole nights.

    Where no such split leaves sleep and wake on both sides, all nights serve as both.
    """
    by = "subject" if len({night.subject for night in nights}) >= 3 else "night"
    for fold in reversed(deal_folds(nights, _VALIDATION_SHARE, by)):
        if fold.training and all(np.ptp(_target(side)) for side in (fold.training, fold.test)):
            return fold.training, fold.test
    return nights, nights


def _rows(nights: Sequence[Night]) -> levenberg.Rows:
    return np.concatenate([night.source.features[night.epochs] for night in nights])


def _target(nights: Sequence[Night]) -> FloatArray:
    return np.concatenate([night.asleep for night in nights]) * 2.0 - 1


def _sample(
    nights: Sequence[Night], mean: FloatArray, scale: FloatArray, used: np.ndarray
) -> levenberg.Sample:
    target = _target(nights)
    rows = np.ones((len(target), used.sum() + 1), dtype=np.float32)
    rows[:, :-1] = _rows(nights)[:, used]
    rows[:, :-1] -= mean[used]
    rows[:, :-1] /= scale[used]
    return levenberg.Sample(rows, target)


def _lies_on_a_chest(model: Model, recording: Recording) -> bool:
    """A wrist device also records x, y and z, so acceleration alone is never enough."""
    channels = channels_for(model, recording, {})
    sensor = channels.acceleration.name if channels.acceleration else ""
    places = (Placement.from_text(sensor), recording.placement_kind)
    return bool(channels.ecg or channels.respiration or Placement.CHEST in places)


def _has_chest_signals(roles: Set[str], recording: Recording) -> bool:
    """Beside bed sensors, an ECG is more likely there for the reference scoring."""
    on_chest = bool(roles) or recording.placement_kind is Placement.CHEST
    return on_chest and not roles & set(POSITIONS)


TRAINER = Trainer(
    name=ENGINE.name,
    title=ENGINE.title,
    source=ENGINE.source,
    needs="Three or more nights of ECG, respiration and chest acceleration, or of some of them.",
    parameters=(
        Parameter(
            "architecture",
            "Architecture",
            "auto",
            choices=("auto", *ARCHITECTURES),
            help="A1: ECG and respiration. A2: and acceleration. A3: A1 and zero crossings. "
            "A4: acceleration. A5: zero crossings. HRV: heart rate from the ECG alone. "
            "auto: A2; A1 with no acceleration; HRV for a table of beats.",
        ),
        restarts_parameter(10),
        folds_parameter(5),
        Parameter(
            "weight_decay",
            "Weight decay",
            1.0,
            minimum=0,
            maximum=1000,
            published=0.0,
            help="Per input. It keeps a thousand weights from fitting a few nights' noise.",
        ),
        Parameter(
            "same_gain",
            "Even out the channels' gain",
            True,
            published=False,
            help="Lets a model carry between amplifiers, belts and units.",
        ),
        Parameter(
            "shortest_sleep_seconds",
            "Shortest sleep",
            60,
            "s",
            0,
            600,
            published=0,
            help="Briefer sleep counts as wake, so that a stray epoch cannot set the sleep onset.",
        ),
        *ENGINE.parameters,
    ),
    run=train,
    suits=_lies_on_a_chest,
    learns_from=_has_chest_signals,
)
