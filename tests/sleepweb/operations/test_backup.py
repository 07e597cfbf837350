"""Making a backup while other things happen. test_restore.py covers the round trip."""

import io
import json
from concurrent.futures import ThreadPoolExecutor
from zipfile import ZipFile

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection

from sleepweb.cli import main
from sleepweb.clinic.models import AuditEntry, Patient
from sleepweb.operations import backup
from sleepweb.recordings.models import Recording

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def upload(patient, clinician, api):
    def send(content):
        file = SimpleUploadedFile("a.csv", content)
        answer = api(clinician).post("/api/v1/recordings/", {"patient": patient.pk, "file": file})
        return Recording.objects.get(pk=answer.json()["id"])

    return send


def before_first(monkeypatch, name, interruption):
    """Have another connection do something just before the backup first calls `name`."""
    original = getattr(backup, name)

    def interrupt():
        interruption()
        connection.close()

    def interrupted(*arguments):
        monkeypatch.setattr(backup, name, original)
        with ThreadPoolExecutor() as pool:
            pool.submit(interrupt).result()
        return original(*arguments)

    monkeypatch.setattr(backup, name, interrupted)


def test_writers_go_on_and_the_backup_shows_one_instant(upload, monkeypatch):
    upload(b"before")
    before_first(monkeypatch, "_add_table", lambda: upload(b"meanwhile"))
    manifest = backup.write(io.BytesIO())
    assert Recording.objects.count() == 2
    counts = [manifest["tables"][name]["rows"] for name in ("recordings.recording", "jobs.job")]
    assert (counts, manifest["files"]) == ([1, 1], 1)


def test_an_erasure_in_mid_backup_starts_it_again(upload, monkeypatch):
    name = upload(b"doomed").file.name

    def erase():
        Patient.objects.get().delete()
        default_storage.delete(name)

    before_first(monkeypatch, "add_file", erase)
    manifest = backup.write(out := io.BytesIO())
    assert manifest["missing_files"] == []
    assert ZipFile(out).read("tables/clinic.patient.jsonl") == b""


def test_a_lost_file_is_reported_and_the_rest_is_saved(upload, tmp_path, capsys):
    lost, kept = upload(b"lost").file.name, upload(b"kept").file.name
    default_storage.delete(lost)
    assert main(["backup", str(tmp_path / "a.zip")]) == 1
    assert lost in capsys.readouterr().err
    with ZipFile(tmp_path / "a.zip") as archive:
        assert archive.read(f"files/{kept}") == b"kept"
        assert json.loads(archive.read("manifest.json"))["missing_files"] == [lost]


def test_a_backup_is_private_audited_and_never_overwritten(patient, tmp_path, capsys):
    path = tmp_path / "a.zip"
    assert main(["backup", str(path)]) == 0
    assert path.stat().st_mode & 0o777 == 0o600
    assert AuditEntry.objects.filter(clinic=patient.clinic, detail__contains="backup").exists()
    first = path.read_bytes()
    assert main(["backup", str(path)]) == 1
    assert "exists" in capsys.readouterr().err and path.read_bytes() == first


def test_a_failed_backup_leaves_no_file(upload, tmp_path, monkeypatch, capsys):
    def fail(*_):
        raise OSError(28, "No space left on device")

    upload(b"content")
    monkeypatch.setattr(backup, "add_file", fail)
    assert main(["backup", str(tmp_path / "a.zip")]) == 1
    assert "No space" in capsys.readouterr().err and list(tmp_path.iterdir()) == []
