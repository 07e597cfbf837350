import numpy as np
import pytest

from scoring.numerics.graph_cut import segment


def best_score(evidence, costs):
    """Dynamic programming along the chain."""
    off, on = 0.0, evidence[0]
    for gain, cost in zip(evidence[1:], costs, strict=True):
        off, on = max(off, on - cost), max(on, off - cost) + gain
    return max(off, on)


@pytest.mark.parametrize("seed", range(20))
def test_the_cut_reaches_the_optimum_of_dynamic_programming(seed):
    rng = np.random.default_rng(seed)
    evidence = rng.normal(size=400) ** 3
    evidence[rng.random(400) < 0.2] = np.nan
    cost = rng.uniform(0, 8, 399) if seed % 2 else seed / 2
    costs, gains = np.broadcast_to(cost, 399), np.nan_to_num(evidence)
    labels = segment(evidence, cost)
    assert gains[labels].sum() - costs[np.diff(labels)].sum() == pytest.approx(
        best_score(gains, costs)
    )


def test_a_gap_takes_the_label_of_its_neighbours():
    assert segment(np.array([1, np.nan, np.nan, 1]), 1).all()
    assert not segment(np.array([-1, np.nan, np.nan, -1]), 1).any()


def test_no_evidence_is_false():
    assert not segment(np.full(9, np.nan), 1).any()


def test_infinite_evidence_fixes_a_label():
    assert segment(np.array([-np.inf, np.inf, -np.inf]), 50).tolist() == [False, True, False]


def test_the_shortest_series():
    assert segment(np.array([]), 1).tolist() == []
    assert segment(np.array([0.1]), 1).tolist() == [True]


@pytest.mark.parametrize("cost", [-1, np.nan, np.inf])
def test_an_impossible_cost_is_refused(cost):
    with pytest.raises(ValueError, match="switch cost"):
        segment(np.ones(3), cost)


@pytest.mark.parametrize("seed", range(5))
def test_merging_keeps_the_optimum_where_costs_and_evidence_tie(seed):
    rng = np.random.default_rng(seed)
    for _ in range(100):
        evidence = np.repeat(rng.integers(-1, 2, 6), 3) * rng.integers(0, 3, 18).astype(float)
        costs = rng.integers(0, 4, 17).astype(float)
        labels = segment(evidence, costs)
        assert evidence[labels].sum() - costs[np.diff(labels)].sum() == best_score(evidence, costs)


def test_a_switch_inside_a_gap_falls_where_it_is_cheapest():
    evidence = np.array([9, np.nan, np.nan, np.nan, -9])
    assert segment(evidence, np.array([3, 3, 1, 3])).tolist() == [True] * 3 + [False] * 2
