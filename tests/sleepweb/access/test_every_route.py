"""Every route and method, as everyone who might call it. A new route is covered by default."""

import io
import json
import re
import shutil
import zipfile
from dataclasses import dataclass, field
from datetime import timedelta

import pytest
from django.conf import settings
from django.db import connection, transaction
from django.db.models import Max
from django.test import override_settings
from jsonschema import Draft4Validator
from rest_framework.test import APIClient

from sleepweb.api.models import PendingChange
from sleepweb.clinic.models import AuditEntry, Clinic, Token, User
from tests import world
from tests.sleepweb.access import rules

pytestmark = pytest.mark.django_db

SAFE = ("GET", "HEAD", "OPTIONS")
METHODS = (*SAFE, "POST", "PUT", "PATCH", "DELETE")
ROLES = ("admin", "clinician", "technologist", "service")
ROUTES = list(world.routes())
LINK_ROUTES = [route for route in ROUTES if route.startswith(rules.FOR_THE_DIARY_LINK)]
STAFF_ROUTES = [route for route in ROUTES if route not in {*rules.PUBLIC, *LINK_ROUTES}]
BOOKKEEPING = ("django_session", "clinic_auditentry", "api_change", "api_pendingchange")


@dataclass
class Outcome:
    call: str
    status: int
    location: str
    response: object = field(repr=False)
    content: bytes = field(repr=False)
    shows_patient: bool
    tables_written: set[str]
    patients_changed: set[int]
    audited: list[AuditEntry]

    @property
    def sent_to_login(self):
        return self.status == 401 or self.location.startswith("/login/")

    @property
    def harmless(self):
        return not self.shows_patient and not self.tables_written

    def audits(self, patient):
        listed = f"#{patient} "
        return [e for e in self.audited if e.patient_id == patient or listed in e.detail]


class Walk:
    """Makes calls on one furnished clinic, and undoes each."""

    def __init__(self, spare_files):
        ours, theirs = (Clinic.objects.create(name=name, timezone="UTC") for name in "AB")
        users = {role: User.objects.create(username=role, role=role, clinic=ours) for role in ROLES}
        # These two hold every role, so that no role's refusal hides a missing check.
        for name, clinic in (("outsider", theirs), ("reader", ours)):
            users[name] = User.objects.create(
                username=name, role="clinician", also_admin=True, clinic=clinic
            )
        self.ids = world.furnish(users["clinician"])
        self.forms, self.sessions = {}, {}
        self.secrets = {"diary link": self.ids["link_secret"]}
        for name, user in users.items():
            self.secrets[name] = Token.issue(user, read_only=name == "reader")[1]
            self.client = APIClient()
            self.client.force_login(user)
            self.client.get("/session/")
            self.sessions[name] = self.client.session.session_key
        Token.objects.update(last_used_at="2999-01-01T00:00Z")  # So that using one writes nothing.
        other = world.ok(self._rest("outsider", "patients/", identifier="other"))
        link = world.ok(self._rest("outsider", "diaries/", patient=other["id"]))["link"]
        self.secrets["another diary's link"] = link.partition("#")[2]
        described = APIClient().get(f"{world.API}schema/").content
        self.schema = json.loads(described, object_hook=_with_nulls)
        self.spare_files = shutil.copytree(settings.MEDIA_ROOT, spare_files / "files")

    def _rest(self, who, path, **body):
        header = {"Authorization": f"Bearer {self.secrets[who]}"}
        return APIClient().post(world.API + path, body, headers=header)

    def call(self, method, route, session=None, token=None):
        client, path = self.client, world.path_of(route, self.ids)
        client.cookies.clear()
        client.cookies.load({"sessionid": self.sessions[session]} if session else {})
        headers = {"Authorization": f"Bearer {self.secrets[token]}"} if token else {}
        arguments = self._arguments(method, route, path)
        written = set()

        def note_writes(execute, sql, *more):
            written.update(re.findall(r'^(?:INSERT.*? INTO|UPDATE|DELETE FROM) "(\w+)"', sql))
            return execute(sql, *more)

        with transaction.atomic():
            PendingChange.objects.all().delete()
            last = AuditEntry.objects.aggregate(last=Max("pk"))["last"]
            with connection.execute_wrapper(note_writes):
                response = getattr(client, method.lower())(path, headers=headers, **arguments)
                content = _readable(response)
            changed = set(PendingChange.objects.values_list("patient_id", flat=True)) - {None}
            audited = list(AuditEntry.objects.filter(pk__gt=last))
            transaction.set_rollback(True)
        if written - set(BOOKKEEPING):
            shutil.copytree(self.spare_files, settings.MEDIA_ROOT, dirs_exist_ok=True)
        return Outcome(
            f"{method} {path}, session {session}, token {token}: {content[:200]}",
            response.status_code,
            response.get("Location", ""),
            response,
            content,
            any(secret.encode() in content for secret in (world.MARK, self.ids["link_secret"])),
            written - set(BOOKKEEPING),
            changed,
            audited,
        )

    def _arguments(self, method, route, path):
        if method in SAFE:
            return {"data": rules.query_for(route, self.ids)} if method != "OPTIONS" else {}
        body = rules.body_for(method, route, self.ids)
        if "/api/" in route:
            return {"data": body, "format": "multipart" if "file" in body else "json"}
        return {"data": self._form(path) | body}

    def _form(self, path):
        if path not in self.forms:
            client = APIClient()
            client.cookies.load({"sessionid": self.sessions["reader"]})
            with transaction.atomic():
                html = _readable(client.get(path)).decode(errors="replace")
                transaction.set_rollback(True)
            self.forms[path] = rules.FormValues(html).values
        return self.forms[path]


def _readable(response):
    content = b"".join(response) if response.streaming else response.content
    if content.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        return b"".join(archive.read(name) for name in archive.namelist())
    return content


@pytest.fixture(autouse=True)
def _storage(monkeypatch):
    """In place of a directory for each test. Every view gets its own entry, too."""
    monkeypatch.setattr("sleepweb.clinic.audit.SAME_LOOK", timedelta(0))


@pytest.fixture(scope="module")
def walk(django_db_setup, django_db_blocker, tmp_path_factory):
    files = override_settings(MEDIA_ROOT=tmp_path_factory.mktemp("files"), IDLE_SECONDS=10**9)
    with django_db_blocker.unblock(), files, transaction.atomic():
        yield Walk(tmp_path_factory.mktemp("spare"))
        transaction.set_rollback(True)


def test_the_rules_name_only_routes_that_exist():
    assert set(ROUTES) >= rules.PUBLIC and LINK_ROUTES
    calls = [f"{method} {route}" for method in METHODS for route in ROUTES]
    assert [p for p in rules.ROLES if not any(re.fullmatch(p, call) for call in calls)] == []


@pytest.mark.parametrize("route", sorted(rules.PUBLIC))
def test_a_public_route_tells_a_stranger_nothing(walk, route):
    for method in METHODS:
        outcome = walk.call(method, route)
        assert outcome.status < 500 and outcome.harmless, outcome


@pytest.mark.parametrize("route", STAFF_ROUTES)
def test_a_stranger_and_a_diary_link_are_sent_to_the_login(walk, route):
    for method in METHODS:
        for token in (None, "diary link"):
            outcome = walk.call(method, route, token=token)
            assert outcome.sent_to_login and outcome.harmless, outcome


@pytest.mark.parametrize("route", LINK_ROUTES)
def test_a_diary_opens_to_its_own_link_alone(walk, route):
    others = [{}, {"session": "reader"}, {"token": "clinician"}, {"token": "another diary's link"}]
    for method in METHODS:
        for caller in others:
            outcome = walk.call(method, route, **caller)
            assert outcome.status == 404 and outcome.harmless, outcome
    own = [walk.call(method, route, token="diary link") for method in ("GET", "POST")]
    assert any(outcome.status < 300 for outcome in own), own
    assert not any(world.PATIENT["name"].encode() in outcome.content for outcome in own)


@pytest.mark.parametrize("route", STAFF_ROUTES)
def test_another_clinic_finds_nothing(walk, route):
    ours = walk.ids["patients"]
    for method in METHODS:
        outcome = walk.call(method, route, **_as("outsider", route))
        assert outcome.status < 500 and not outcome.shows_patient, outcome
        assert ours not in outcome.patients_changed and not outcome.audits(ours), outcome
        if "<" in route and method != "OPTIONS":
            assert outcome.status in (404, 405) and outcome.harmless, outcome


@pytest.mark.parametrize("route", [route for route in STAFF_ROUTES if "<int:" in route])
def test_an_id_too_large_for_the_database_is_not_found(walk, route):
    beyond = re.sub(r"<int:\w+>(?!.*<int:)", "9" * 30, route)
    caller = _as("reader", route)
    assert walk.call("GET", beyond, **caller).status in (404, 405)


@pytest.mark.parametrize("route", STAFF_ROUTES)
def test_a_read_only_token_changes_nothing_and_opens_no_page(walk, route):
    for method in METHODS:
        outcome = walk.call(method, route, token="reader")
        assert not outcome.tables_written, outcome
        if not route.startswith(world.API):
            assert outcome.sent_to_login and outcome.harmless, outcome
        elif method not in SAFE:
            assert outcome.status == 403, outcome
        else:
            assert outcome.status < 500, outcome
            assert walk.ids["link_secret"].encode() not in outcome.content, outcome


@pytest.mark.parametrize("route", STAFF_ROUTES)
def test_each_role_does_its_own_work_and_is_audited(walk, route):
    worked = False
    for method in (method for method in METHODS if method != "HEAD"):
        for role in ROLES:
            caller = _as(role, route) if role in ("service", "admin") else {"session": role}
            outcome = walk.call(method, route, **caller)
            if role == "service" and not route.startswith(world.API):
                assert outcome.sent_to_login and outcome.harmless, outcome
            elif role not in (rules.roles_for(method, route) or ROLES):
                assert outcome.status in (403, 405) and outcome.harmless, outcome
            elif outcome.status != 405 and method != "OPTIONS":
                worked = True
                _check_success(outcome, method, route)
                _check_schema(walk, outcome, method, route)
                _check_audit(walk, outcome, method, route, role, by_token="token" in caller)
    assert worked


def _as(who, route):
    return {"token" if route.startswith(world.API) else "session": who}


def _check_success(outcome, method, route):
    """Refusals elsewhere in the walk mean something only if the same call can succeed."""
    if method != "GET" and re.fullmatch(rules.NO_PATIENT, route):
        assert outcome.status < 500 and outcome.status not in (401, 403, 404), outcome
    else:
        done = method == "GET" or outcome.tables_written
        assert outcome.status < 400 and done, f"Add a query or body to rules.py: {outcome}"


def _check_schema(walk, outcome, method, route):
    """Schemathesis seldom guesses its way to a signature or an import, so they are checked here."""
    if route.startswith(world.API):
        path = re.sub(r"<\w+:(\w+)>", r"{\1}", route).replace("{pk}", "{id}")
        answers = walk.schema["paths"][path][method.lower()]["responses"]
        assert str(outcome.status) in answers, outcome
        if outcome.status != 204:
            media_type = outcome.response["Content-Type"].partition(";")[0]
            described = answers[str(outcome.status)]["content"][media_type]["schema"]
            if media_type.endswith("json"):
                whole = described | {"components": walk.schema["components"]}
                Draft4Validator(whole).validate(json.loads(outcome.content))


def _with_nulls(schema):
    """OpenAPI's `nullable`, in the words of JSON Schema."""
    nullable = schema.get("nullable") is True
    return {"anyOf": [schema, {"type": "null"}]} if nullable else schema


def _check_audit(walk, outcome, method, route, role, by_token):
    about_one = re.search(r"/(patients|recordings|diaries)/<", route)
    shown = {walk.ids["patients"]} if outcome.shows_patient or about_one else set()
    for patient in shown | outcome.patients_changed:
        entries = outcome.audits(patient)
        if method != "GET" and patient in outcome.patients_changed:
            entries = [entry for entry in entries if entry.action not in ("viewed", "listed")]
        elif re.search(rules.EXPORTS, route):
            entries = [entry for entry in entries if entry.action == "exported"]
        assert entries, f"Not in the audit trail: {outcome}"
    for entry in outcome.audited:
        assert (entry.username, entry.via.startswith("token")) == (role, by_token), outcome
        assert world.MARK not in entry.detail, outcome
