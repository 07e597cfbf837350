"""The boundary network: a weighted sum of its inputs, plus one hidden layer of rectified units."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Weights = NDArray[np.floating[Any]]


class Network(NamedTuple):
    direct: Weights  # per input
    hidden: Weights  # a row per input and a column per unit
    offsets: Weights  # per unit
    output: Weights  # per unit

    def units(self, inputs: Weights) -> Weights:
        return np.maximum(inputs @ self.hidden + self.offsets, 0)

    def scores(self, inputs: Weights) -> Weights:
        return self.units(inputs) @ self.output + inputs @ self.direct

    def to_array(self) -> NDArray[np.float16]:
        """The hidden weights, bordered by the others. Half precision keeps the model small."""
        rows = (
            np.column_stack((self.hidden, self.direct)),
            np.append(self.offsets, 0),
            np.append(self.output, 0),
        )
        return np.vstack(rows).astype(np.float16)

    @classmethod
    def from_array(cls, stored: Weights) -> "Network":
        array = stored.astype(np.float64)
        return cls(array[:-2, -1], array[:-2, :-1], array[-2, :-1], array[-1, :-1])
