"""Which protocol scores a recording, and what carries over to its next scoring."""

import json
from dataclasses import replace
from uuid import uuid4

import pytest
from django.core.files.base import ContentFile

from sleepweb.recordings import studies
from sleepweb.recordings.models import Recording

PROTOCOLS = "/api/v1/protocols/"
NEW_RULES = "Score under the new rules"
NEW_DIARY = "The diary has changed since this scoring"


@pytest.fixture
def ours(rest):
    """The REST address of the clinic's protocol "Ours"."""
    body = {"name": "Ours", "sleep_engine": "sadeh", "rules": {"inputs": "movement"}}
    return f"{PROTOCOLS}{rest.post(PROTOCOLS, body, format='json').json()['id']}/"


@pytest.fixture
def again(rest, run_jobs):
    """Scores the one recording again, and gives what was applied."""

    def score(**body):
        path = f"/api/v1/recordings/{Recording.objects.get().pk}/scorings/"
        answer = rest.post(path, body, format="json")
        assert answer.status_code == 202, answer.content
        run_jobs()
        assert Recording.objects.get().status == "scored"
        return rest.get(path).json()["results"][-1]

    return score


def page_of(visitor, tab=""):
    return visitor.get(f"/recordings/{Recording.objects.get().pk}/{tab}").text


def forget_the_protocol():
    """Make the scoring like one from before there were protocols."""
    row = Recording.objects.get().scoring
    stored = studies.arrays_of(row)
    provenance = replace(stored.provenance, protocol="", rules={})
    del row.request["protocol_snapshot"]
    row.provenance = provenance.to_json()
    row.file.save("", ContentFile(replace(stored, provenance=provenance).to_bytes()))


def add_bedtime(rest, patient, time):
    diary = rest.post("/api/v1/diaries/", {"patient": patient.pk}).json()["id"]
    event = {"id": str(uuid4()), "type": "bed", "time": time}
    assert rest.post(f"/api/v1/diaries/{diary}/events/", event).status_code == 201


def test_an_upload_takes_the_default_as_it_stood_when_it_was_queued(rest, ours, upload, run_jobs):
    rest.put(f"{PROTOCOLS}default/", {"protocol": "Ours"})
    id = upload(units="actiwatch").json()["id"]
    rest.put(f"{PROTOCOLS}default/", {"protocol": "standard"})
    assert rest.delete(ours).status_code == 204
    run_jobs()
    study = rest.get(f"/api/v1/recordings/{id}/nights/").json()
    how = study["scoring"]
    assert (how["protocol"], how["sleep_engine"], how["protocol_changed"]) == (
        "Ours",
        "sadeh",
        False,
    )
    assert {night["start_source"] for night in study["nights"]} == {"auto"}


def test_an_upload_may_name_a_protocol_and_override_its_rules(upload, run_jobs):
    upload(protocol="children", rules=json.dumps({"naps": "none"}))
    run_jobs()
    how = Recording.objects.get().scoring.provenance
    assert (how["protocol"], how["protocol_changed"]) == ("children", True)
    assert (how["rules"]["naps"], how["rules"]["onset_minutes"]) == ("none", 3)


def test_an_unknown_protocol_or_rule_is_refused_with_the_choices(rest, url, ours, upload):
    for refusal in (
        upload(b"another", protocol="x"),
        rest.post(f"{url}scorings/", {"protocol": "x"}),
    ):
        assert refusal.status_code == 400
        assert refusal.json()["fields"]["protocol"][0].endswith("children, vendor, Ours.")
    refusal = rest.post(f"{url}scorings/", {"rules": {"naps": "x"}}, format="json")
    assert refusal.status_code == 400 and "all, confirmed, none" in refusal.json()["error"]
    assert Recording.objects.get().status == "scored"


def test_a_study_keeps_its_copy_until_the_protocol_is_named_again(rest, url, ours, again, visitor):
    again(protocol="Ours")
    assert "since changed or deleted" not in page_of(visitor, "scorings/")
    before = rest.get(f"{url}nights/").json()
    rest.patch(ours, {"sleep_engine": "cole-kripke", "rules": {}}, format="json")
    assert rest.get(f"{url}nights/").json() == before
    assert "since changed or deleted" in page_of(visitor, "scorings/")
    assert again()["sleep_engine"] == "sadeh"
    assert again(protocol="Ours")["sleep_engine"] == "cole-kripke"


def test_overrides_carry_over_until_they_are_taken_back(url, again):
    first = again(protocol="agreement", rules={"naps": "none"}, sleep_engine="sadeh")
    kept = again(keep_engines=True)
    assert (kept["request"], kept["rules"]) == (first["request"], first["rules"])
    plain = again()
    assert (plain["protocol"], plain["rules"]["naps"]) == ("agreement", "none")
    assert plain["sleep_engine"] == "oakley"
    own = again(rules={})
    assert (own["rules"]["naps"], own["protocol_changed"]) == ("confirmed", False)


def test_a_scorings_request_can_be_sent_again(url, again):
    first = again(protocol="children", rules={"naps": "all"}, sleep_engine="sadeh")
    assert again(**first["request"])["request"] == first["request"]


def test_the_answer_to_a_question_keeps_what_the_upload_asked(upload, run_jobs, again):
    rows = "".join(f"04/03/2024 10:{minute:02};{minute}\n" for minute in range(30))
    chosen = {"protocol": "children", "rules": '{"naps": "none"}', "sleep_engine": "sadeh"}
    upload(f"t;activity\n{rows}".encode(), **chosen)
    run_jobs()
    assert Recording.objects.get().job.detail["option"] == "date_order"
    how = again(date_order="dmy", keep_engines=True)
    assert (how["protocol"], how["rules"]["naps"]) == ("children", "none")
    assert how["sleep_engine"] == "sadeh"


def test_a_new_diary_is_offered_only_where_the_protocol_uses_it(rest, url, patient, again, visitor):
    again(protocol="movement")
    add_bedtime(rest, patient, "2025-06-02T22:40")
    assert NEW_DIARY not in page_of(visitor)
    again(protocol="standard")
    assert NEW_DIARY not in page_of(visitor)
    add_bedtime(rest, patient, "2025-06-03T22:40")
    assert NEW_DIARY in page_of(visitor)


def test_a_scoring_with_no_protocol_offers_the_default_and_keeps_its_corrections(
    rest, url, again, visitor
):
    assert NEW_RULES not in page_of(visitor)
    forget_the_protocol()
    rest.put(f"{PROTOCOLS}default/", {"protocol": "agreement"})
    span = {"start": "2025-06-03T02:00", "end": "2025-06-03T03:00"}
    rest.post(f"{url}corrections/", {"kind": "force_wake", **span})
    assert NEW_RULES in page_of(visitor)
    assert "scored before Sleepweb had protocols" in page_of(visitor, "report/")
    assert again(keep_engines=True)["protocol"] == "agreement"
    assert rest.get(f"{url}nights/").json()["nights"][0]["waso_minutes"] >= 60
    assert NEW_RULES not in page_of(visitor)


def test_a_signed_study_is_not_offered_the_new_rules(rest, url, visitor):
    forget_the_protocol()
    seen = rest.get(f"{url}report/").json()["fingerprint"]
    signed = rest.post(f"{url}report/sign/", {"fingerprint": seen, "interpretation": "Regular."})
    assert signed.status_code == 201
    assert NEW_RULES not in page_of(visitor)
