"""Fit `posture` to patients and volunteers with polysomnography."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import minimize

from scoring.engines import posture
from scoring.engines.model import Model
from scoring.numerics.arrays import BoolArray, FloatArray
from scoring.numerics.levels import log_odds, logistic
from scoring.training.shipped.laboratory import ICHI14, LABEL_SECONDS, LaboratoryNight
from scoring.training.shipped.regression import Examples
from scoring.training.shipped.sources import WALCH

_PENALTY = 300.0  # on the squared weights of standardised inputs


def fit(patients: Sequence[LaboratoryNight], volunteers: Sequence[LaboratoryNight]) -> Model:
    """Weights and a threshold for each epoch length, from these nights alone."""
    nights = [*patients, *volunteers]
    arrays, thresholds = {}, {}
    for seconds in posture.EPOCH_SECONDS:
        examples = [_examples(night, seconds) for night in nights]
        inputs, asleep = (np.concatenate(part) for part in zip(*examples, strict=True))
        of_patients = sum(len(labels) for _, labels in examples[: len(patients)])
        weights = _weights(inputs, asleep, np.arange(len(asleep)) >= of_patients)
        arrays[f"weights_{seconds}"] = weights
        # The cut at which these nights together hold as much sleep as PSG found.
        cut = np.quantile(logistic(log_odds(inputs, weights)), 1 - asleep.mean())
        thresholds[str(seconds)] = round(float(cut), 3)
    facts = {
        "asleep_from": thresholds,
        "trained_on": f"{ICHI14}; {WALCH}",
        "subjects": len({night.subject for night in nights}),
    }
    return Model("posture", arrays, facts)


def _examples(night: LaboratoryNight, seconds: int) -> Examples:
    """A row for each labelled 30 s, holding the inputs of the epoch that it lies in."""
    recording = night.recording.resampled(seconds)
    shares = posture.movement_shares(recording)
    epochs = np.arange(len(recording)).repeat(seconds // LABEL_SECONDS)
    asleep = night.asleep[: len(epochs)]
    known = np.isfinite(asleep) & np.isfinite(shares[0][epochs])
    return posture.epoch_features(shares, recording)[epochs[known]], asleep[known] == 1


def _weights(inputs: FloatArray, asleep: BoolArray, of_volunteer: BoolArray) -> FloatArray:
    """A weight per column, of the sign that the engine declares, then the patients' intercept.

    Volunteers sleep more than patients at any level of movement. They get an intercept of their
    own, so that the weights do not learn to tell the two sets apart.
    """
    mean, spread = inputs.mean(axis=0), inputs.std(axis=0)
    design = np.column_stack([(inputs - mean) / spread, of_volunteer, np.ones(len(inputs))])
    penalty = np.append(np.full(len(mean), _PENALTY), (0, 0))

    def loss_and_gradient(weights: FloatArray) -> tuple[float, FloatArray]:
        odds = design @ weights
        loss = (np.logaddexp(0, odds) - asleep * odds).sum() + penalty @ weights**2 / 2
        return loss, (logistic(odds) - asleep) @ design + penalty * weights

    signed = [(0, None) if sign > 0 else (None, 0) for sign in posture.FEATURE_SIGNS]
    found = minimize(
        loss_and_gradient,
        np.zeros(len(penalty)),
        jac=True,
        method="L-BFGS-B",
        bounds=[*signed, (None, None), (None, None)],
        options={"ftol": 1e-12},
    ).x
    weights = found[: len(mean)] / spread
    return np.append(weights, found[-1] - weights @ mean)
