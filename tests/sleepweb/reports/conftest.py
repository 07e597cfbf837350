import io
from uuid import uuid4

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from pypdf import PdfReader

from scoring.formats.simulate import as_table, simulate
from sleepweb.processing import score as tasks
from sleepweb.recordings.models import Recording

# Nights from 23:00 to 07:00 from Monday 2 June 2025; a nap on Wednesday; Tuesday's day is invalid.
FIVE_DAYS = as_table(
    simulate(
        5,
        sleep=[(11, 19), (35, 43), (50, 51.5), (59, 67), (83, 91), (107, 115)],
        not_worn=[(25, 31)],
    )
)
_SCORED = {}


class Case:
    """A scored recording, and the REST calls under it."""

    def __init__(self, rest, id):
        self.rest, self.id = rest, id
        self.url = f"/api/v1/recordings/{id}/"
        self.page = f"/recordings/{id}/report/"

    @property
    def recording(self):
        return Recording.objects.get(pk=self.id)

    def get(self, path):
        response = self.rest.get(self.url + path)
        assert response.status_code == 200, response.content
        return response

    def report(self):
        return self.get("report/").json()

    def prepare(self, rest=None, **fields):
        return (rest or self.rest).patch(f"{self.url}report/", fields, format="json")

    def sign(self, rest=None, **fields):
        fields = {"interpretation": "Regular sleep.", **fields}
        fields.setdefault("fingerprint", self.report()["fingerprint"])
        return (rest or self.rest).post(f"{self.url}report/sign/", fields, format="json")

    def correct(self, kind="force_wake", **fields):
        fields = fields or {"start": "2025-06-03T02:00", "end": "2025-06-03T03:00"}
        response = self.rest.post(
            f"{self.url}corrections/", {"kind": kind, **fields}, format="json"
        )
        assert response.status_code == 201, response.content

    def add_to_diary(self, type, time, **fields):
        patient = self.recording.patient
        if not patient.diaries.exists():
            self.rest.post("/api/v1/diaries/", {"patient": patient.pk}, format="json")
        url = f"/api/v1/diaries/{patient.diaries.get().pk}/events/"
        event = {"id": str(uuid4()), "type": type, "time": time, **fields}
        assert self.rest.post(url, event, format="json").status_code == 201
        return f"{url}{event['id']}/"

    def pdf(self, path="report.pdf"):
        return PdfReader(io.BytesIO(self.get(path).content))

    def pages(self, path="report.pdf"):
        return [" ".join(page.extract_text().split()) for page in self.pdf(path).pages]

    def text(self, path="report.pdf"):
        return " ".join(self.pages(path))


@pytest.fixture
def new_case(api, clinician, patient, run_jobs, monkeypatch):
    score = tasks.score

    def make(content=FIVE_DAYS, patient=patient, **options):
        def score_once(*arguments):
            """The engines take most of a test's time, and give the same result each time."""
            key = (content, repr(arguments[1]))
            if key not in _SCORED:
                _SCORED[key] = score(*arguments)
            return _SCORED[key]

        monkeypatch.setattr(tasks, "score", score_once)
        rest = api(clinician)
        fields = {"patient": patient.pk, "file": SimpleUploadedFile("watch.csv", content)}
        id = rest.post("/api/v1/recordings/", {"units": "actiwatch"} | fields | options).json()[
            "id"
        ]
        run_jobs()
        return Case(rest, id)

    return make


@pytest.fixture
def case(new_case):
    return new_case()
