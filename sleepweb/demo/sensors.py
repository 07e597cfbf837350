"""Simulated chest and bed nights with their labels, so that training can be tried at once."""

from collections.abc import Callable
from datetime import datetime, timedelta
from itertools import product

from django.core.files.base import ContentFile

from scoring.engines import bed, cardiorespiratory
from scoring.training.simulate import SimulatedNight, bed_night, chest_night
from sleepweb.clinic.actors import Actor
from sleepweb.clinic.models import Patient, User
from sleepweb.recordings.models import Recording
from sleepweb.recordings.uploads import accept_upload
from sleepweb.training.labelling import attach_hypnogram
from sleepweb.training.models import RecordingSensors

IDENTIFIER = "DEMO-SENSORS"
NIGHTS = 3  # of each kind: the fewest that train the cardio-respiratory engine
HOURS = 6
_START = datetime(2025, 7, 7, 23, 30)
_KINDS: tuple[tuple[str, Callable[..., SimulatedNight], str], ...] = (
    ("chest", chest_night, cardiorespiratory.ENGINE.name),
    ("bed", bed_night, bed.ENGINE.name),
)


def demo_patient(user: User) -> Patient:
    """The clinic's patient for the simulated sensor nights, created if missing."""
    name = {"name": "Demo sensors (simulated)"}
    patient, _ = Patient.objects.get_or_create(name, clinic=user.clinic, identifier=IDENTIFIER)
    return patient


def add_demo_nights(actor: Actor, patient: Patient) -> list[Recording]:
    """Upload and label the simulated nights. A second call gives the same recordings."""
    recordings = []
    for day, ((kind, simulate, engine), number) in enumerate(product(_KINDS, range(NIGHTS))):
        night = simulate(_START + timedelta(days=day), HOURS, day)
        file = ContentFile(night.edf(), f"simulated-{kind}-night-{number + 1}.edf")
        recording, _ = accept_upload(actor, patient, file, simulated=True)
        attach_hypnogram(actor, recording, ContentFile(night.labels_csv()))
        # The form opens before a worker has read the file.
        RecordingSensors.objects.get_or_create(recording=recording, defaults={"engine": engine})
        recordings.append(recording)
    return recordings
