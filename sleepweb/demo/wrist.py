"""The demo patient. Everything about them is simulated, and says so."""

from datetime import UTC, datetime, timedelta

import numpy as np
from django.core.files.base import ContentFile

from scoring.formats.simulate import as_table, simulate
from scoring.timeline import zone_named
from sleepweb.clinic.actors import Actor
from sleepweb.clinic.models import Patient
from sleepweb.demo.diary import add_demo_diary
from sleepweb.recordings.models import Recording
from sleepweb.recordings.stored import ScoringRequest
from sleepweb.recordings.uploads import accept_upload

IDENTIFIER = "DEMO-SIMULATED"
DAYS = 14
START = datetime(2025, 6, 2, 12)  # a Monday
_NAPS = [(5 * 24 + 2.5, 5 * 24 + 3.7), (10 * 24 + 4.2, 10 * 24 + 5.2)]
_NOT_WORN = [(8 * 24 + 3, 8 * 24 + 8.5)]


def nights() -> list[tuple[float, float]]:
    """Hours from the start: short nights before work, late and long ones at weekends."""
    jitter = np.random.default_rng(3).normal(0, 0.3, (DAYS, 2)).tolist()
    usual = [(13.2, 21.8) if day % 7 in (4, 5) else (11.5, 18.7) for day in range(DAYS)]
    return [
        (24 * day + usual[day][0] + early, 24 * day + usual[day][1] + late)
        for day, (early, late) in enumerate(jitter)
    ]


def add_demo(actor: Actor) -> Recording:
    """Add the demo patient with a diary and a recording. A second call gives the same one."""
    patient, _ = Patient.objects.get_or_create(
        clinic=actor.user.clinic,
        identifier=IDENTIFIER,
        defaults={"name": "Demo patient (simulated)"},
    )
    start = START.replace(tzinfo=zone_named(patient.timezone)).astimezone(UTC)
    rests = [(start + timedelta(hours=a), start + timedelta(hours=b)) for a, b in nights() + _NAPS]
    add_demo_diary(actor, patient, rests)
    data = simulate(DAYS, sleep=nights() + _NAPS, not_worn=_NOT_WORN, start=START)
    file = ContentFile(as_table(data), "simulated-fortnight.csv")
    asked = ScoringRequest(read_options={"units": "actiwatch"})
    return accept_upload(actor, patient, file, asked, simulated=True)[0]
