"""Fit `learned` to nights with polysomnography."""

from collections.abc import Sequence

import numpy as np

from scoring.engines import learned
from scoring.engines.model import Model
from scoring.numerics.arrays import BoolArray, FloatArray
from scoring.numerics.levels import log_odds, logistic
from scoring.training.shipped.regression import Examples, tuned_weights
from scoring.training.shipped.sources import WALCH, Table

# Two makers' algorithms on the same movements: a model that suits both leans on neither.
COUNTS = ("counts_tl", "counts_ag_vm")
_LEAST_WAKE_RECALL = 0.6
_TWITCH_SHARE = 0.1


def fit(nights: Sequence[Table]) -> Model:
    """Weights and a threshold for each epoch length, from these nights alone."""
    real = [[night[c] for c in COUNTS if np.isfinite(night[c]).any()] for night in nights]
    random = np.random.default_rng(0)
    # For every other night only: more costs accuracy on the real counts.
    made = [[_by_keener_sensor(c[-1], random)] if i % 2 else [] for i, c in enumerate(real)]
    arrays, thresholds = {}, {}
    for seconds in learned.EPOCH_SECONDS:
        subjects = zip(nights, real, made, strict=True)
        weights = tuned_weights([_examples(night, a + b, seconds) for night, a, b in subjects])
        examples = [_examples(*subject, seconds) for subject in zip(nights, real, strict=True)]
        inputs, asleep = (np.concatenate(part) for part in zip(*examples, strict=True))
        arrays[f"weights_{seconds}"] = weights
        thresholds[str(seconds)] = _threshold(logistic(log_odds(inputs, weights)), asleep)
    facts = {"asleep_from": thresholds, "trained_on": WALCH, "subjects": len(nights)}
    return Model("learned", arrays, facts)


def _by_keener_sensor(counts: FloatArray, random: np.random.Generator) -> FloatArray:
    """Most actigraphs register twitches that this watch did not. They say nothing of waking."""
    size = random.lognormal(np.log(np.median(counts[counts > 0]) / 4), 1.0, len(counts))
    return counts + size * (random.random(len(counts)) < _TWITCH_SHARE)


def _examples(night: Table, measures: Sequence[FloatArray], seconds: int) -> Examples:
    """A row for each valid 30 s, holding the inputs of the epoch that it lies in."""
    group, rows, labels = seconds // 30, [], []
    for counts in measures:
        whole = len(night) // group * group
        activity = counts[:whole].reshape(-1, group).sum(axis=1)
        inputs = learned.epoch_features(learned.movement_sizes(activity, seconds), seconds)
        valid = (night["valid"][:whole] == 1) & np.isfinite(activity).repeat(group)
        rows.append(inputs.repeat(group, axis=0)[valid])
        labels.append(night["sleep"][:whole][valid] == 1)
    return np.concatenate(rows), np.concatenate(labels)


def _threshold(probability: FloatArray, asleep: BoolArray) -> float:
    """Wake is rare, so a cut at one half would miss most of it."""
    return round(float(np.quantile(probability[~asleep], _LEAST_WAKE_RECALL)), 3)
