from dataclasses import replace

from diary.nights import find_nights
from tests.diary.stories import LISBON, day, days


def told(moments):
    return [
        " ".join(f"{t:%d/%H:%M}" if t else "-" for t in (n.bed, n.trying, n.woke, n.up))
        for n in find_nights(moments, LISBON)
    ]


def form(date, clock, **answers):
    return [replace(day(date, f"morning {clock}")[0], answers=answers)]


def test_nights_go_by_order_at_any_hour():
    moments = days(
        "2025-03-03", "bed 23:50", "trying 00:10, woke 06:40, up 07:00", "bed 09:00, up 16:00"
    )
    assert told(moments[::-1]) == ["03/23:50 04/00:10 04/06:40 04/07:00", "05/09:00 - - 05/16:00"]


def test_waking_and_getting_up_in_the_night_do_not_end_it():
    night = "woke 01:00, trying 01:20, woke 03:00, up 03:05, bed 03:30, woke 06:50, up 07:00"
    moments = days("2025-03-03", "bed 23:00, trying 23:10", night)
    assert told(moments) == ["03/23:00 03/23:10 04/06:50 04/07:00"]


def test_a_nap_is_no_night_however_it_is_tapped():
    moments = days(
        "2025-03-03", "bed 23:00", "up 07:00, nap 13:00, woke 13:40, bed 17:00, up 18:00"
    )
    assert told(moments) == ["03/23:00 - - 04/07:00"]


def test_a_forgotten_day_does_not_make_one_long_night():
    assert told(days("2025-03-03", "bed 23:00", "", "up 07:00")) == [
        "03/23:00 - - -",
        "- - - 05/07:00",
    ]


def test_a_form_belongs_to_the_night_before_it():
    moments = days("2025-03-03", "bed 23:00", "up 07:00, bed 23:00", "up 07:00")
    moments += form("2025-03-04", "21:00", quality=2) + form("2025-03-05", "07:00", quality=5)
    assert [night.quality for night in find_nights(moments, LISBON)] == [2, 5]
