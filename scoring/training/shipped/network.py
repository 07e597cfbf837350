"""Fit the boundary network, so that the candidates near what a patient stated are the likely ones.

scikit-learn has no such loss: a softmax over each boundary's candidates, with wild entries.
"""

import numpy as np
from numpy.typing import NDArray

from scoring.engines.auto.network import Network

Single = NDArray[np.float32]

_MEMBERS, _UNITS = 3, 10
_STEPS, _BATCH = 800, 32
_RATE, _PENALTY = 0.01, 0.015
_WILD_ENTRY_DENSITY = 0.0004  # per minute: an entry that is far out must not bend the fit


def fit_network(inputs: Single, nearness: Single) -> Network:
    """The mean of a few small networks. `inputs` has the shape (cases, candidates, inputs)."""
    members = [_fit_member(inputs, nearness, seed) for seed in range(_MEMBERS)]
    direct, hidden, offsets, output = zip(*members, strict=True)
    return Network(
        np.mean(direct, axis=0), np.hstack(hidden), np.hstack(offsets), np.hstack(output) / _MEMBERS
    )


def loss_gradient(network: Network, inputs: Single, nearness: Single) -> Network:
    """Of the mean negative log likelihood of the entries."""
    rows = inputs.reshape(-1, inputs.shape[-1])
    units = network.units(rows)
    scores = (units @ network.output + rows @ network.direct).reshape(nearness.shape)
    chances = np.exp(scores - scores.max(axis=1, keepdims=True))
    chances /= chances.sum(axis=1, keepdims=True)
    matched = (chances * nearness).sum(axis=1, keepdims=True)
    slope = (chances * (matched - nearness) / (matched + _WILD_ENTRY_DENSITY)).ravel() / len(inputs)
    by_unit = (units > 0) * slope[:, None] * network.output
    return Network(slope @ rows, rows.T @ by_unit, by_unit.sum(axis=0), slope @ units)


def _fit_member(inputs: Single, nearness: Single, seed: int) -> Network:
    """Adam (Kingma and Ba 2015), with a rate that falls to zero."""
    random, width = np.random.default_rng(seed), inputs.shape[-1]
    network = Network(
        np.zeros(width, dtype=np.float32),
        random.normal(0, 0.7 / np.sqrt(width), (width, _UNITS)).astype(np.float32),
        np.zeros(_UNITS, dtype=np.float32),
        random.normal(0, 0.1, _UNITS).astype(np.float32),
    )
    means, squares = ([np.zeros_like(weights) for weights in network] for _ in range(2))
    rounds = -(-_STEPS * _BATCH // len(inputs))
    order = np.concatenate([random.permutation(len(inputs)) for _ in range(rounds)])
    for step, batch in enumerate(order[: _STEPS * _BATCH].reshape(_STEPS, _BATCH), 1):
        slopes = loss_gradient(network, inputs[batch], nearness[batch])
        rate = _RATE * (1 - step / _STEPS) * (1 - 0.99**step) ** 0.5 / (1 - 0.9**step)
        for weights, slope, mean, square in zip(network, slopes, means, squares, strict=True):
            pull = slope + _PENALTY * weights
            mean[:] += 0.1 * (pull - mean)
            square[:] += 0.01 * (pull**2 - square)
            weights[:] -= rate * mean / (np.sqrt(square) + 1e-6)
    return network
