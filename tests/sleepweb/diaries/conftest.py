import pytest

from sleepweb.diaries.models import PatientDiary


@pytest.fixture
def rest(api, clinician):
    client = api(clinician)
    client.default_format = "json"
    return client


@pytest.fixture
def diary(rest, patient):
    return PatientDiary.objects.get(
        pk=rest.post("/api/v1/diaries/", {"patient": patient.pk}).json()["id"]
    )


@pytest.fixture
def url(diary):
    return f"/api/v1/diaries/{diary.pk}/"


@pytest.fixture
def upload(rest, patient, run_jobs):
    def scored(file, **fields):
        fields = {"patient": patient.pk, "file": file, **fields}
        number = rest.post("/api/v1/recordings/", fields, format="multipart").json()["id"]
        run_jobs()
        return number

    return scored
