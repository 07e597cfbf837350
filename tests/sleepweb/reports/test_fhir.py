import base64
import json
from datetime import datetime

from fhir.resources.R4B.bundle import Bundle

from scoring.formats.simulate import as_table, simulate
from sleepweb.clinic.models import Patient
from sleepweb.recordings.models import Recording
from sleepweb.reports.fhir import OWN_CODES

LOINC = {
    "103213-5": ("time_in_bed_minutes", "min"),
    "103212-7": ("onset_latency_minutes", "min"),
    "103215-0": ("waso_minutes", "min"),
    "103211-9": ("awakenings", "{count}"),
}


def resources(case, path="fhir/"):
    """By type, once the library and FHIR's rule against empty values have passed them."""
    response = case.get(path)
    assert response["Content-Type"] == "application/fhir+json"
    Bundle.model_validate_json(response.content)
    for empty in (b"null", b'""', b"[]", b"{}"):
        assert b": " + empty not in response.content
    found = {}
    for entry in json.loads(response.content)["entry"]:
        resource = entry["resource"]
        assert entry["fullUrl"] == f"urn:uuid:{resource['id']}"
        found.setdefault(resource["resourceType"], []).append(resource)
    return found


def statuses(case, path="fhir/"):
    found = resources(case, path)
    return {resource["status"] for resource in found["Observation"] + found["DiagnosticReport"]}


def ids(case):
    return [resource["id"] for group in resources(case).values() for resource in group]


def test_the_bundle_links_its_resources_and_holds_the_signed_pdf(case):
    Patient.objects.update(birth_date="1980-05-31", name="Ζωή Test")
    case.sign(interpretation="Line one\nand\x0b two")
    found = resources(case)
    (patient,), (device,), (report,) = found["Patient"], found["Device"], found["DiagnosticReport"]

    def link(resource):
        return {"reference": f"urn:uuid:{resource['id']}"}

    assert patient["identifier"][0]["value"] == "MRN-0001"
    assert (patient["name"], patient["birthDate"]) == ([{"text": "Ζωή Test"}], "1980-05-31")
    assert report["result"] == [link(night) for night in found["Observation"]]
    assert report["subject"] == link(patient)
    for night in found["Observation"]:
        assert (night["subject"], night["device"]) == (link(patient), link(device))
    assert report["conclusion"] == "Line one\nand  two"
    assert report["resultsInterpreter"] == [{"display": "clinician"}]
    assert base64.b64decode(report["presentedForm"][0]["data"]) == case.get("report.pdf").content
    assert "meta" not in report


def test_each_night_has_its_codes_units_and_values(case):
    case.correct()
    case.correct("exclude", start="2025-06-04T02:00", end="2025-06-04T03:00")
    nights = case.get("nights/").json()["nights"]
    assert [night["valid"] for night in nights] == [True, False, True, True, True]
    for night, seen in zip(nights, resources(case)["Observation"], strict=True):
        assert seen["code"]["coding"] == [{"system": "http://loinc.org", "code": "93832-4"}]
        assert seen["effectivePeriod"] == {"start": night["rest_start"], "end": night["rest_end"]}
        if not night["valid"]:
            assert night["problems"][0] in seen["dataAbsentReason"]["text"]
            assert not {"valueQuantity", "component"} & seen.keys()
            continue
        ucum = {"system": "http://unitsofmeasure.org"}
        asleep = {"value": night["total_sleep_minutes"], "unit": "min", "code": "min"}
        assert seen["valueQuantity"] == ucum | asleep
        parts = {tuple(part["code"]["coding"][0].values()): part for part in seen["component"]}
        assert {code for system, code in parts if system != OWN_CODES} == set(LOINC)
        for code, (name, unit) in LOINC.items():
            value = {"value": night[name], "unit": unit, "code": unit}
            assert parts["http://loinc.org", code]["valueQuantity"] == ucum | value
        efficiency = parts[OWN_CODES, "sleep-efficiency"]["valueQuantity"]
        assert (efficiency["value"], efficiency["code"]) == (
            round(night["efficiency_percent"], 2),
            "%",
        )


def test_status_follows_signing_and_amending_and_ids_stay(case):
    first_ids = ids(case)
    assert statuses(case) == {"preliminary"}
    case.sign()
    assert statuses(case) == {"final"}
    case.correct(
        "move_period", at="2025-06-03T02:00", start="2025-06-03T00:30", end="2025-06-03T07:00"
    )
    assert statuses(case) == {"preliminary"}
    case.sign(amendment_reason="Went to bed later")
    assert statuses(case) == {"amended"}
    assert ids(case) == first_ids
    case.rest.patch(case.url, {"withdrawn": True}, format="json")
    assert statuses(case) == {"entered-in-error"}
    assert statuses(case, "report/versions/1/fhir/") == {"final"}


def test_simulated_approximate_and_estimated_figures_say_so(new_case):
    case = new_case(rest_engine="transitions", sleep_engine="sadeh")
    Recording.objects.update(simulated=True)
    Patient.objects.update(name="")
    found = resources(case)
    labels = {r["meta"]["security"][0]["code"] for group in found.values() for r in group}
    assert labels == {"HTEST"}
    night = found["Observation"][0]
    notes = " ".join(note["text"] for note in night["note"])
    assert all(word in notes for word in ("Simulated", "Approximate", "estimates"))
    assert "Onset latency (estimate)" in [part["code"]["text"] for part in night["component"]]


def test_a_year_whose_utc_offset_has_seconds_is_written_in_minutes(new_case):
    case = new_case(
        as_table(simulate(1, start=datetime(1918, 1, 23, 12))), timezone="Africa/Monrovia"
    )
    (report,) = resources(case)["DiagnosticReport"]
    assert report["effectivePeriod"]["start"] == "1918-01-23T12:00:00-00:43"
