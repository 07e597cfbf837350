import csv
import io
import re
from pathlib import Path

import pytest

from scoring.metrics.catalogue import NIGHTLY
from sleepweb.clinic.models import AuditEntry, Patient
from sleepweb.reports.exports import nights_csv

DOCS = Path(__file__).parents[3] / "docs/integrator/exports.md"


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def test_nights_are_those_of_rest_with_corrections_applied(case):
    case.correct()
    study, rows = case.get("nights/").json(), rows_of(case.get("nights.csv").content)
    rests = sorted(study["nights"] + study["naps"], key=lambda night: night["rest_start"])
    assert [row["main"] for row in rows] == ["1", "1", "0", "1", "1", "1"]
    for row, night in zip(rows, rests, strict=True):
        assert row["rest_start"] == night["rest_start"]
        assert float(row["total_sleep_minutes"]) == night["total_sleep_minutes"]
        assert float(row["efficiency_percent"]) == night["efficiency_percent"]
        assert (row["valid"] == "1", row["problems"]) == (
            night["valid"],
            " | ".join(night["problems"]),
        )
    assert (rows[0]["identifier"], rows[0]["corrected"]) == ("MRN-0001", "1")


def test_epochs_add_up_to_the_nights(case):
    case.correct()
    rows, study = rows_of(case.get("epochs.csv").content), case.get("nights/").json()
    assert (len(rows), rows[0]["time"]) == (5 * 1440, "2025-06-02T12:00:00+01:00")
    asleep = sum(row["asleep"] == row["sleep_period"] == "1" for row in rows)
    assert asleep == sum(rest["total_sleep_minutes"] for rest in study["nights"] + study["naps"])


def test_the_docs_define_every_column(case):
    defined = set(
        re.findall(r"`(\w+)`", " ".join(re.findall(r"^\| (.+?) \|", DOCS.read_text(), re.M)))
    )
    defined |= NIGHTLY.keys()  # the page of measures is written from these
    for path in ("nights.csv", "epochs.csv"):
        assert set(rows_of(case.get(path).content)[0]) - defined == set()


def test_typed_text_stays_text_in_a_cell(case):
    recording = case.recording
    cells = {
        "=1+1": "'=1+1",
        "\t\r +1": "'+1",
        "-1": "'-1",
        "@SUM(A1)": "'@SUM(A1)",
        "＝1": "'＝1",
        "a;=1+1": "a;'=1+1",
        'O\'Neil-Ζωή, "Jo"\n=1': 'O\'Neil-Ζωή, "Jo" =1',
    }
    for recording.patient.name, cell in cells.items():
        assert rows_of(nights_csv([recording]))[0]["name"] == cell
    case.correct("note", start="2025-06-03T02:00", end="2025-06-03T02:01", text="=2+2")
    assert rows_of(case.get("nights.csv").content)[0]["notes"] == "'=2+2"


@pytest.mark.parametrize("url", ["/nights.csv", "/api/v1/nights.csv"])
def test_a_selection_holds_the_ticked_patients_and_is_audited(new_case, clinician, client, url):
    patients = [Patient.objects.create(clinic=clinician.clinic, identifier=n) for n in "abcd"]
    cases = [new_case(patient=patient) for patient in patients]
    cases[2].rest.patch(cases[2].url, {"withdrawn": True}, format="json")
    cases[1].sign()
    client.force_login(clinician)
    rows = rows_of(client.get(url, {"patient": [p.pk for p in patients[:3]]}).content)
    found = [(row["identifier"], row["report_status"]) for row in rows]
    assert found == [("a", "review")] * 6 + [("b", "signed")] * 6
    assert {entry.patient for entry in AuditEntry.objects.filter(action="exported")} == set(
        patients[:3]
    )


def test_a_bad_selection_is_refused_whole(case, patient, outsider):
    other = Patient.objects.create(clinic=outsider.clinic, identifier="x")
    url = "/api/v1/nights.csv"
    assert case.rest.get(url, {"patient": [patient.pk, other.pk]}).status_code == 404
    for ids in ([], ["x"], [10**30], list(range(1, 202))):
        assert case.rest.get(url, {"patient": ids}).status_code == 400
    assert not AuditEntry.objects.filter(action="exported").exists()


def test_every_download_is_audited(case):
    case.sign()
    paths = ["report.pdf", "fhir/", "nights.csv", "epochs.csv"]
    for path in [*paths, "report/versions/1/report.pdf", "report/versions/1/fhir/"]:
        case.get(path)
    assert AuditEntry.objects.filter(action="exported", patient=case.recording.patient).count() == 6
