import pytest

from sleepweb.clinic.models import AuditEntry, Patient

URL = "/api/v1/patients/"


def test_an_identifier_is_enough(api, service):
    response = api(service).post(URL, {"identifier": "A1"}, format="json")
    assert response.status_code == 201
    stored = Patient.objects.get(pk=response.json()["id"])
    assert (stored.clinic, stored.timezone) == (service.clinic, "Europe/London")


def test_an_identifier_is_unique_within_a_clinic_only(api, clinician, outsider, patient):
    again = api(clinician).post(URL, {"identifier": patient.identifier})
    assert (again.status_code, list(again.json()["fields"])) == (409, ["identifier"])
    assert api(outsider).post(URL, {"identifier": patient.identifier}).status_code == 201


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("identifier", " "),
        ("timezone", "Mars/Olympus"),
        ("timezone", "../../etc/passwd"),
        ("birth_date", "2999-01-01"),
        ("birth_date", "31/12/1980"),
    ],
)
def test_bad_values_are_named(api, clinician, field, value):
    response = api(clinician).post(URL, {"identifier": "A1", field: value}, format="json")
    assert (response.status_code, list(response.json()["fields"])) == (400, [field])


def test_another_clinic_sees_nothing(api, client, outsider, patient):
    assert api(outsider).get(URL).json()["results"] == []
    assert api(outsider).get(f"{URL}{patient.pk}/").status_code == 404
    assert api(outsider).patch(f"{URL}{patient.pk}/", {"name": "x"}).status_code == 404
    client.force_login(outsider)
    assert client.get(f"/patients/{patient.pk}/").status_code == 404
    assert client.post(f"/patients/{patient.pk}/edit/").status_code == 404
    assert patient.name not in client.get("/").text


def test_the_identifier_filter_is_exact(api, clinician, patient):
    def count(identifier):
        return api(clinician).get(URL, {"identifier": identifier}).json()["count"]

    assert [count("MRN-0001"), count("MRN-000"), count("")] == [1, 0, 0]


@pytest.mark.parametrize(
    ("name", "query"),
    [
        ("Łukasz Żółć", "zolc LUKASZ"),
        ("Ёлкина", "елкина"),
        ("Οδυσσέας", "ΟΔΥΣΣΕΑΣ"),
        ("Straße", "STRASSE"),
        ("Işık İnce", "isik ince"),
        ("O’Test", "o'test"),
        ("مُحَمَّد", "محمد"),
        ("山田 太郎", "山田"),
        ("First Last", "last, first"),
        ("Anyone", "1980-05-31"),
        ("100% sure", "0%"),
    ],
)
def test_search_ignores_case_accents_and_word_order(patient, name, query):
    wanted = Patient(clinic=patient.clinic, identifier="B", name=name, birth_date="1980-05-31")
    Patient.objects.bulk_create([wanted])
    assert [found.name for found in Patient.objects.matching(query)] == [name]


def test_a_new_name_is_searchable(api, clinician, patient):
    api(clinician).patch(f"{URL}{patient.pk}/", {"name": "Renamed"})
    assert api(clinician).get(URL, {"search": "renamed"}).json()["count"] == 1
    assert AuditEntry.objects.get(action="changed").detail == "name"


def test_the_form_keeps_what_was_typed_when_the_identifier_is_taken(client, clinician, patient):
    client.force_login(clinician)
    form = {"identifier": patient.identifier, "name": "Typed", "timezone": "UTC"}
    page = client.post("/patients/new/", form).text
    assert "Another patient of this clinic" in page and 'value="Typed"' in page


def test_the_list_takes_a_fixed_number_of_queries(client, clinician, django_assert_max_num_queries):
    Patient.objects.bulk_create(Patient(clinic=clinician.clinic, identifier=n) for n in range(120))
    client.force_login(clinician)
    with django_assert_max_num_queries(12):
        assert "51–100 of 120" in client.get("/?page=2&sort=name").text
