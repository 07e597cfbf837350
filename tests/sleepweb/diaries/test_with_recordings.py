from datetime import UTC, datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from harness.realdata import real
from scoring.formats.simulate import as_table, simulate
from sleepweb.diaries import lookup
from tests.diary.stories import event

JUNE = (datetime(2025, 6, 1, tzinfo=UTC), datetime(2025, 7, 1, tzinfo=UTC))


@pytest.mark.realdata
@pytest.mark.parametrize(("subject", "within_minutes"), [("201", 45), ("221", 30)])
def test_a_real_diary_lies_on_its_real_recording(
    rest, browse, clinician, patient, url, upload, subject, within_minutes
):
    patient.timezone = "Europe/Berlin"
    patient.save()
    with real(f"labelled/melidos/native/{subject}.txt").open("rb") as file:
        # By movement alone: 201's last press is 94 minutes after the diary's rising.
        recording = upload(file, protocol="movement")
    with real("labelled/melidos/diary.csv").open("rb") as file:
        rest.post(
            f"{url}import/", {"file": file, "subject": subject, "commit": True}, format="multipart"
        )

    found = rest.get(f"/api/v1/recordings/{recording}/diary/").json()

    pairs = [pair for pair in found["nights"] if pair["diary"]]
    assert len(pairs) == 7 and not any(pair["circular"] for pair in pairs)
    # 221's last two risings follow the clock change: a wrong clock would put them an hour out.
    assert all(abs(pair["differences"]["rest_end"]) < within_minutes for pair in pairs[-2:])
    assert abs(found["mean_differences"]["rest_end"]["mean"]) < 30
    assert "Mean difference" in browse(clinician).get(f"/recordings/{recording}/diary/").text


def test_the_phone_sees_movement_only_if_allowed_and_only_of_its_days(
    client, rest, patient, diary, url, upload
):
    def ask(path="actigraphy/"):
        return client.get(
            f"/d/{diary.handle}/api/{path}", headers={"Authorization": f"Bearer {diary.secret}"}
        )

    upload(SimpleUploadedFile("watch.csv", as_table(simulate(3))), units="actiwatch")
    assert ask().status_code == 403
    rest.patch(url, {"show_actigraphy": True})
    assert ask().json() == {"series": []}
    rest.post(f"{url}events/", event("meal", "2025-06-04T12:00:00+01:00"))
    (series,) = ask().json()["series"]
    assert (series["start"], len(series["levels"])) == ("2025-06-03T12:00:00+01:00", 2 * 144)
    assert max(series["levels"]) == 100
    said = ask("").text + client.get(f"/d/{diary.handle}/").text
    assert not any(name in said for name in (patient.name, patient.identifier, patient.clinic.name))


def test_a_backdated_entry_from_the_phone_does_not_open_an_earlier_study(
    client, rest, diary, url, upload
):
    upload(SimpleUploadedFile("watch.csv", as_table(simulate(3))), units="actiwatch")
    rest.patch(url, {"show_actigraphy": True})
    address, headers = f"/d/{diary.handle}/api/", {"Authorization": f"Bearer {diary.secret}"}
    old = event("meal", "2025-06-04T12:00:00+01:00")
    assert (
        client.post(f"{address}entries/", old, "application/json", headers=headers).status_code
        == 201
    )
    assert client.get(f"{address}actigraphy/", headers=headers).json() == {"series": []}


def test_marks_are_on_the_patients_clock_once_each_and_never_deleted(rest, patient, url):
    second = rest.post("/api/v1/diaries/", {"patient": patient.pk}).json()["id"]
    headache = event("headache", "2025-06-03T21:00:00+09:00", intensity=4, comment="left side")
    rest.post(f"{url}events/", [headache, event("meal", "2025-06-03T12:00", deleted=True), event()])
    rest.post(f"/api/v1/diaries/{second}/events/", headache)
    (mark,) = lookup.marks_between(patient, *JUNE)
    assert (mark.label, mark.intensity, mark.comment) == ("Headache", 4, "left side")
    assert mark.time.isoformat() == "2025-06-03T13:00:00+01:00"
