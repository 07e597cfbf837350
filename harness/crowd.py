"""A clinic full of made-up patients, for timing lists. Its recordings have rows but no files."""

import json
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from itertools import product
from typing import Any
from uuid import uuid4

import numpy as np
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext

from diary.models import Entry
from sleepweb.api.changes.feed import publish_all
from sleepweb.clinic.models import AuditEntry, Patient, User
from sleepweb.diaries.models import PatientDiary
from sleepweb.jobs.models import Job
from sleepweb.recordings.models import Recording, Scoring
from sleepweb.reports.models import Report

SYLLABLES = ["an", "bel", "cor", "dí", "em", "fa", "gor", "hal", "is", "ju", "kel", "lo", "mar"]
START = datetime(2025, 6, 2, 12, tzinfo=UTC)
AUDIT_ENTRIES_A_PATIENT = 10
DIARIES = 200
HOURS = [("meal", 1), ("meal", 7), ("bed", 11), ("up", 19), ("meal", 20)]  # from noon


@transaction.atomic
def add_patients(user: User, count: int) -> None:
    """Add patients with two recordings each. One in ten has failed; half the rest are signed."""
    rng, first = np.random.default_rng(count), Patient.objects.count()

    def word() -> str:
        return "".join(rng.choice(SYLLABLES, 3)).title()

    patients = Patient.objects.bulk_create(
        Patient(
            clinic=user.clinic,
            identifier=f"MRN-{number:06}",
            name=f"{word()} {word()}",
            birth_date=(START - timedelta(days=int(rng.integers(2000, 30_000)))).date(),
            timezone="UTC",
        )
        for number in range(first, first + count)
    )
    jobs = Job.objects.bulk_create(
        Job(patient=patient, state="failed" if number % 10 == 9 else "done")
        for number, patient in enumerate(patients * 2)
    )
    recordings = Recording.objects.bulk_create(_make_recording(job) for job in jobs)
    scored = [recording for recording in recordings if recording.job.state == "done"]
    scorings = Scoring.objects.bulk_create(
        Scoring(recording=recording, request={}, provenance={}) for recording in scored
    )
    with connection.cursor() as cursor:
        cursor.executemany(
            "UPDATE recordings_recording SET scoring_id = %s, signed_revision = %s WHERE id = %s",
            [(s.pk, None if n % 2 else 1, s.recording_id) for n, s in enumerate(scorings)],
        )
    Report.objects.bulk_create(Report(recording=r, signed_versions=1) for r in scored[::2])
    for patient in patients[:DIARIES]:
        diary = PatientDiary.objects.create(patient=patient, timezone="UTC")
        Entry.objects.bulk_create(_fortnight_of_entries(diary))
    AuditEntry.objects.bulk_create(
        AuditEntry(clinic=user.clinic, user=user, via="page", action="viewed", patient=patient)
        for patient in patients * AUDIT_ENTRIES_A_PATIENT
    )
    publish_all()


def _make_recording(job: Job) -> Recording:
    return Recording(
        patient=job.patient,
        job=job,
        file_name="fortnight.csv",
        size_bytes=600_000,
        sha256=f"{job.pk:064}",
        simulated=True,
        revision=1,
        timezone="UTC",
        start=START,
        end=START + timedelta(days=14),
        nights=14,
    )


def _fortnight_of_entries(diary: PatientDiary) -> Iterator[Entry]:
    for day, (kind, hours) in product(range(14), HOURS):
        time = START + timedelta(days=day, hours=hours)
        times = dict.fromkeys(["time", "entered_at", "changed_at"], time)
        yield Entry(
            diary=diary, uuid=uuid4(), type=kind, utc_offset_minutes=0, source="phone", **times
        )


def log_in(user: User) -> Client:
    client = Client(SERVER_NAME="localhost")
    client.force_login(user)
    return client


def count_queries(client: Client, path: str) -> int:
    """The number of database queries that a GET of the path makes."""
    client.get(path)  # The first request of a session also saves the session.
    with CaptureQueriesContext(connection) as queries:
        status = client.get(path).status_code
    if status != 200:
        raise RuntimeError(f"{path} answered {status}.")
    return len(queries)


def fill_and_report(count: int, paths: list[str]) -> None:
    """Fill the site, and print a session and each path's queries with few patients and with all."""
    user = User.objects.get()
    user.also_admin = True
    user.save()
    client = log_in(user)
    found: dict[str, Any] = {"session": client.session.session_key}
    for name, number in (("few", 20), ("all", count - 20)):
        add_patients(user, number)
        found[name] = {path: count_queries(client, path) for path in paths}
    if connection.vendor == "postgresql":
        connection.cursor().execute("ANALYZE")  # Autovacuum would have, in a clinic of this age.
    print(json.dumps(found))
