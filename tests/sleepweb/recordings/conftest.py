import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from scoring.formats.simulate import as_table, simulate

THREE_DAYS = as_table(simulate(3))


@pytest.fixture
def rest(api, clinician):
    return api(clinician)


@pytest.fixture
def upload(rest, patient):
    def send(content=THREE_DAYS, name="watch.csv", **fields):
        file = SimpleUploadedFile(name, content)
        return rest.post("/api/v1/recordings/", {"patient": patient.pk, "file": file, **fields})

    return send


@pytest.fixture
def url(upload, run_jobs):
    """The REST address of three simulated nights, 23:00 to 07:00 from 2 June 2025, scored."""
    number = upload(units="actiwatch").json()["id"]
    run_jobs()
    return f"/api/v1/recordings/{number}/"
