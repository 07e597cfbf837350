"""Time to make, sign and export the report of a simulated recording with a full diary.

With a directory as its argument, it leaves the PDFs there.
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from scoring.formats.simulate import as_table, regular_sleep, simulate
from sleepweb.cli import setup_django

TARGET_SECONDS, TARGET_DAYS = 3, 14
START = datetime(2025, 6, 2, 12)


def add_scored_recording(rest: Any, user: Any, days: int) -> str:
    """Add a patient with a diary and a scored recording. Return the recording's REST address."""
    from django.core.files.uploadedfile import SimpleUploadedFile

    from sleepweb.clinic.actors import Actor
    from sleepweb.clinic.models import Patient
    from sleepweb.demo.diary import add_demo_diary
    from sleepweb.jobs.models import Job
    from sleepweb.jobs.running import execute

    patient = Patient.objects.create(clinic=user.clinic, identifier=f"SIMULATED-{days}")
    sleep = regular_sleep(days)
    noon = START.replace(tzinfo=UTC)
    add_demo_diary(
        Actor(user), patient, [tuple(noon + timedelta(hours=h) for h in ends) for ends in sleep]
    )
    data = simulate(days, sleep=sleep, not_worn=[(27, 32.5)], start=START, epoch_seconds=30)
    file = SimpleUploadedFile("simulated.csv", as_table(data))
    fields = {"patient": patient.pk, "file": file, "units": "actiwatch"}
    number = rest.post("/api/v1/recordings/", fields).json()["id"]
    execute(Job.objects.latest("pk").pk)
    patient.recordings.update(simulated=True)
    return f"/api/v1/recordings/{number}/"


def time_request(name: str, call: Callable[..., Any], *arguments: Any) -> tuple[bytes, float]:
    """Make a request and print its time. Return its content and the seconds by the clock."""
    wall, processor = time.perf_counter(), time.process_time()
    response = call(*arguments)
    wall, processor = time.perf_counter() - wall, time.process_time() - processor
    if response.status_code >= 300:
        raise SystemExit(f"{name}: {response.status_code} {response.content[:300]}")
    size_kb = len(response.content) / 1000
    print(f"  {name:12}{wall:6.2f} s{processor:6.2f} s of processor{size_kb:8.0f} kB")
    return response.content, wall


def time_reports(keep: Path | None) -> float:
    """Print the time of each step. Return the seconds that the fortnight's draft PDF took."""
    from rest_framework.test import APIClient

    from sleepweb.clinic.models import Clinic, User

    clinic = Clinic.objects.create(name="Benchmark clinic", timezone="UTC")
    user = User.objects.create(username="clinician", role="clinician", clinic=clinic)
    rest = APIClient(SERVER_NAME="localhost")
    rest.force_authenticate(user)
    seconds = {}
    for days in (TARGET_DAYS, 3, 90):  # The first also pays for loading the font.
        url = add_scored_recording(rest, user, days)
        print(f"{days} days of 30 s epochs")
        _, seconds[days] = time_request("draft PDF", rest.get, f"{url}report.pdf")
        seen = rest.get(f"{url}report/").json()["fingerprint"]
        signing = {"interpretation": "Simulated.", "fingerprint": seen}
        time_request("signing", rest.post, f"{url}report/sign/", signing)
        signed, _ = time_request("signed PDF", rest.get, f"{url}report.pdf")
        time_request("epochs CSV", rest.get, f"{url}epochs.csv")
        if keep:
            (keep / f"report-{days}-days.pdf").write_bytes(signed)
    return seconds[TARGET_DAYS]


def main() -> None:
    with tempfile.TemporaryDirectory() as directory:
        os.environ |= {"SLEEPWEB_DATA_DIR": directory, "DATABASE_URL": "", "REDIS_URL": ""}
        setup_django()
        seconds = time_reports(Path(sys.argv[1]) if sys.argv[1:] else None)
    if seconds > TARGET_SECONDS:
        raise SystemExit(f"The PDF of {TARGET_DAYS} days took over {TARGET_SECONDS} s.")


if __name__ == "__main__":
    main()
