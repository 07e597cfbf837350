import errno
import hashlib

import pytest
from django.core.files.storage import default_storage

from sleepweb.clinic.models import AuditEntry, Clinic, Patient
from sleepweb.reports import contents, pdf
from sleepweb.reports.models import SignedReport


def listed_status(case):
    """From the list, which opens no report."""
    return case.rest.get("/api/v1/reports/").json()["results"][0]["status"]


def report_files(settings):
    return [path for path in settings.MEDIA_ROOT.rglob("*") if path.suffix in (".pdf", ".fhir")]


def test_a_technologist_prepares_and_a_clinician_signs(case, api, technologist):
    assert listed_status(case) == "review"
    prepared = case.prepare(api(technologist), indication="Insomnia", ready=True).json()
    assert (prepared["status"], prepared["prepared_by"]) == ("ready", "technologist")
    assert listed_status(case) == "ready"

    signed = case.sign(fingerprint=prepared["fingerprint"])

    assert (signed.status_code, signed.json()["version"]) == (201, 1)
    assert listed_status(case) == case.report()["status"] == "signed"
    assert case.recording.signed_revision == case.recording.revision
    assert hashlib.sha256(case.get("report.pdf").content).hexdigest() == signed.json()["pdf_sha256"]
    assert "Prepared by technologist" in case.text()
    assert SignedReport.objects.get().pdf.name.startswith(f"patients/{case.recording.patient_id}/")
    assert AuditEntry.objects.get(action="signed").username == "clinician"


@pytest.mark.parametrize("role", ["technologist", "admin", "service"])
def test_no_other_role_signs(case, api, role, request):
    assert case.sign(api(request.getfixturevalue(role))).status_code == 403
    assert case.recording.signed_revision is None


def test_another_clinic_finds_nothing(case, api, outsider):
    case.sign()
    stranger = api(outsider)
    paths = ["report/", "report.pdf", "fhir/", "nights.csv", "epochs.csv", "report/versions/"]
    paths += [f"report/versions/1/{end}" for end in ("", "report.pdf", "fhir/")]
    assert {stranger.get(case.url + path).status_code for path in paths} == {404}
    assert case.prepare(stranger, indication="x").status_code == 404
    assert case.sign(stranger).status_code == 404
    assert stranger.get("/api/v1/reports/").json()["results"] == []


def rename(case, name="Another Name"):
    url = f"/api/v1/patients/{case.recording.patient_id}/"
    assert case.rest.patch(url, {"name": name}, format="json").status_code == 200


CHANGES = {
    "the scoring or its corrections": lambda case: case.correct(),
    "the patient's details": rename,
    "the diary": lambda case: case.add_to_diary("meal", "2025-06-03T12:00:00Z"),
    "the report's text": lambda case: case.prepare(medication="Melatonin"),
}
EVERY_CHANGE = CHANGES | {"the report's content": lambda _: Clinic.objects.update(name="Renamed")}


@pytest.mark.parametrize("what", EVERY_CHANGE)
def test_signing_is_refused_after_a_change_that_the_signer_has_not_seen(case, what, settings):
    seen = case.report()["fingerprint"]
    EVERY_CHANGE[what](case)
    refusal = case.sign(fingerprint=seen)
    assert (refusal.status_code, refusal.json()["code"]) == (409, "stale")
    assert f"report, {what} changed" in refusal.json()["error"]
    assert case.report()["interpretation"] == ""
    assert report_files(settings) == []
    assert case.sign().status_code == 201


@pytest.mark.parametrize("what", CHANGES)
def test_a_change_while_the_pdf_is_drawn_is_caught(case, what, monkeypatch, settings):
    render = pdf.render

    def interrupted(*arguments):
        CHANGES[what](case)
        return render(*arguments)

    monkeypatch.setattr(pdf, "render", interrupted)
    assert case.sign().json()["code"] == "stale"
    assert report_files(settings) == []
    assert not SignedReport.objects.exists()


@pytest.mark.parametrize("what", CHANGES)
def test_a_later_change_makes_an_amendment_and_keeps_the_first(case, what):
    case.sign()
    paths = [f"report/versions/1/{end}" for end in ("", "report.pdf", "fhir/")]
    first = [case.get(path).content for path in paths]

    CHANGES[what](case)

    assert listed_status(case) == "changed"
    assert case.report()["changed_since_signing"] == [what]
    assert "DRAFT of an amendment" in case.text()
    assert list(case.sign().json()["fields"]) == ["amendment_reason"]
    assert case.sign(amendment_reason="New facts").json()["version"] == 2
    assert listed_status(case) == "signed"
    text = case.text()
    assert "Version 2 replaces version 1" in text
    assert "Reason: New facts" in text
    assert [case.get(path).content for path in paths] == first
    versions = case.get("report/versions/").json()["results"]
    assert [v["amendment_reason"] for v in versions] == ["", "New facts"]
    assert case.rest.get(versions[1]["pdf"]).content == case.get("report.pdf").content


def test_the_numbers_are_frozen(case):
    nights = case.get("nights/").json()["nights"]
    case.sign()
    case.correct()
    assert case.get("report/versions/1/").json()["figures"]["nights"] == nights
    asleep = case.report()["figures"]["nights"][0]["total_sleep_minutes"]
    assert asleep < nights[0]["total_sleep_minutes"] - 40


def test_a_signed_report_outlasts_what_is_not_about_this_recording(case, monkeypatch):
    case.sign()
    signed = case.get("report.pdf").content
    case.add_to_diary("meal", "2025-07-20T12:00:00Z")
    case.prepare(paper="letter")
    Clinic.objects.update(name="Renamed")
    monkeypatch.setattr(contents, "INTERPRETATION", "As a later Sleepweb words it")
    assert listed_status(case) == "signed"
    assert case.get("report.pdf").content == signed
    assert case.sign(amendment_reason="None").json()["code"] == "already_signed"
    assert case.prepare(ready=True).json()["code"] == "already_signed"


def test_a_change_that_is_taken_back_needs_no_amendment(case):
    case.sign()
    rename(case)
    rename(case, "Test Patient")
    assert listed_status(case) == "signed"
    case.prepare(medication="Melatonin", ready=True)
    assert listed_status(case) == "ready"
    taken_back = case.prepare(medication="").json()
    assert (taken_back["status"], taken_back["ready"]) == ("signed", False)


def test_an_entry_moved_out_of_the_recording_is_a_change(case):
    event = case.add_to_diary("meal", "2025-06-03T12:00:00Z")
    case.sign()
    assert (
        case.rest.patch(event, {"time": "2025-08-03T12:00:00Z"}, format="json").status_code == 200
    )
    assert listed_status(case) == "changed"


def test_a_change_made_past_the_application_is_found_when_the_report_is_opened(case):
    case.sign()
    Patient.objects.update(name="Changed in the database")
    assert "DRAFT" in case.text()
    assert listed_status(case) == "changed"


def test_signing_by_a_form_post_leaves_the_other_text_alone(case):
    seen = case.prepare(indication="Insomnia", interpretation="Normal", paper="letter").json()
    case.rest.post(f"{case.url}report/sign/", {"fingerprint": seen["fingerprint"]})
    after = case.report()
    assert (after["status"], after["indication"], after["paper"]) == (
        "signed",
        "Insomnia",
        "letter",
    )


def test_a_repeated_call_signs_once(case):
    seen = case.report()["fingerprint"]
    assert [case.sign(fingerprint=seen).status_code for _ in range(2)] == [201, 409]
    assert SignedReport.objects.count() == 1


def test_one_writer_does_not_silently_overwrite_another(case):
    seen = case.report()["fingerprint"]
    case.correct()
    assert case.prepare(indication="First", fingerprint=seen).status_code == 200
    assert case.prepare(indication="Second", fingerprint=seen).status_code == 409
    assert case.report()["indication"] == "First"


def test_what_cannot_be_signed_says_why(case, run_jobs):
    assert "interpretation" in case.sign(interpretation=" ").json()["fields"]
    assert "fingerprint" in case.sign(fingerprint="").json()["fields"]
    assert "medication" in case.prepare(medication="x" * 2001).json()["fields"]
    case.rest.post(f"{case.url}scorings/", {}, format="json")
    assert case.sign().json()["code"] == "busy"
    run_jobs()
    case.rest.patch(case.url, {"withdrawn": True}, format="json")
    assert case.sign().json()["code"] == "withdrawn"
    assert all("WITHDRAWN" in page for page in case.pages())


def test_an_unscored_recording_has_no_report(new_case):
    case = new_case(b"not a recording")
    for path in ("report/", "report.pdf", "fhir/", "nights.csv", "epochs.csv"):
        assert case.rest.get(case.url + path).json()["code"] == "not_scored"
    assert case.prepare(indication="x").json()["code"] == "not_scored"


def test_a_full_disk_signs_nothing_and_leaves_no_file(case, monkeypatch, settings):
    save = default_storage.save

    def full_at_the_second_file(name, content):
        if name.endswith(".fhir"):
            raise OSError(errno.ENOSPC, "full")
        return save(name, content)

    monkeypatch.setattr(default_storage, "save", full_at_the_second_file)
    assert case.sign().status_code == 507
    assert (report_files(settings), case.recording.signed_revision) == ([], None)


def test_a_damaged_file_is_not_handed_out(case, settings):
    case.sign()
    bundle, document = sorted(report_files(settings))
    document.write_bytes(document.read_bytes()[:-1])
    bundle.unlink()
    for path in ("report.pdf", "fhir/"):
        assert case.rest.get(case.url + path).json()["code"] == "damaged"


def test_a_signed_row_cannot_be_saved_again(case):
    case.sign()
    with pytest.raises(TypeError):
        SignedReport.objects.get().save()


def test_a_patient_with_signed_reports_can_be_erased(case, patient):
    case.sign()
    patient.delete()
    assert not SignedReport.objects.exists()
