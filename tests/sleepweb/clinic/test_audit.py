import pytest
from django.db import IntegrityError, transaction

from sleepweb.clinic import audit
from sleepweb.clinic.actors import Actor
from sleepweb.clinic.models import AuditEntry, Token


def test_entries_say_who_and_how(api, client, clinician, patient):
    api(clinician).get(f"/api/v1/patients/{patient.pk}/")
    client.force_login(clinician)
    client.get(patient.get_absolute_url())
    audit.record(None, "changed", patient)
    entries = AuditEntry.objects.filter(patient=patient).order_by("pk")
    assert list(entries.values_list("username", "via", "action")) == [
        ("clinician", f"token {Token.objects.get().pk}", "viewed"),
        ("clinician", "page", "viewed"),
        ("", "system", "changed"),
    ]


@pytest.mark.parametrize("edit", [lambda rows: rows.update(action="x"), lambda rows: rows.delete()])
def test_the_database_refuses_an_edit(patient, edit):
    audit.record(None, "viewed", patient)
    with pytest.raises(IntegrityError, match="cannot be changed"), transaction.atomic():
        edit(AuditEntry.objects.all())


def test_an_erased_patient_is_found_by_number(client, admin, patient):
    number = patient.pk
    audit.record(Actor(admin), "exported", patient)
    audit.record_list(Actor(admin), [patient])
    patient.delete()
    client.force_login(admin)
    response = client.get("/admin/audit/", {"patient": f"#{number}"})
    assert [entry.action for entry in response.context["page"]] == ["listed", "exported"]
    assert "Erased" in response.text


@pytest.mark.parametrize(
    ("query", "count"),
    [
        ({}, 2),
        ({"patient": "mrn-0001"}, 1),
        ({"user": "clinic"}, 1),
        ({"words": "EXPORTED pdf"}, 1),
        ({"since": "0001-01-01", "until": "9999-12-31"}, 2),
        ({"until": "2000-01-01"}, 0),
        ({"since": "soon"}, 0),
    ],
)
def test_search_stays_within_the_clinic(client, admin, clinician, outsider, patient, query, count):
    audit.record(Actor(clinician), "exported", patient, "PDF")
    audit.record(Actor(admin), "logged in", None)
    audit.record(Actor(outsider), "exported", None, "PDF")
    client.force_login(admin)
    assert len(client.get("/admin/audit/", query).context["page"]) == count


def test_polling_leaves_one_entry_a_minute(api, clinician, patient, monkeypatch):
    rest, url = api(clinician), f"/api/v1/patients/{patient.pk}/"
    for client in (rest, rest, api(clinician)):
        client.get(url)
    assert AuditEntry.objects.count() == 2
    monkeypatch.setattr(audit, "SAME_LOOK", audit.SAME_LOOK * 0)
    rest.get(url)
    assert AuditEntry.objects.count() == 3


def test_a_search_finds_the_lists_on_which_a_patient_stood(api, client, admin, patient):
    audit.record(Actor(admin), "listed", None, f"#{patient.pk}0 ")
    audit.record_list(Actor(admin), [patient])
    found = api(admin).get("/api/v1/audit/", {"patient": patient.pk}).json()["results"]
    assert [entry["detail"] for entry in found] == [f"#{patient.pk} "]
    client.force_login(admin)
    assert len(client.get("/admin/audit/", {"patient": patient.name}).context["page"]) == 1
