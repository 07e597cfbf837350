from datetime import UTC, datetime, timedelta

from sleepweb.clinic.actors import Actor
from sleepweb.demo.diary import add_demo_diary
from sleepweb.diaries import lookup

START = datetime(2025, 6, 2, 22, tzinfo=UTC)
HOUR = timedelta(hours=1)


def test_the_demo_diary_follows_its_periods_and_is_made_once(client, clinician, patient):
    actor = Actor(clinician)
    nights = [(START + 24 * n * HOUR, START + (24 * n + 8) * HOUR) for n in range(7)]
    periods = [*nights, (START + 40 * HOUR, START + 41 * HOUR)]

    diary = add_demo_diary(actor, patient, periods)

    assert add_demo_diary(actor, patient, periods) == diary
    assert diary.open_alarms() == []
    told = lookup.nights_between(patient, START, nights[-1][1])
    for night, (start, end) in zip(told, nights, strict=True):
        assert abs(night.bed - start) < HOUR / 4 and abs(night.up - end) < HOUR / 4
    assert [night.day_type for night in told] == ["work"] * 4 + ["free"] * 2 + ["work"]
    marks = lookup.marks_between(patient, START, nights[-1][1])
    assert [mark.time for mark in marks if mark.type == "nap"] == [START + 40 * HOUR]
    assert any(mark.type == "caffeine" and mark.intensity for mark in marks)
    client.force_login(clinician)
    assert "Simulated" in client.get(diary.get_absolute_url()).text
