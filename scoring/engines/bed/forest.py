"""A random forest as plain arrays, so that a stored model needs no particular scikit-learn."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from scoring.numerics.archive import Arrays, take_exactly
from scoring.numerics.arrays import FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class Forest:
    """The nodes of every tree, end to end. A leaf has -1 for both children."""

    roots: IntArray
    left: IntArray
    right: IntArray
    feature: IntArray
    threshold: FloatArray
    sleep_share: FloatArray

    @classmethod
    def from_classifier(cls, classifier: Any) -> "Forest":
        """From a fitted RandomForestClassifier whose classes are False and True (asleep)."""
        trees = [estimator.tree_ for estimator in classifier.estimators_]
        sizes = [tree.node_count for tree in trees]
        roots = np.cumsum([0, *sizes[:-1]])

        def joined(name: str) -> Any:
            return np.concatenate([getattr(tree, name) for tree in trees])

        def children(name: str) -> IntArray:
            return np.where(joined(name) < 0, -1, joined(name) + np.repeat(roots, sizes))

        votes = joined("value")[:, 0]
        return cls(
            roots=roots,
            left=children("children_left"),
            right=children("children_right"),
            feature=joined("feature").clip(0),
            threshold=joined("threshold"),
            sleep_share=votes[:, 1] / votes.sum(axis=1),
        )

    def to_arrays(self) -> Arrays:
        """As a model file stores it. The names never change."""
        return {
            "roots": self.roots,
            "left": self.left,
            "right": self.right,
            "feature": self.feature,
            "threshold": self.threshold,
            "sleep_share": self.sleep_share,
        }

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "Forest":
        names = ("roots", "left", "right", "feature", "threshold", "sleep_share")
        return cls(*take_exactly(arrays, *names))

    def is_sound(self, inputs: int) -> bool:
        """Whether every walk from a root stays inside the arrays and ends at a leaf."""
        indices = (self.left, self.right, self.feature)
        nodes = np.arange(self.left.size)
        if not (
            all(values.dtype.kind == "i" for values in (self.roots, *indices))
            and all(values.dtype.kind == "f" for values in (self.threshold, self.sleep_share))
            and all(v.shape == nodes.shape for v in (*indices, self.threshold, self.sleep_share))
            and self.roots.ndim == 1
            and self.roots.size
        ):
            return False
        first, last = np.minimum(self.left, self.right), np.maximum(self.left, self.right)
        return bool(
            np.isin(self.roots, nodes).all()
            and ((self.left < 0) | ((first > nodes) & (last < len(nodes)))).all()
            and ((self.feature >= 0) & (self.feature < inputs)).all()
            and np.isfinite(self.threshold).all()
            and ((self.sleep_share >= 0) & (self.sleep_share <= 1)).all()
        )

    def sleep_probability(self, features: FloatArray) -> FloatArray:
        rows = features.astype(np.float32)  # the precision at which the thresholds were chosen
        total = np.zeros(len(rows))
        for root in self.roots:
            node = np.full(len(rows), root)
            walking = np.arange(len(rows))
            while len(walking := walking[self.left[node[walking]] >= 0]):
                at = node[walking]
                goes_left = rows[walking, self.feature[at]] <= self.threshold[at]
                node[walking] = np.where(goes_left, self.left[at], self.right[at])
            total += self.sleep_share[node]
        return total / len(self.roots)
