"""Logistic regression, reduced to the plain weights that a shipped model stores."""

import numpy as np
from sklearn.linear_model import LogisticRegression

from scoring.arrays import BoolArray, FloatArray


def logistic_weights(inputs: FloatArray, labels: BoolArray, inverse_penalty: float) -> FloatArray:
    """A weight per column, then the intercept. The penalty applies to standardised columns."""
    mean, spread = inputs.mean(axis=0), inputs.std(axis=0)
    fitted = LogisticRegression(C=inverse_penalty, solver="newton-cholesky")
    fitted.fit((inputs - mean) / spread, labels)
    weights = fitted.coef_[0] / spread
    return np.append(weights, fitted.intercept_ - weights @ mean)
