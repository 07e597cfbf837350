"""Fit `learned` to nights with polysomnography."""

from collections.abc import Sequence

import numpy as np

from scoring.arrays import BoolArray, FloatArray
from scoring.engines import learned
from scoring.engines.levels import log_odds, logistic
from scoring.model import Model
from scoring.training.shipped.regression import logistic_weights
from scoring.training.shipped.sources import WALCH, Table

# Two makers' algorithms on the same movements: a model that suits both leans on neither.
COUNTS = ("counts_tl", "counts_ag_vm")
_INVERSE_PENALTY = 0.01
_LEAST_WAKE_RECALL = 0.6
_TWITCH_SHARE = 0.1


def fit(nights: Sequence[Table]) -> Model:
    """Weights and a threshold for each epoch length, from these nights alone."""
    real = [(n, n[column]) for n in nights for column in COUNTS if np.isfinite(n[column]).any()]
    random = np.random.default_rng(0)
    made = [(night, _by_keener_sensor(counts, random)) for night, counts in real[1::4]]
    arrays, thresholds = {}, {}
    for seconds in learned.EPOCH_SECONDS:
        weights = logistic_weights(*_examples(real + made, seconds), _INVERSE_PENALTY)
        inputs, asleep = _examples(real, seconds)
        arrays[f"weights_{seconds}"] = weights
        thresholds[str(seconds)] = _threshold(logistic(log_odds(inputs, weights)), asleep)
    facts = {"asleep_from": thresholds, "trained_on": WALCH, "subjects": len(nights)}
    return Model("learned", arrays, facts)


def _by_keener_sensor(counts: FloatArray, random: np.random.Generator) -> FloatArray:
    """Most actigraphs register twitches that this watch did not. They say nothing of waking."""
    size = random.lognormal(np.log(np.median(counts[counts > 0]) / 4), 1.0, len(counts))
    return counts + size * (random.random(len(counts)) < _TWITCH_SHARE)


def _examples(
    nights: Sequence[tuple[Table, FloatArray]], seconds: int
) -> tuple[FloatArray, BoolArray]:
    """A row for each valid 30 s, holding the inputs of the epoch that it lies in."""
    group, rows, labels = seconds // 30, [], []
    for night, counts in nights:
        whole = len(night) // group * group
        activity = counts[:whole].reshape(-1, group).sum(axis=1)
        inputs = learned.inputs(learned.movement_sizes(activity, seconds), seconds)
        valid = (night["valid"][:whole] == 1) & np.isfinite(activity).repeat(group)
        rows.append(inputs.repeat(group, axis=0)[valid])
        labels.append(night["sleep"][:whole][valid] == 1)
    return np.concatenate(rows), np.concatenate(labels)


def _threshold(probability: FloatArray, asleep: BoolArray) -> float:
    """Wake is rare, so a cut at one half would miss most of it."""
    return round(float(np.quantile(probability[~asleep], _LEAST_WAKE_RECALL)), 3)
