from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from scoring.errors import TooLittleData
from scoring.formats.simulate import simulate
from scoring.metrics.disagreement import agreement_of
from scoring.metrics.verdicts import Refusal, rest_verdicts, sleep_verdicts
from scoring.pipeline import score
from scoring.settings import Settings
from scoring.study import Study
from scoring.study.corrections import Correction
from tests.scoring.metrics.square_days import nightly, square_scoring, square_study


def against(study, engine, verdicts=rest_verdicts, reference="corrected", earlier=None):
    found = verdicts(study, earlier or {})
    return agreement_of(found[engine], found[reference], study.timeline)


def test_an_engine_that_starts_an_hour_early_and_ends_two_hours_early():
    study = square_study(3, rest_masks={"mixture": nightly(3, 10, 17)})
    found = against(study, "mixture")
    # Each day: 6 h both at rest, 1 h only the engine, 2 h only the reference, 15 h both awake.
    chance = (7 * 8 + 17 * 16) / 24**2
    table = found.confusion
    assert (table.error_rate, table.sensitivity, table.specificity) == (3 / 24, 6 / 8, 15 / 16)
    assert table.kappa == pytest.approx((21 / 24 - chance) / (1 - chance))
    assert (found.median_minutes("start"), found.median_minutes("end")) == (-60, -120)
    assert found.stretches()[:2] == [(600, 660, True), (1020, 1140, False)]
    swapped = against(study, "corrected", reference="mixture")
    assert (swapped.confusion.sensitivity, swapped.median_minutes("end")) == (6 / 7, 120)


def test_a_night_in_pieces_and_a_missed_night():
    pieces = [(11.5, 14), (16, 19), (58.5, 67)]
    found = against(square_study(3, rest_masks={"mixture": pieces}), "mixture")
    assert [night.start_minutes for night in found.nights] == [30, None, -30]
    assert (found.median_minutes("start"), found.median_minutes("start", absolute=True)) == (0, 30)


def test_invalid_days_and_time_not_worn_are_not_compared():
    wrong_on_day_two = [(11, 19), (30, 38), (59, 67)]
    study = square_study(3, rest_masks={"mixture": wrong_on_day_two}, not_worn=[(2, 3), (24, 29)])
    found = against(study, "mixture")
    assert (found.confusion.epochs, found.confusion.error_rate) == (47 * 60, 0)
    assert len(found.nights) == 2


def test_a_correction_parts_the_engine_from_the_corrected_scoring():
    scoring = square_scoring(2)
    forced = Correction("force_wake", scoring.timeline.time(660), scoring.timeline.time(708))
    found = against(Study(scoring, [forced]), "oakley", sleep_verdicts)
    assert (found.confusion.epochs, found.confusion.error_rate) == (960, 48 / 960)
    assert [night.start_minutes for night in found.nights] == [-48, 0]


def test_another_scoring_is_compared_in_time_whatever_its_epochs():
    study = square_study(2, epoch_seconds=30)
    earlier = {7: square_scoring(2, nightly(2, 12, 19))}
    for verdicts in (rest_verdicts, sleep_verdicts):
        found = against(study, "scoring-7", verdicts, earlier=earlier)
        assert (found.median_minutes("start"), found.confusion.sensitivity) == (60, 7 / 8)


def test_a_scoring_in_another_time_zone_is_refused():
    study, other = square_study(2), square_scoring(2)
    moved = replace(other.timeline, start=other.timeline.start + timedelta(hours=1))
    for verdicts in (rest_verdicts, sleep_verdicts):
        assert "line up" in verdicts(study, {7: replace(other, timeline=moved)})["scoring-7"].reason


def test_the_files_own_verdict_counts_only_where_it_has_one():
    stored = np.ones(2880)
    stored[660:720], stored[720:750] = np.nan, 0
    found = against(square_study(2, vendor_asleep=stored), "vendor", sleep_verdicts)
    assert (found.confusion.epochs, found.confusion.false_wake) == (900, 30)
    assert found.median_minutes("start") is None


def test_an_engine_run_for_the_comparison_says_what_it_would_in_a_scoring():
    recording = simulate(2, epoch_seconds=30)
    study = Study(score(recording))
    earlier = {1: score(recording, Settings(sleep_engine="sadeh"))}
    assert against(study, "sadeh", sleep_verdicts, "scoring-1", earlier).confusion.error_rate == 0
    assert against(study, "sadeh", sleep_verdicts).confusion.error_rate > 0


def test_a_short_recording_gives_refusals():
    study = Study(score(simulate(0.02)))
    assert isinstance(rest_verdicts(study, {})["mixture"], Refusal)
    with pytest.raises(TooLittleData, match="Under an hour"):
        against(study, "oakley", sleep_verdicts)
