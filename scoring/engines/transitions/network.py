"""A classifier with one hidden layer of tanh units.

It is written out because importing scikit-learn takes several times as long as the whole engine.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from scoring.numerics.arrays import BoolArray, FloatArray

_STEPS = 150
_LEARNING_RATE = 0.02
_WEIGHT_DECAY = 1e-3
_MOMENTUM, _SQUARE_MOMENTUM = 0.9, 0.999

Weights = NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class Network:
    """Trained weights, with the centre and spread that standardise each feature."""

    centre: FloatArray
    spread: FloatArray
    hidden: Weights  # the last row holds the biases
    output: Weights  # the last value is the bias

    def inputs(self, features: FloatArray) -> Weights:
        standard = (features - self.centre) / self.spread
        return np.column_stack([standard, np.ones(len(features))]).astype(np.float32)

    def log_odds(self, features: FloatArray) -> FloatArray:
        units = np.tanh(self.inputs(features) @ self.hidden)
        return (units @ self.output[:-1] + self.output[-1]).astype(np.float64)


def train(features: FloatArray, labels: BoolArray, hidden_units: int, seed: int) -> Network:
    """Minimise cross-entropy with weight decay by full-batch Adam (Kingma and Ba 2015)."""
    rng = np.random.default_rng(seed)
    width, spread = features.shape[1] + 1, features.std(axis=0)
    network = Network(
        features.mean(axis=0),
        np.where(spread > 1e-9, spread, 1.0),
        rng.normal(0, width**-0.5, (width, hidden_units)).astype(np.float32),
        rng.normal(0, hidden_units**-0.5, hidden_units + 1).astype(np.float32),
    )
    inputs, targets = network.inputs(features), labels.astype(np.float32)
    layers = [(w, np.zeros_like(w), np.zeros_like(w)) for w in (network.hidden, network.output)]
    for step in range(1, _STEPS + 1):
        rate = _LEARNING_RATE * (1 - _SQUARE_MOMENTUM**step) ** 0.5 / (1 - _MOMENTUM**step)
        gradients = _gradients(network, inputs, targets)
        for (weights, mean, square), gradient in zip(layers, gradients, strict=True):
            gradient += _WEIGHT_DECAY * weights
            mean += (1 - _MOMENTUM) * (gradient - mean)
            square += (1 - _SQUARE_MOMENTUM) * (gradient**2 - square)
            weights -= rate * mean / (np.sqrt(square) + 1e-8)
    return network


def _gradients(network: Network, inputs: Weights, targets: Weights) -> tuple[Weights, Weights]:
    # One buffer serves in turn for the sums, the units and their slopes: this is the hot loop.
    units = inputs @ network.hidden
    np.tanh(units, out=units)
    log_odds = units @ network.output[:-1] + network.output[-1]
    error = (0.5 + 0.5 * np.tanh(log_odds / 2) - targets) / len(targets)
    output = np.append(error @ units, error.sum())
    slopes = np.subtract(1, np.square(units, out=units), out=units)
    return (inputs.T * error) @ slopes * network.output[:-1], output
