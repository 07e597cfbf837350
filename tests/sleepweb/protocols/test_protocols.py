"""Saving, changing and deleting a clinic's protocols. test_every_route.py covers the roles."""

import json

import pytest

from scoring.protocols import PROTOCOLS, RULE_PARAMETERS, Protocol
from sleepweb.clinic.models import AuditEntry
from sleepweb.protocols import lookup, wording
from sleepweb.protocols.models import SavedProtocol

URL = "/api/v1/protocols/"
TEENS = {
    "name": "Teens",
    "sleep_engine": "oakley",
    "parameters": {"oakley": {"threshold": 20.0}},
    "rules": {"naps": "none", "least_valid_nights": 7},
}


@pytest.fixture
def rest(api, clinician):
    return api(clinician)


@pytest.fixture
def teens(rest):
    """The REST address of a saved protocol."""
    return f"{URL}{rest.post(URL, TEENS, format='json').json()['id']}/"


def listed(rest):
    return {row["name"]: row for row in rest.get(URL).json()["results"]}


def test_a_new_clinic_has_the_shipped_ones_and_standard_is_its_default(rest):
    rows = listed(rest)
    assert list(rows) == list(PROTOCOLS)
    assert {row["id"] for row in rows.values()} == {None}
    assert [name for name, row in rows.items() if row["default"]] == ["standard"]
    assert rest.get(f"{URL}default/").json() == {"protocol": "standard"}


def test_a_listed_protocol_can_be_sent_back_as_a_copy(rest):
    children = listed(rest)["children"]
    copy = rest.post(URL, children | {"name": "Ours"}, format="json")
    assert (copy.status_code, copy.json()["rules"]) == (201, children["rules"])


def test_a_change_replaces_only_the_keys_that_it_names_and_is_audited(rest, teens):
    changed = rest.patch(teens, {"rules": {"onset_minutes": "5"}}, format="json").json()
    assert changed == rest.get(teens).json() == listed(rest)["Teens"]
    assert (changed["rules"], changed["parameters"]) == ({"onset_minutes": 5}, TEENS["parameters"])
    assert (changed["revision"], changed["updated_by"]) == (2, "clinician")
    rest.put(f"{URL}default/", {"protocol": "children"})
    assert rest.delete(teens).status_code == 204
    assert rest.get(teens).status_code == rest.delete(teens).status_code == 404
    trail = AuditEntry.objects.filter(action="changed").order_by("pk")
    assert [entry.detail.split()[0] for entry in trail] == ["created", "changed", "made", "deleted"]
    assert '"onset_minutes": 5' in trail[1].detail


@pytest.mark.parametrize(
    ("body", "says"),
    [
        ({"name": "Teens"}, "Your clinic has a protocol called Teens"),
        ({"name": " tEENS "}, "Your clinic has a protocol called Teens"),
        ({"name": "Standard"}, "Sleepweb comes with a protocol called standard"),
        ({"name": " "}, "blank"),
        ({"name": "a" * 61}, "60 characters"),
        ({"name": "a\u202eb"}, "needs a name"),
        ({"rules": {"naps": "some"}}, "naps must be one of all, confirmed, none"),
        ({"rules": {"least_valid_nights": 0}}, "between 1 and 60"),
        ({"rules": {"nap": "all"}}, "no parameter 'nap'"),
        ({"rules": ["naps"]}, "Give an object"),
        ({"naps": "none"}, "A protocol has no 'naps'"),
        ({"sleep_engine": "auto"}, "not a valid choice"),
        ({"parameters": {"oakley": {"threshold": -1}}}, "threshold must lie between"),
    ],
)
def test_an_impossible_protocol_is_refused_with_the_cause(rest, teens, body, says):
    other = rest.post(URL, {"name": "Other"}).json()["id"]
    before = listed(rest)
    for refusal in (
        rest.post(URL, {"name": "New"} | body, format="json"),
        rest.patch(f"{URL}{other}/", body, format="json"),
    ):
        assert refusal.status_code == 400 and says in refusal.json()["error"]
    assert listed(rest) == before


def test_a_change_over_one_that_was_not_seen_is_refused(rest, teens):
    first, second = (rest.patch(teens, {"description": d, "base_revision": 1}) for d in "AB")
    assert (first.status_code, second.status_code, second.json()["code"]) == (200, 409, "stale")
    assert rest.get(teens).json()["description"] == "A"


def test_the_default_follows_a_new_name_and_cannot_be_deleted(rest, teens):
    assert rest.put(f"{URL}default/", {"protocol": "Teens"}).status_code == 200
    assert rest.patch(teens, {"name": "TEENS"}).json()["default"] is True
    assert rest.get(f"{URL}default/").json() == {"protocol": "TEENS"}
    refusal = rest.delete(teens)
    assert (refusal.status_code, refusal.json()["code"]) == (409, "default")
    unknown = rest.put(f"{URL}default/", {"protocol": "Teens"})
    assert unknown.status_code == 400 and "vendor, TEENS." in unknown.json()["error"]


def test_clinics_share_neither_protocols_nor_the_default(rest, teens, api, outsider):
    rest.put(f"{URL}default/", {"protocol": "Teens"})
    theirs = api(outsider)
    assert list(listed(theirs)) == list(PROTOCOLS)
    assert theirs.get(f"{URL}default/").json() == {"protocol": "standard"}
    assert theirs.put(f"{URL}default/", {"protocol": "Teens"}).status_code == 400
    same_name = theirs.post(URL, {"name": "Teens"}).json()["id"]
    assert theirs.patch(f"{URL}{same_name}/", {"name": "Theirs"}).status_code == 200
    assert rest.get(f"{URL}default/").json() == {"protocol": "Teens"}


def test_a_clinics_protocol_outranks_one_of_its_name_that_is_shipped_later(rest, teens, clinic):
    SavedProtocol.objects.update(name="children")
    assert lookup.protocol_named(clinic, "children").rules == TEENS["rules"]
    assert rest.patch(teens, {"description": "Still ours"}).status_code == 200


def test_the_download_is_what_the_command_line_reads(rest, teens):
    file = rest.get(f"{teens}file/")
    assert file["Content-Disposition"] == 'attachment; filename="protocol-teens.json"'
    assert Protocol.from_json(json.loads(file.content)) == Protocol(**TEENS)


def test_the_page_words_each_protocol_and_offers_changes_to_editors_alone(
    teens, browse, clinician, technologist
):
    page = browse(clinician).get("/protocols/").text
    for words in ("Naps are not scored.", "Wake threshold = 20 counts", "needs 7 valid nights"):
        assert words in page
    assert "Make it the default" in page
    assert browse(clinician).get("/protocols/new/?from=gone").status_code == 404
    page = browse(technologist).get("/protocols/").text
    assert "Teens" in page and "Make it the default" not in page and "/protocols/new/" not in page


def test_every_choice_of_a_rule_has_its_words():
    worded = {"inputs": wording.INPUTS, "onset_rule": wording.ONSET_RULES, "naps": wording.NAPS}
    declared = {p.name: set(p.choices) for p in RULE_PARAMETERS if p.choices}
    assert {name: set(words) for name, words in worded.items()} == declared
