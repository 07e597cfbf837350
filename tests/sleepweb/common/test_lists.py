import pytest

from sleepweb.clinic.models import Patient

URL = "/api/v1/patients/"


def test_following_next_gives_each_row_once(api, clinician):
    Patient.objects.bulk_create(Patient(clinic=clinician.clinic, identifier=n) for n in range(7))
    rest, url, seen = api(clinician), f"{URL}?page_size=3", []
    while url:
        page = rest.get(url).json()
        url, seen = page["next"], seen + [row["identifier"] for row in page["results"]]
    assert (seen, page["count"]) == (list("0123456"), 7)


@pytest.mark.parametrize(
    ("query", "field"),
    [
        ("patients/?identifer=A", "identifer"),
        ("patients/?identifier=A&identifier=B", "identifier"),
        ("patients/?updated_since=yesterday", "updated_since"),
        ("patients/?page_size=0", "page_size"),
        ("patients/?page=last", "page"),
        ("recordings/?patient=", "patient"),
        ("recordings/?patient_id=1", "patient_id"),
        ("diaries/?patient=", "patient"),
        ("changes/?page=2", "page"),
    ],
)
def test_a_filter_is_never_ignored(api, clinician, query, field):
    response = api(clinician).get(f"/api/v1/{query}")
    assert (response.status_code, list(response.json()["fields"])) == (400, [field])


def test_patients_are_filtered_by_birth_and_by_last_change(api, clinician, patient):
    later = Patient.objects.create(clinic=patient.clinic, identifier="B", birth_date="1980-05-31")
    for query in ({"birth_date": "1980-05-31"}, {"updated_since": later.updated_at.isoformat()}):
        assert [row["id"] for row in api(clinician).get(URL, query).json()["results"]] == [later.pk]
