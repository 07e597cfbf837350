"""Two-class segmentation of a time series by minimum cut (Boykov and Kolmogorov 2004)."""

import maxflow
import numpy as np

from scoring.numerics.arrays import BoolArray, FloatArray


def segment(evidence: FloatArray, switch_cost: float | FloatArray) -> BoolArray:
    """The labels that maximise the evidence summed over True, less the cost of every switch.

    Positive evidence favours True and NaN is no evidence. `switch_cost` is one number, or one for
    each of the len(evidence) - 1 gaps between neighbours. With no evidence at all, all is False.
    """
    if len(evidence) == 0:
        return np.zeros(0, dtype=bool)
    costs = np.broadcast_to(np.asarray(switch_cost, dtype=np.float64), len(evidence) - 1)
    if not np.all(np.isfinite(costs) & (costs >= 0)):
        raise ValueError("A switch cost must be finite and not negative.")
    # Evidence beyond the cost of switching in and out decides nothing more, so infinity is safe.
    decisive = 2 * costs.max(initial=0) + 1
    gain = np.nan_to_num(np.clip(np.asarray(evidence, dtype=np.float64), -decisive, decisive))
    gaps = np.flatnonzero(_may_switch(gain, costs))
    starts = np.concatenate(([0], gaps + 1))
    labels = _cut(np.add.reduceat(gain, starts), costs[gaps])
    return np.repeat(labels, np.diff(starts, append=len(gain)))


def _may_switch(gain: FloatArray, costs: FloatArray) -> BoolArray:
    """The gaps worth cutting. Merging across the others leaves the optimum as it is.

    Between neighbours that lean the same way, a switch can slide outwards at no loss unless that
    makes it dearer. Left unmerged, long stretches of faint evidence take quadratic time.
    """
    beside = np.pad(costs, 1)
    return np.diff(gain > 0) | (costs < np.maximum(beside[:-2], beside[2:]))


def _cut(gain: FloatArray, costs: FloatArray) -> BoolArray:
    graph = maxflow.Graph[float](len(gain), len(costs))
    nodes = graph.add_nodes(len(gain))
    graph.add_edges(nodes[:-1], nodes[1:], costs, costs)
    graph.add_grid_tedges(nodes, np.maximum(-gain, 0), np.maximum(gain, 0))
    graph.maxflow()
    return np.asarray(graph.get_grid_segments(nodes), dtype=bool)
