"""The tables and columns in backups and exports. tables-1.txt lists the first release's."""

import io
import json
from pathlib import Path
from zipfile import ZipFile

import pytest

from sleepweb.operations import backup, export
from tests.sleepweb.operations.scenario import add_patient

LINES = Path(__file__).with_name("tables-1.txt").read_text().splitlines()
COLUMNS = {table: set(names.split()) for table, names in (line.split(":") for line in LINES)}
EXPORTED = {
    *("clinic.auditentry", "clinic.patient", "diaries.patientdiary", "diary.diary"),
    *("diary.dismissal", "diary.entry", "diary.revision", "jobs.job", "recordings.correction"),
    *("recordings.recording", "recordings.scoring", "reports.report", "reports.signedreport"),
    *("training.recordinglabels", "training.recordingsensors"),
}


@pytest.mark.django_db(transaction=True)
def test_a_backup_has_every_table_and_column_of_version_1():
    manifest = backup.write(io.BytesIO())
    assert (manifest["format"], manifest["version"]) == ("sleepweb-backup", 1)
    for table, names in COLUMNS.items():
        assert names <= set(manifest["tables"][table]["columns"]), table


def test_an_export_has_every_table_column_and_folder_of_version_1(clinician):
    out = io.BytesIO()
    export.write(add_patient(clinician, "Quillfeather"), out, with_audit_trail=True)
    archive = ZipFile(out)
    manifest = json.loads(archive.read("manifest.json"))
    assert (manifest["format"], manifest["version"]) == ("sleepweb-patient", 1)
    for table in EXPORTED:
        row = json.loads(archive.read(f"tables/{table}.json"))[0]
        assert COLUMNS[table] - {"link_nonce", "lease"} <= set(row), table
    folders = {name.split("/")[0] for name in archive.namelist()}
    assert {"recordings", "scorings", "signedreports"} <= folders
