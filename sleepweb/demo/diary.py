"""The demo patient's diary. It is simulated, and says so."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta, tzinfo
from itertools import pairwise
from random import Random
from typing import Any
from uuid import uuid4

from django.db import transaction

from diary.event_types import MORNING, default_types
from diary.models import Source
from diary.store import Author, store_entry
from scoring.timeline import in_zone
from sleepweb.clinic.actors import Actor
from sleepweb.clinic.models import Patient
from sleepweb.diaries.editing import save_diary
from sleepweb.diaries.models import PatientDiary

MINUTE = timedelta(minutes=1)
LONGEST_NAP = timedelta(hours=3)
Told = tuple[str, datetime, dict[str, Any]]  # type, time, other fields


@transaction.atomic
def add_demo_diary(
    actor: Actor, patient: Patient, rest_periods: Sequence[tuple[datetime, datetime]]
) -> PatientDiary:
    """Add a diary kept around these periods, where a short one is a nap, unless one exists."""
    if earlier := patient.diaries.filter(simulated=True).first():
        return earlier
    types = [
        kind | {"intensity": True} if kind["key"] == "caffeine" else kind
        for kind in default_types()
    ]
    diary = PatientDiary(patient=patient, event_types=types, show_actigraphy=True, simulated=True)
    save_diary(actor, diary, [])
    chance = Random(4)
    periods = sorted((start.astimezone(UTC), end.astimezone(UTC)) for start, end in rest_periods)
    for type, time, fields in _story(periods, diary.zone, chance):
        time = in_zone(time.replace(second=0, microsecond=0), diary.zone)
        entered_at = time + (180 if chance.random() < 0.05 else 0) * MINUTE
        values = {"id": uuid4(), "type": type, "time": time, "entered_at": entered_at}
        store_entry(diary, values | fields, Author(Source.PHONE))
    return diary


def _story(
    periods: list[tuple[datetime, datetime]], zone: tzinfo, chance: Random
) -> Iterator[Told]:
    naps = [(start, end) for start, end in periods if end - start < LONGEST_NAP]
    nights = [period for period in periods if period not in naps]
    for start, _ in naps:
        yield "nap", start, {}
    for start, end in nights:
        yield from _night(start, end, zone, chance)
    for (_, up), (bed, _) in pairwise(nights):
        day = _day(up, bed, chance)
        yield from (told for told in day if not any(a <= told[1] <= b for a, b in naps))


def _night(start: datetime, end: datetime, zone: tzinfo, chance: Random) -> Iterator[Told]:
    bed, up = start - chance.randint(2, 14) * MINUTE, end + chance.randint(0, 8) * MINUTE
    yield "bed", bed, {}
    yield "trying", bed + chance.randint(4, 16) * MINUTE, {}
    yield "woke", up - chance.randint(3, 15) * MINUTE, {}
    yield "up", up, {}
    awakenings = chance.choice([0, 1, 1, 2, 3])
    answers = {
        "latency_minutes": chance.choice([5, 10, 15, 20, 30]),
        "awakenings": awakenings,
        "waso_minutes": awakenings * chance.choice([5, 10]),
        "quality": 5 - awakenings,
        "day_type": "free" if up.astimezone(zone).weekday() >= 5 else "work",
    }
    yield MORNING, up, answers


def _day(up: datetime, bed: datetime, chance: Random) -> Iterator[Told]:
    def at(share: float) -> datetime:
        return up + (bed - up) * (share + chance.uniform(-0.015, 0.015))

    for share in (0.05, 0.36, 0.76):
        yield "meal", at(share), {}
    if chance.random() < 0.7:
        yield "caffeine", at(0.16), {"intensity": chance.randint(1, 3)}
    if chance.random() < 0.25:
        yield "caffeine", at(0.6), {"intensity": 4, "comment": "Double espresso (simulated)"}
    if chance.random() < 0.3:
        yield "sleepiness", at(0.47), {"intensity": chance.randint(2, 4)}
