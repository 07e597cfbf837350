"""Simulated counts: these tests hold behaviour, not accuracy."""

import numpy as np
import pytest

from scoring.engines.auto import naps
from scoring.engines.auto.movement import Habit, Movement
from scoring.numerics.arrays import mask_of

NIGHT, SPELL = (0, 480), (900, 960)


def day(*flickering):
    """A night and a quiet hour with the same turns, and faint counts in the spans given."""
    random = np.random.default_rng(0)
    counts = random.uniform(500, 3000, 1440)
    for start, end in (NIGHT, SPELL):
        counts[start:end] = 0
        counts[start + 7 : end : 15] = 900
    for start, end in flickering:
        counts[start:end:5] += 8
    movement = Movement.of(counts, np.ones(1440, bool))
    return movement, Habit.of(movement, mask_of([NIGHT], 1440))


def test_faint_flicker_is_unlike_sleep_unless_the_nights_flicker_too():
    assert naps.likeness_to_nights(*day(), SPELL) == pytest.approx(0, abs=0.1)
    assert naps.likeness_to_nights(*day(SPELL), SPELL) < -1
    assert naps.likeness_to_nights(*day(SPELL, NIGHT), SPELL) == pytest.approx(0, abs=0.1)


def test_without_a_night_the_likeness_is_neutral():
    movement, _ = day(SPELL)
    assert naps.likeness_to_nights(movement, Habit.of(movement, np.zeros(1440, bool)), SPELL) == 0


def test_no_step_is_counted_across_time_not_worn():
    worn = ~mask_of([(100, 200)], 300)
    assert Movement.of(np.arange(300.0), worn).count_steps(np.ones(300, bool)).sum() == 2 * 99


def test_a_stored_model_without_a_weight_for_the_likeness_ignores_it():
    row = naps.spell_features(*day(SPELL), SPELL)
    weights = np.random.default_rng(0).normal(size=(2, len(row)))
    with_zero = np.insert(weights, -1, 0, axis=1)
    assert naps.sleep_log_odds(row, weights) == pytest.approx(naps.sleep_log_odds(row, with_zero))
