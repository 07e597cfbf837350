"""Fit `learned` to nights with polysomnography."""

from collections.abc import Sequence

import numpy as np
from sklearn.linear_model import LogisticRegression

from scoring.arrays import BoolArray, FloatArray
from scoring.engines import learned
from scoring.model import Model
from scoring.training.shipped.sources import WALCH, Table

# Two makers' algorithms on the same movements: a model that suits both leans on neither.
COUNTS = ("counts_tl", "counts_ag_vm")
_INVERSE_PENALTY = 0.01
_LEAST_WAKE_RECALL = 0.6


def fit(nights: Sequence[Table]) -> Model:
    """Weights and a threshold for each epoch length, from these nights alone."""
    arrays, thresholds = {}, {}
    for seconds in learned.EPOCH_SECONDS:
        examples = [
            _examples(night, column, seconds)
            for night in nights
            for column in COUNTS
            if np.isfinite(night[column]).any()
        ]
        inputs, asleep = (np.concatenate(part) for part in zip(*examples, strict=True))
        mean, spread = inputs.mean(axis=0), inputs.std(axis=0)
        standard = (inputs - mean) / spread
        fitted = LogisticRegression(C=_INVERSE_PENALTY, solver="newton-cholesky").fit(
            standard, asleep
        )
        weights = fitted.coef_[0] / spread
        arrays[f"weights_{seconds}"] = np.append(fitted.intercept_ - weights @ mean, weights)
        thresholds[str(seconds)] = _threshold(fitted.predict_proba(standard)[:, 1], asleep)
    facts = {"asleep_from": thresholds, "trained_on": WALCH, "subjects": len(nights)}
    return Model("learned", arrays, facts)


def _examples(night: Table, column: str, seconds: int) -> tuple[FloatArray, BoolArray]:
    """A row for each valid 30 s of the night, holding the inputs of the epoch that it lies in."""
    group = seconds // 30
    night = night[: len(night) // group * group]
    activity = night[column].reshape(-1, group).sum(axis=1)
    inputs = learned.inputs(learned.movement_sizes(activity, seconds), seconds)
    valid = (night["valid"] == 1) & np.isfinite(activity).repeat(group)
    return inputs.repeat(group, axis=0)[valid], night["sleep"][valid] == 1


def _threshold(probability: FloatArray, asleep: BoolArray) -> float:
    """Wake is rare, so a cut at one half would miss most of it."""
    return round(float(np.quantile(probability[~asleep], _LEAST_WAKE_RECALL)), 3)
