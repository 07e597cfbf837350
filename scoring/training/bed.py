"""Training the bed forest, and the two tables of McDowell et al. for the clinic's own data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from scoring.engines.base import Parameter
from scoring.engines.bed import ENGINE, sensors_for
from scoring.engines.bed.features import count_movement, sensor_features
from scoring.engines.bed.forest import Forest
from scoring.engines.bed.positions import POSITIONS, UNNAMED, position_named, sensors_by_position
from scoring.engines.cardiorespiratory import find_channels
from scoring.engines.model import Model
from scoring.errors import TrainingError
from scoring.numerics.arrays import FloatArray
from scoring.placement import Placement
from scoring.recording import Recording
from scoring.training.card import Verdict, Verdicts, comparison_table, make_card, pooled_figures
from scoring.training.nights import (
    Example,
    Fold,
    Night,
    Progress,
    Source,
    folds_of,
    nights_of,
    read_sources,
)
from scoring.training.rebalancing import COMPARED, OVERSAMPLERS, Rebalancing
from scoring.training.trainer import Trainer, folds_parameter, restarts_parameter, scale_progress

_FEWEST_NIGHTS = 2
_TABLE_TREES = 10
_ROWS_PER_TREE = 4000  # neighbouring epochs share their windows, so more adds little but time
_LEAF_ROWS = 3


@dataclass(frozen=True)
class Recipe:
    """One way to grow a forest: from which sensors, with what rebalancing."""

    positions: tuple[str, ...]
    rebalancing: Rebalancing
    trees: int
    seed: int = 0

    def rows(self, source: Source) -> FloatArray:
        rows = np.hstack([source.features[position] for position in self.positions])
        return np.where(np.isfinite(rows).all(axis=1, keepdims=True), rows, np.nan)

    def _usable_rows(self, night: Night) -> FloatArray:
        return np.hstack([night.source.features[at][night.epochs] for at in self.positions])

    def fit(self, nights: Sequence[Night]) -> Forest:
        from sklearn.ensemble import RandomForestClassifier

        rows, asleep = self.rebalancing.apply(
            np.vstack([self._usable_rows(night) for night in nights]),
            np.concatenate([night.asleep for night in nights]),
            self.seed,
        )
        classifier = RandomForestClassifier(
            self.trees,
            min_samples_leaf=_LEAF_ROWS,
            max_samples=min(_ROWS_PER_TREE, len(rows)),
            random_state=self.seed,
        )
        return Forest.from_classifier(classifier.fit(rows, asleep))

    def judge(
        self, folds: Sequence[Fold], each_fold: Callable[[], None] = lambda: None
    ) -> Verdicts:
        """Rebalancing happens inside `fit`, which never sees a fold's test nights."""
        verdicts = {}
        for fold in folds:
            each_fold()
            rows = [self._usable_rows(night) for night in fold.test]
            shares = self.fit(fold.training).sleep_probability(np.vstack(rows))
            ends = np.cumsum([len(some) for some in rows])
            for night, share in zip(fold.test, np.split(shares, ends[:-1]), strict=True):
                verdicts[night] = Verdict(share >= 0.5, share)
        return verdicts


def train(
    examples: Sequence[Example], progress: Progress, *, positions: str, **settings: Any
) -> Model:
    """Read each example's bed sensors, then fit and cross-validate the forest."""
    names: set[str] = set()

    def extract(recording: Recording) -> dict[str, FloatArray]:
        sensors = sensors_by_position(recording, positions)
        names.update(sensor.name.lower() for sensor in sensors.values())
        measured = {
            position: sensor_features(
                *count_movement(sensor, len(recording), settings["threshold_g"])
            )
            for position, sensor in sensors.items()
        }
        return {at: rows for at, rows in measured.items() if np.isfinite(rows).any()}

    sources = read_sources(examples, ENGINE, extract, scale_progress(progress, 0, 0.3))
    model = fit_and_judge(sources, scale_progress(progress, 0.3, 1), **settings)
    facts = model.facts | {"assignment": positions, "sensor_names": sorted(names)}
    return replace(model, facts=facts)


def fit_and_judge(
    sources: Sequence[Source],
    progress: Progress,
    *,
    threshold_g: float,
    oversampling: str,
    oversampling_percent: int,
    undersampling_ratio: float,
    trees: int,
    restarts: int,
    folds: int,
) -> Model:
    """The forest of all the sources, with a card of its figures on held-out nights."""
    positions, notes = _shared_positions(sources)
    rebalancing = Rebalancing(oversampling, oversampling_percent, undersampling_ratio)
    recipe = Recipe(positions, rebalancing, trees)
    nights = nights_of(sources, recipe.rows, _FEWEST_NIGHTS)
    dealt = folds_of(nights, folds)
    seeded = {f"restart {seed + 1}": replace(recipe, seed=seed) for seed in range(restarts)}
    runs = list(_judge_each(seeded, dealt, scale_progress(progress, 0, 0.45)).values())
    tables = _tables(positions, dealt, scale_progress(progress, 0.45, 0.95))
    progress("Training the final model", 0.95)
    summary = f"{trees} trees on {', '.join(positions)}. Rebalancing: {rebalancing}."
    card = make_card(summary, dealt, runs[0], runs, tables, notes)
    facts = {"positions": list(positions), "threshold_g": threshold_g, "card": card}
    return Model(ENGINE.name, recipe.fit(nights).to_arrays(), facts)


def _shared_positions(sources: Sequence[Source]) -> tuple[tuple[str, ...], list[str]]:
    shared = list(sources[0].features)
    for source in sources:
        if not (still := [position for position in shared if position in source.features]):
            raise TrainingError(
                f"{source.example.name} has no signal from a sensor at "
                f"{' or '.join(shared) or 'any position'}. Supply recordings that share a sensor "
                f"position, or say where each lies in positions, like '{UNNAMED}=left'."
            )
        shared = still
    unused = sorted({position for source in sources for position in source.features} - {*shared})
    note = f"Not every recording has a signal from {', '.join(unused)}, so the model does without."
    return tuple(shared), [note] if unused else []


def _judge_each(
    recipes: dict[str, Recipe], folds: Sequence[Fold], progress: Progress
) -> dict[str, Verdicts]:
    return {
        label: recipe.judge(folds, partial(progress, f"Testing: {label}", number / len(recipes)))
        for number, (label, recipe) in enumerate(recipes.items())
    }


def _tables(positions: Sequence[str], folds: Sequence[Fold], progress: Progress) -> list[Any]:
    alone = {at: Recipe((at,), Rebalancing(), _TABLE_TREES) for at in positions}
    by_sensor = _judge_each(alone, folds, scale_progress(progress, 0, 0.25))
    best = max(by_sensor, key=lambda at: pooled_figures(by_sensor[at])["kappa"] or 0)
    schemes = {str(scheme): Recipe((best,), scheme, _TABLE_TREES) for scheme in COMPARED}
    return [
        comparison_table(
            "By sensor position",
            f"Each sensor alone, with {_TABLE_TREES} trees and no rebalancing.",
            by_sensor,
        ),
        comparison_table(
            "By rebalancing",
            f"The best single sensor ({best}), with {_TABLE_TREES} trees. Only training nights "
            "are rebalanced. Finding more of the wake costs some of the sleep.",
            _judge_each(schemes, folds, scale_progress(progress, 0.25, 1)),
        ),
    ]


def _lies_on_a_bed(model: Model, recording: Recording) -> bool:
    """A wrist device also records x, y and z, so acceleration alone is never enough."""
    sensors = sensors_for(model, recording).values()
    trained_on = set(model.facts.get("sensor_names", ()))
    if find_channels(recording, {}).ecg:
        return all(position_named(sensor.name) for sensor in sensors)
    return recording.placement_kind is Placement.BED or all(
        position_named(sensor.name) or (len(sensors) > 1 and sensor.name.lower() in trained_on)
        for sensor in sensors
    )


TRAINER = Trainer(
    name=ENGINE.name,
    title=ENGINE.title,
    source=ENGINE.source,
    needs="Two or more nights from one to five accelerometers on the bed.",
    parameters=(
        Parameter("oversampling", "Oversampling", "smote", choices=tuple(OVERSAMPLERS)),
        Parameter(
            "oversampling_percent",
            "Added to the rarer class",
            100,
            "%",
            0,
            1000,
            published=200,
            help="The rarer class is nearly always wake.",
        ),
        Parameter(
            "undersampling_ratio",
            "Undersampling ratio",
            0.0,
            "",
            0,
            100,
            published=1.0,
            help="Epochs of the commoner class kept for each of the rarer. 0 keeps them all.",
        ),
        Parameter("threshold_g", "Movement threshold", 0.1, "g", 0.001, 2),
        Parameter("trees", "Trees", 50, minimum=1, maximum=500),
        restarts_parameter(3),
        folds_parameter(5),
        *ENGINE.parameters,
    ),
    run=train,
    suits=_lies_on_a_bed,
    learns_from=lambda roles, recording: bool(roles & set(POSITIONS)),
)
