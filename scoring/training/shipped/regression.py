"""Logistic regression as plain weights, with a penalty chosen on the training subjects alone."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
from sklearn.linear_model import LogisticRegression

from scoring.numerics.arrays import BoolArray, FloatArray
from scoring.numerics.levels import log_odds

Examples = tuple[FloatArray, BoolArray]  # one subject's rows and labels
_Subject = TypeVar("_Subject")
_INNER_FOLDS = 3
_INVERSE_PENALTIES = (0.002, 0.02, 0.2)


def fit_with_best_penalty(
    subjects: Sequence[_Subject],
    penalties: Sequence[float],
    fit: Callable[[Sequence[_Subject], float], FloatArray],
    loss: Callable[[_Subject, FloatArray], float],
) -> FloatArray:
    """Weights from all the subjects, with the penalty that does best on each third left out."""

    def loss_on_others(penalty: float) -> float:
        total = 0.0
        for fold in range(_INNER_FOLDS):
            weights = fit([s for i, s in enumerate(subjects) if i % _INNER_FOLDS != fold], penalty)
            total += sum(loss(subject, weights) for subject in subjects[fold::_INNER_FOLDS])
        return total

    return fit(subjects, min(penalties, key=loss_on_others))


def tuned_weights(subjects: Sequence[Examples]) -> FloatArray:
    """A weight per column, then the intercept."""
    return fit_with_best_penalty(subjects, _INVERSE_PENALTIES, _weights, _log_loss)


def _weights(subjects: Sequence[Examples], inverse_penalty: float) -> FloatArray:
    inputs, labels = (np.concatenate(part) for part in zip(*subjects, strict=True))
    mean, spread = inputs.mean(axis=0), inputs.std(axis=0)
    fitted = LogisticRegression(C=inverse_penalty, solver="newton-cholesky")
    fitted.fit((inputs - mean) / spread, labels)
    weights = fitted.coef_[0] / spread
    return np.append(weights, fitted.intercept_ - weights @ mean)


def _log_loss(subject: Examples, weights: FloatArray) -> float:
    inputs, labels = subject
    return float(np.logaddexp(0, np.where(labels, -1, 1) * log_odds(inputs, weights)).sum())
