import numpy as np
import pytest
from scipy import ndimage

from harness import melidos
from scoring import wear
from scoring.engines.transitions import ENGINE, network, prescoring, refinement
from scoring.formats.simulate import simulate
from scoring.numerics.arrays import mask_of, runs
from scoring.numerics.movement import compress_movement, relative_movement


def run(recording, **parameters):
    return ENGINE.run(recording, np.ones(len(recording), dtype=bool), **parameters)


def test_the_morphology_is_a_closing_then_an_opening_of_waking():
    lengths = np.random.default_rng(0).integers(1, 25, 200)
    rest = np.pad(np.repeat(np.arange(200) % 2 == 0, lengths), 40)
    element = np.ones(11, dtype=bool)
    awake = ndimage.binary_opening(ndimage.binary_closing(~rest, element), element)
    ours = prescoring.open_waking(prescoring.close_waking(rest, 11, np.zeros_like(rest)), 11)
    assert np.array_equal(ours[20:-20], ~awake[20:-20])


def test_window_features_by_hand():
    features = refinement.window_features(np.array([[4.0, 0, 4, 2, 10], [0, 0, 0, 0, 0]]))
    assert features[0] == pytest.approx([4, 2, 4, 11.2**0.5, 10, 0, 4, 1])
    assert features[1].tolist() == [0, 0, 0, 0, 0, 0, 0, 5]


def test_the_network_learns_what_no_straight_line_can():
    points = np.random.default_rng(0).normal(size=(800, 2))
    labels = points[:, 0] * points[:, 1] > 0
    trained = network.train(points[:400], labels[:400], hidden_units=30, seed=0)
    assert ((trained.log_odds(points[400:]) > 0) == labels[400:]).mean() > 0.9


def test_each_transition_moves_to_where_the_network_changes_its_mind():
    log_odds = np.where(mask_of([(80, 150), (153, 190)], 300), 5.0, -5.0)
    assert runs(refinement.move_transitions(mask_of([(100, 200)], 300), log_odds, 60)) == [
        (80, 190)
    ]


def test_refinement_repairs_misplaced_transitions():
    series = compress_movement(
        relative_movement(simulate(3).activity, np.ones(4320, dtype=bool), 60)
    )
    truth = mask_of([(660 + day * 1440, 1140 + day * 1440) for day in range(3)], 4320)
    rough = np.roll(truth, 40)
    doubtful = refinement.near_transitions(rough, 60)
    log_odds = refinement.rest_log_odds(series, rough, doubtful, doubtful, 15, 30, 0)
    refined = refinement.move_transitions(rough, log_odds, 60)
    assert np.array(runs(refined)) == pytest.approx(np.array(runs(truth)), abs=10)


def test_naps_are_erased_unless_the_closing_is_shortened_and_the_notes_say_so():
    recording = simulate(2, sleep=[(11, 18), (25, 26.5), (35, 42)])
    result = run(recording)
    assert len(runs(result.rest)) == 2
    assert "assumes about 8 hours" in result.notes[0]
    assert "121 minutes is erased" in result.notes[1]
    assert len(runs(run(recording, closing_minutes=61).rest)) == 3


def test_a_day_with_a_median_of_zero_is_not_taken_for_rest():
    recording = simulate(3)
    recording.activity[np.random.default_rng(0).random(len(recording)) < 0.6] = 0
    expected = [(660 + day * 1440, 1140 + day * 1440) for day in range(3)]
    assert np.array(runs(run(recording).rest)) == pytest.approx(np.array(expected), abs=30)


def test_as_published_it_cleans_up_flat_stretches_itself():
    recording = simulate(4, not_worn=[(0, 6), (48, 54)])
    rest = run(recording, **ENGINE.resolve(published=True)).rest
    assert not rest[: 6 * 60].any()
    assert not rest[48 * 60 : 54 * 60].any()
    assert rest[12 * 60 : 18 * 60].all()


def test_with_too_little_to_learn_from_it_keeps_the_prescoring_and_says_so():
    recording = simulate(9 / 24, sleep=[(0.6, 8.4)])
    result = run(recording)
    assert "not refined" in result.notes[-1]
    assert np.array_equal(result.rest, run(recording, refine=False).rest)


@pytest.mark.realdata
def test_refinement_does_not_lower_agreement_with_real_diaries():
    gains = []
    for _, recording, labels in melidos.load_subjects():
        worn = wear.worn(recording)
        rough, refined = (ENGINE.run(recording, worn, refine=on).rest for on in (False, True))
        gains.append(melidos.kappa(refined, labels) - melidos.kappa(rough, labels))
    assert np.mean(gains) >= 0
