import numpy as np
import pytest

from benchmarks.intervals import format_with_interval
from harness import insomnia, melidos
from harness.realdata import real
from scoring.boundaries.periods import Period
from scoring.numerics.arrays import mask_of


def labels(sleeps, still=()):
    asleep = mask_of(sleeps, 1000)
    return melidos.Labels(asleep, asleep, np.ones(1000, dtype=bool), mask_of(still, 1000))


def test_kappa_leaves_out_motionless_minutes():
    # Of 800 judged minutes each side has 400 asleep, and they agree on 600.
    known = labels([(0, 400)], still=[(800, 1000)])
    assert melidos.kappa(mask_of([(100, 500), (800, 1000)], 1000), known) == pytest.approx(0.5)


def test_boundaries_span_the_pieces_and_a_missed_night_misses_both():
    known = labels([(100, 300), (500, 600), (800, 900)], still=[(800, 830)])
    errors = melidos.boundary_errors(mask_of([(70, 150), (200, 331)], 1000), known)
    assert errors.tolist() == [[-30, 31], [np.inf, np.inf]]
    assert melidos.share_within(errors) == 0.25


def test_an_interval_resamples_whole_subjects():
    assert format_with_interval([[0] * 50, [1] * 50], np.mean) == "0.500 (0.00–1.00)"


def test_a_pressed_night_takes_its_periods_outer_ends_and_least_confidence():
    periods = [Period(90, 200, confidence=0.8), Period(230, 310, confidence=0.5)]
    rows = insomnia.compare_with_presses(periods, [(100, 300), (500, 600)])
    assert rows.tolist() == [[-10, 10, 0.5], [np.inf, np.inf, 0]]


@pytest.mark.realdata
def test_a_subjects_nights_begin_and_end_on_presses_that_can_be_hidden():
    subject = insomnia.load_subject(real(f"{insomnia.FOLDER}/C1015.csv.gz"))
    assert subject.given.marker[np.array(subject.nights)].all()
    assert subject.hidden.marker is None
    assert subject.hidden.off_wrist is None
    assert insomnia.couple_of(subject.id) == insomnia.couple_of("P1015")
