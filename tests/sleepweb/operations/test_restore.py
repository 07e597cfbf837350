"""`sleepweb backup` and `sleepweb restore`, between real installations."""

import json
from zipfile import ZipFile

import pytest

from harness.installation import Installation
from harness.servers import PostgreSQL

PRELUDE = """
import json
from sleepweb.clinic.models import Clinic, Patient, User
from tests.sleepweb.operations import scenario
"""
FILL = """
from sleepweb.jobs.models import Job
from sleepweb.clinic.actors import Actor
from sleepweb.protocols.editing import create_protocol, set_default
from sleepweb.training.models import TrainedModel
clinic = Clinic.objects.create(name="Clínica", timezone="Europe/London")
user = User.objects.create(username="doctor", role="clinician", clinic=clinic)
create_protocol(Actor(user), {"name": "Insónia", "rules": {"least_valid_nights": 7}})
set_default(Actor(user), "Insónia")
scenario.add_patient(user, "Quillfeather")
TrainedModel.objects.create(clinic=clinic, engine="bed", created_by=user, content=bytes(range(256)))
Patient.objects.create(clinic=clinic, identifier="the newest, since erased").delete()
answers = scenario.what_users_get(user)
print(json.dumps({"answers": answers, "rows": scenario.every_row()}))
"""
# It changes nothing, so that a restored site can be backed up in turn.
LOOK = """
from django.db import transaction
from sleepweb.api.models import PendingChange
with transaction.atomic():
    found = {"rows": scenario.every_row()}
    found["answers"] = scenario.what_users_get(User.objects.get())
    found["next id"] = Patient.objects.create(clinic=Clinic.objects.get(), identifier="new").pk
    notes = PendingChange.objects.filter(kind="patient", object_id=found["next id"])
    found["announced"] = notes.count()
    transaction.set_rollback(True)
print(json.dumps(found))
"""


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    site = Installation(tmp_path_factory.mktemp("original"))
    site.state = json.loads(site.python(PRELUDE + FILL))
    site.backup = site.directory / "backup.zip"
    site.output("backup", site.backup)
    return site


@pytest.fixture(scope="module")
def postgresql():
    with PostgreSQL() as server:
        yield server


def assert_same(site, original):
    found, expected = json.loads(site.python(PRELUDE + LOOK)), original.state
    trail = found["rows"]["clinic.auditentry"]
    assert trail[-1]["action"] == "restored"
    del trail[len(expected["rows"]["clinic.auditentry"]) :]
    assert found["rows"] == expected["rows"]
    assert found["answers"] == expected["answers"]
    assert any(name.endswith("report.pdf") for name in found["answers"])
    assert found["next id"] > 2, "The erased patient's number was given out again."
    assert found["announced"] == 1


def test_everything_goes_from_sqlite_to_postgresql_and_back(original, postgresql, tmp_path):
    hospital = Installation(tmp_path / "hospital", DATABASE_URL=postgresql.new_database())
    assert "1 patient, 2 recordings" in hospital.output("restore", original.backup)
    assert_same(hospital, original)

    piped = hospital.run("backup", "-", text=False, check=True).stdout
    laptop = Installation(tmp_path / "laptop")
    laptop.python("")  # It has been started once.
    laptop.run("restore", "-", input=piped, text=False, check=True)
    assert_same(laptop, original)


def test_an_older_backup_is_brought_up_to_date(original, postgresql, tmp_path):
    older = Installation(tmp_path / "older")
    older.output("restore", original.backup)
    older.python(
        "from django.core.management import call_command as c; c('migrate', 'axes', '0005')"
    )
    older.output("backup", "old.zip")
    with ZipFile(older.directory / "old.zip") as archive:
        assert "tables/axes.accessfailurelog.jsonl" not in archive.namelist()

    newer = Installation(tmp_path / "newer", DATABASE_URL=postgresql.new_database())
    newer.python("")
    newer.output("restore", older.directory / "old.zip")
    assert_same(newer, original)


def rewritten(source, target, change):
    with ZipFile(source) as old, ZipFile(target, "w") as new:
        members = {name: old.read(name) for name in old.namelist()}
        manifest = json.loads(members["manifest.json"])
        change(manifest, members)
        for name, content in (members | {"manifest.json": json.dumps(manifest)}).items():
            new.writestr(name, content)
    return target.read_bytes()


def test_a_bad_backup_is_refused_whole_and_a_good_one_still_loads(original, tmp_path):
    def variant(change):
        return rewritten(original.backup, tmp_path / "bad.zip", change)

    whole = variant(lambda *_: None)
    bad = [
        ("cut short", whole[: len(whole) // 2]),
        ("damaged", whole.replace(b"%PDF-", b"%PDF_")),
        ("cannot read", variant(lambda manifest, _: manifest.update(version=2))),
        ("cannot read", variant(lambda m, _: m["migrations"].append(["clinic", "9999_later"]))),
        ("should have", variant(lambda _, m: m.update({"tables/clinic.token.jsonl": b""}))),
    ]
    site = Installation(tmp_path / "site", SLEEPWEB_SECRET_KEY="another key")
    for cause, content in bad:
        (tmp_path / "bad.zip").write_bytes(content)
        refused = site.run("restore", tmp_path / "bad.zip")
        assert refused.returncode == 1 and cause in refused.stderr
        assert refused.stderr.count("\n") == 1 and site.stored_files() == []
    assert "diary links will not open" in site.run("restore", original.backup, check=True).stderr


def test_a_site_in_use_is_not_overwritten(original):
    refused = original.run("restore", original.backup)
    assert refused.returncode == 1 and "in use" in refused.stderr


def test_a_folder_that_holds_no_site_is_not_backed_up(tmp_path):
    refused = Installation(tmp_path).run("backup", "a.zip")
    assert refused.returncode == 1 and "no site here" in refused.stderr
    assert not (tmp_path / "a.zip").exists()
