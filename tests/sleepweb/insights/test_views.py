import re
from datetime import datetime

import jsonschema
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from drf_spectacular.generators import SchemaGenerator

from harness.realdata import real
from scoring.formats.simulate import as_table, regular_sleep, simulate
from scoring.metrics.catalogue import RHYTHM
from scoring.metrics.comparison import SLEEP_METRICS
from sleepweb.clinic.models import AuditEntry, Patient
from sleepweb.insights.urls import api_urlpatterns
from sleepweb.recordings.definitions import definitions_html
from sleepweb.recordings.models import Recording

PAGES = ("rhythm", "evidence", "agreement")
PARTS = ("parameters.json", "fit.json?minute=10", "check.json", "cloud.json")


@pytest.fixture
def rest(api, clinician, client):
    client.force_login(clinician)
    return api(clinician)


@pytest.fixture
def upload(rest, patient, run_jobs):
    def send(content, to=patient, run=True):
        fields = {"patient": to.pk, "file": SimpleUploadedFile("watch.csv", content)}
        answer = rest.post("/api/v1/recordings/", fields, format="multipart")
        if run:
            run_jobs()
        return answer.json()["id"]

    return send


def table(days, **options):
    return as_table(simulate(days, **options))


def strict(node):
    """An OpenAPI schema as a JSON Schema that allows no undeclared field."""
    if isinstance(node, list):
        return [strict(item) for item in node]
    if not isinstance(node, dict):
        return node
    found = {key: strict(value) for key, value in node.items()}
    if "properties" in found:
        found["additionalProperties"] = False
    return {"anyOf": [found, {"type": "null"}]} if found.get("nullable") else found


def test_every_answer_fits_its_schema_with_much_data_and_with_little(rest, upload, patient):
    document = SchemaGenerator(patterns=api_urlpatterns).get_schema(public=True)
    calls = [("patients", patient.pk, "comparison", "")]
    for pk in (upload(table(6)), upload(table(0.02))):
        calls += [("recordings", pk, "rhythm", "")]
        calls += [("recordings", pk, "agreement", f"?level={level}") for level in ("rest", "sleep")]
    for kind, pk, view, query in calls:
        answer = rest.get(f"/api/v1/{kind}/{pk}/{view}/{query}")
        declared = document["paths"][f"/{kind}/{{id}}/{view}/"]["get"]["responses"]["200"]
        schema = declared["content"]["application/json"]["schema"]
        jsonschema.validate(answer.json(), strict(schema | {"components": document["components"]}))


def test_a_correction_reaches_rhythm_and_agreement(rest, client, upload):
    pk = upload(table(4))
    url = f"/api/v1/recordings/{pk}/"

    def correct(kind, start, end):
        edit = {"kind": kind, "start": f"2025-06-{start}+01:00", "end": f"2025-06-{end}+01:00"}
        assert rest.post(f"{url}corrections/", edit, format="json").status_code == 201

    correct("exclude", "03T13:00", "03T19:00")
    correct("add_period", "04T14:00", "04T15:00")
    reason = "6 h 00 min of the day is not worn or excluded"
    rhythm = rest.get(f"{url}rhythm/").json()
    assert rhythm["days_left_out"] == [{"date": "2025-06-03", "reason": reason}]
    assert rest.get(f"{url}rhythm/?corrected=false").json()["valid_days"] == 4
    auto = rest.get(f"{url}agreement/").json()["engines"][0]
    assert (auto["engine"], auto["agreement"]["error_rate"]) == ("auto", round(1 / 72, 4))
    assert auto["agreement"]["disagreements"] == [
        {
            "start": "2025-06-04T14:00:00+01:00",
            "end": "2025-06-04T15:00:00+01:00",
            "engine_positive": False,
        }
    ]
    for page in ("rhythm", "agreement"):
        assert f"Day of Tue 3 Jun:</b> {reason}" in client.get(f"/recordings/{pk}/{page}/").text


@pytest.mark.realdata
def test_oakley_agrees_with_the_verdict_that_actiware_stored(rest, upload):
    pk = upload(real("devices/actiware_csv/fr_60s_actiwatch2.csv").read_bytes())
    answer = rest.get(f"/api/v1/recordings/{pk}/agreement/?level=sleep&reference=vendor").json()
    kappas = {row["engine"]: row["agreement"]["kappa"] for row in answer["engines"]}
    assert kappas["oakley"] > 0.99 > kappas["sadeh"]


def test_an_earlier_scoring_can_be_compared(rest, upload, run_jobs):
    pk = upload(table(2))
    first = Recording.objects.get(pk=pk).scoring_id
    rest.post(f"/api/v1/recordings/{pk}/scorings/", {"rest_engine": "mixture"}, format="json")
    run_jobs()
    answer = rest.get(f"/api/v1/recordings/{pk}/agreement/?reference=mixture").json()
    assert answer["engines"][-1]["name"] == f"auto (scoring {first})"
    assert 0.8 < answer["engines"][-1]["agreement"]["kappa"] < 1


def test_comparison_runs_oldest_first_and_leaves_out_what_is_withdrawn(
    rest, client, upload, patient
):
    after = upload(table(3, start=datetime(2025, 9, 1, 12)))
    assert "nothing to compare" in client.get(f"/patients/{patient.pk}/comparison/").text
    before = upload(table(3, sleep=regular_sleep(3, 13, 6)))
    withdrawn = upload(table(0.02))
    Recording.objects.filter(pk=withdrawn).update(withdrawn=True)
    url = f"/api/v1/patients/{patient.pk}/comparison/"
    columns = rest.get(url).json()["recordings"]
    assert [column["id"] for column in columns] == [before, after]
    assert columns[1]["figures"]["time_in_bed_minutes"]["change"] == pytest.approx(120, abs=15)
    assert [c["id"] for c in rest.get(f"{url}?recording={after}").json()["recordings"]] == [after]
    other = Patient.objects.create(clinic=patient.clinic, identifier="MRN-0002")
    for foreign in (withdrawn, upload(table(0.03), to=other)):
        assert rest.get(f"{url}?recording={foreign}").status_code == 404


def test_a_recording_too_short_for_any_engine_says_why_on_every_page(client, upload):
    pk = upload(table(0.02))
    assert "Needs 3 valid days" in client.get(f"/recordings/{pk}/rhythm/").text
    assert "too short, flat or little worn" in client.get(f"/recordings/{pk}/agreement/").text
    for part in PARTS:
        assert list(client.get(f"/recordings/{pk}/evidence/{part}").json()) == ["reason"]


def test_an_unscored_recording(rest, client, upload):
    pk = upload(table(0.02), run=False)
    for page in PAGES:
        assert "Waiting for a worker" in client.get(f"/recordings/{pk}/{page}/").text
    for view in ("rhythm", "agreement"):
        assert rest.get(f"/api/v1/recordings/{pk}/{view}/").json()["code"] == "not_scored"


def test_bad_queries_are_refused_with_the_cause(rest, client, upload, patient):
    pk = upload(table(1))
    seven = "&".join(f"recording={number}" for number in range(1, 8))
    for path, cause in {
        f"recordings/{pk}/agreement/?level=dreams": "level",
        f"recordings/{pk}/agreement/?reference=sadeh": "must be one of: corrected, auto",
        f"patients/{patient.pk}/comparison/?recording=first": "recording",
        f"patients/{patient.pk}/comparison/?{seven}": "no more than 6",
    }.items():
        answer = rest.get(f"/api/v1/{path}")
        assert (answer.status_code, client.get(f"/{path}").status_code) == (400, 400)
        assert cause in answer.json()["error"]
    fit = f"/recordings/{pk}/evidence/fit.json?minute="
    assert client.get(f"{fit}noon").status_code == 400
    assert "outside the recording" in client.get(f"{fit}1440").json()["reason"]


def test_each_view_is_audited_and_hidden_from_another_clinic(
    rest, api, client, upload, patient, outsider
):
    pk = upload(table(0.02))
    calls = [f"recordings/{pk}/rhythm/", f"recordings/{pk}/agreement/"]
    calls += [f"patients/{patient.pk}/comparison/"]
    pages = [*calls, *(f"recordings/{pk}/evidence/{part}" for part in ("", *PARTS))]

    def statuses(caller):
        answers = [caller.get(f"/api/v1/{call}") for call in calls]
        return {answer.status_code for answer in answers + [client.get(f"/{p}") for p in pages]}

    assert statuses(rest) == {200}
    client.force_login(outsider)
    assert statuses(api(outsider)) == {404}
    viewed = AuditEntry.objects.filter(action="viewed", patient_id=patient.pk)
    seen = {(entry.via == "page", entry.detail.split()[0]) for entry in viewed}
    by_rest = {(False, view) for view in ("rhythm", "agreement", "comparison")}
    assert seen == by_rest | {(True, view) for view in (*PAGES, "comparison")}


def test_every_figure_links_to_a_definition_that_exists(client, upload):
    pk = upload(table(0.02))
    anchors = {metric.anchor for metric in (RHYTHM | SLEEP_METRICS).values()}
    for page in PAGES:
        anchors |= set(re.findall(r'/#([\w-]+)"', client.get(f"/recordings/{pk}/{page}/").text))
    assert "agreement" in anchors
    assert anchors <= set(re.findall(r'id="([\w-]+)"', definitions_html()))
