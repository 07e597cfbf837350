"""How well one sleep/wake series agrees with another, epoch by epoch."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scoring.numerics.arrays import BoolArray


def _share(part: float, whole: float) -> float | None:
    return part / whole if whole else None


def limits_of_agreement(differences: Sequence[float]) -> dict[str, float]:
    """Bland–Altman: the mean of two or more differences from a reference, ± 1.96 SD."""
    bias, reach = float(np.mean(differences)), 1.96 * float(np.std(differences, ddof=1))
    return {"bias": round(bias, 1), "low": round(bias - reach, 1), "high": round(bias + reach, 1)}


@dataclass(frozen=True)
class Confusion:
    """Counts of epochs. Sleep is the positive class. A figure with no cases is None."""

    both_asleep: int
    both_awake: int
    false_sleep: int
    false_wake: int

    @classmethod
    def of(cls, asleep: BoolArray, reference: BoolArray) -> "Confusion":
        cells = (asleep & reference, ~asleep & ~reference, asleep & ~reference, ~asleep & reference)
        return cls(*(int(cell.sum()) for cell in cells))

    @property
    def epochs(self) -> int:
        return self.both_asleep + self.both_awake + self.false_sleep + self.false_wake

    @property
    def accuracy(self) -> float | None:
        return _share(self.both_asleep + self.both_awake, self.epochs)

    @property
    def error_rate(self) -> float | None:
        return _share(self.false_sleep + self.false_wake, self.epochs)

    @property
    def sensitivity(self) -> float | None:
        """Sleep recall."""
        return _share(self.both_asleep, self.both_asleep + self.false_wake)

    @property
    def specificity(self) -> float | None:
        """Wake recall."""
        return _share(self.both_awake, self.both_awake + self.false_sleep)

    @property
    def kappa(self) -> float | None:
        """Cohen's."""
        a, d, b, c = self.both_asleep, self.both_awake, self.false_sleep, self.false_wake
        return _share(2 * (a * d - b * c), (a + b) * (b + d) + (a + c) * (c + d))
