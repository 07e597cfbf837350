"""Evening out sleep and wake in a training set (McDowell et al., section II.E and Table III)."""

from dataclasses import dataclass

import numpy as np

from scoring.numerics.arrays import BoolArray, FloatArray

OVERSAMPLERS = {"none": "", "smote": "SMOTE", "borderline-smote": "Borderline-SMOTE"}
_NEIGHBOURS = 5


@dataclass(frozen=True)
class Rebalancing:
    """How to even out sleep and wake: oversample the rarer, then undersample the commoner."""

    oversampling: str = "none"
    percent: int = 0  # rows added to the rarer class
    ratio: float = 0  # the commoner class is then cut to this many per rarer row; 0 keeps it all

    def __str__(self) -> str:
        steps = [f"{OVERSAMPLERS[self.oversampling]} +{self.percent}%"] * self.oversamples
        steps += [f"undersampling to {self.ratio:g}:1"] * bool(self.ratio)
        text = ", ".join(steps) or "none"
        return text[0].upper() + text[1:]

    @property
    def oversamples(self) -> bool:
        return self.oversampling != "none" and self.percent > 0

    def apply(self, rows: FloatArray, asleep: BoolArray, seed: int) -> tuple[FloatArray, BoolArray]:
        """For training rows only: a synthetic row is a blend of real ones, and would leak them."""
        from imblearn.over_sampling import SMOTE, BorderlineSMOTE
        from imblearn.under_sampling import RandomUnderSampler

        classes = asleep.astype(np.int64)
        rare = int(np.argmin(np.bincount(classes, minlength=2)))
        count = int((classes == rare).sum())
        if self.oversamples and count > 1 and len(rows) > 2 * _NEIGHBOURS:
            sampler = SMOTE if self.oversampling == "smote" else BorderlineSMOTE
            rows, classes = sampler(
                sampling_strategy={rare: count + count * self.percent // 100},
                k_neighbors=min(_NEIGHBOURS, count - 1),
                random_state=seed,
            ).fit_resample(rows, classes)
        kept = round(self.ratio * (classes == rare).sum())
        if 0 < kept < (classes != rare).sum():
            cut = RandomUnderSampler(sampling_strategy={1 - rare: kept}, random_state=seed)
            rows, classes = cut.fit_resample(rows, classes)
        return rows, classes == 1


_PERCENTS, _RATIOS = (25, 50, 100, 200), (8, 5, 3, 1)
# The thirteen rows of the paper's Table III, then the method that it proposes as a next step.
COMPARED = (
    Rebalancing(),
    *(Rebalancing("smote", percent) for percent in _PERCENTS),
    *(Rebalancing(ratio=ratio) for ratio in _RATIOS),
    *(Rebalancing("smote", *pair) for pair in zip(_PERCENTS, _RATIOS, strict=True)),
    Rebalancing("borderline-smote", 200),
    Rebalancing("borderline-smote", 200, 1),
)
