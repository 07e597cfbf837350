from scoring.metrics.comparison import compare, find_cautions
from scoring.metrics.rhythm import rhythm_of
from tests.scoring.metrics.square_days import nightly, square_study


def compared(*studies):
    return compare(studies, [rhythm_of(study) for study in studies])


def test_each_change_is_from_the_first_and_times_go_the_shorter_way():
    studies = [square_study(7, nightly(7, start, 19)) for start in (13, 11.5, 11)]
    cells = compared(*studies)
    assert [(c.value, c.change) for c in cells["total_sleep_minutes"]] == [
        (360, None),
        (450, 90),
        (480, 120),
    ]
    assert [c.change for c in cells["sleep_onset"]] == [None, -90, -120]  # 01:00, 23:30, 23:00
    assert cells["mesor"][2].change == 70 - 77.5
    assert find_cautions(studies) == []


def test_levels_of_activity_in_different_units_show_no_change():
    studies = square_study(7), square_study(7, units="pim")
    cells = compared(*studies)
    assert (cells["m10"][1].value, cells["m10"][1].change) == (100, None)
    assert cells["relative_amplitude"][1].change == 0
    assert "The activity units differ: Actiwatch counts, Condor PIM." in find_cautions(studies)


def test_a_figure_that_one_side_lacks_shows_no_change():
    before, after = compared(square_study(0.2), square_study(7))["total_sleep_minutes"]
    assert (before.value, before.reason) == (None, "The recording has no valid night.")
    assert (after.value, after.change) == (480, None)
