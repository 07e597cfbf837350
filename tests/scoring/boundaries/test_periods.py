import pytest

from scoring.boundaries.periods import Period, demote_dozes
from scoring.formats.simulate import simulate
from scoring.numerics.arrays import mask_of
from scoring.timeline import Timeline

NIGHTS = [(2100, 2580), (3540, 4020)]  # the first night, at minute 660, is the one in question


def stays_main(span, others=NIGHTS, unworn=(), days=3):
    timeline = Timeline.of(simulate(days), "UTC")
    periods = [Period(a, b) for a, b in (span, *others)]
    first, *rest = demote_dozes(periods, ~mask_of(unworn, timeline.length), timeline)
    assert all(period.main for period in rest)
    return first.main


@pytest.mark.parametrize(
    ("span", "options", "main"),
    [
        ((1300, 1380), {}, False),
        ((700, 780), {}, True),  # all the sleep of a bad night, in the usual hours
        ((1300, 1450), {}, True),  # odd, but the whole day around it was seen
        ((100, 250), {}, False),  # the night before it was not recorded
        ((0, 100), {}, True),  # the end of a night
        ((300, 540), {"unworn": [(660, 1140)]}, False),  # the device was off for the night
        ((700, 940), {"unworn": [(0, 400)]}, True),  # the device was off by day
        ((60, 210), {"others": [], "days": 0.2}, True),  # the file holds little else
    ],
)
def test_a_short_rest_is_main_sleep_only_if_no_night_can_have_gone_unseen(span, options, main):
    assert stays_main(span, **options) is main
