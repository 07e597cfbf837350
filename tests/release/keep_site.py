"""Keep a simulated site as a release stores it, with the answers that the release gives.

    python -m tests.release.keep_site CHECKOUT tests/release/v2

CHECKOUT holds the released code. The tests find every folder `v*` by themselves. Never make a
folder again once its release is out: it stands for what users have.
"""

import json
import lzma
import re
import sqlite3
import subprocess
import tempfile
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import urlencode
from zipfile import ZipFile

import psycopg

from harness.installation import Installation
from harness.servers import PostgreSQL, find_program
from tests.release.answers import Visitor
from tests.release.arguments import read_arguments
from tests.release.furnish import Furnisher, wait_until_done

# The session and the diary's link must hold on whatever day the tests run.
NEVER = "2999-01-01 00:00:00"


def list_paths(rest):
    """Every call that reads something stored."""

    def listed(path):
        return rest.get(path)["results"]

    patients = [patient["id"] for patient in listed("patients/")]
    yield from ("patients/", "recordings/", "reports/", "diaries/", "models/")
    yield "nights.csv?" + urlencode({"patient": patients}, doseq=True)
    for recording in listed("recordings/"):
        under = f"recordings/{recording['id']}/"
        yield from (under + end for end in ("", "file/", "scorings/", "corrections/"))
        for end in ("labels/", "sensors/"):
            if rest.call("GET", under + end, expect=[200, 404]).ok:
                yield under + end
        if not (scorings := listed(under + "scorings/")):
            continue
        yield from (f"{under}nights/?scoring={scoring['id']}" for scoring in scorings)
        ends = ["nights/", "nights/?corrected=false", "nights.csv", "epochs.csv", "rhythm/"]
        yield from (under + end for end in [*ends, "report/", "report/versions/"])
        if versions := listed(under + "report/versions/"):
            yield from (under + end for end in ("report.pdf", "fhir/", "agreement/", "diary/"))
        for version in versions:
            signed = f"{under}report/versions/{version['version']}/"
            yield from (signed + end for end in ("", "report.pdf", "fhir/"))
    for diary in listed("diaries/"):
        under = f"diaries/{diary['id']}/"
        ends = ["events/", "mornings/", "nights/", "statistics/", "alerts/"]
        yield from (under + end for end in [*ends, "alerts/?dismissed=true"])
        entries = listed(under + "events/?updated_since=2000-01-01T00:00:00Z")
        yield from (f"{under}history/{entry['id']}/" for entry in entries)
    for model in listed("models/"):
        yield f"models/{model['id']}/"
        if model["status"] == "trained":
            yield f"models/{model['id']}/file/"


def collect_answers(site, facts):
    rest, admin = Visitor(site, facts["token"]), Visitor(site, facts["admin_token"])
    audit = "audit/?" + urlencode({"until": datetime.now(UTC).isoformat(), "page_size": 1000})
    answers = {path: rest.answer(path) for path in list_paths(rest)}
    for path, answer in answers.items():
        if path.endswith("/report/"):
            del answer["fingerprint"]  # It covers the wording, which a later version may improve.
    app, secret = facts["diary_link"].split("#")
    return {
        "clinician": answers,
        "admin": {audit: admin.answer(audit)},
        "phone": {f"{app}api/": Visitor(site, secret).answer(f"{app}api/")},
    }


def collect_outcomes(site, facts):
    """What the queued jobs were asked to do, as it shows once they have run."""
    rest, outcomes = Visitor(site, facts["token"]), {}
    for id in facts["queued"]["recordings"]:
        recording = wait_until_done(rest, f"recordings/{id}/")
        assert recording["status"] == "scored", recording
        study = rest.get(f"recordings/{id}/nights/")
        asked = {
            name: study["scoring"][name] for name in ("rest_engine", "sleep_engine", "parameters")
        }
        outcomes[f"recordings/{id}/"] = {n: recording[n] for n in ("status", "start", "end")}
        outcomes[f"recordings/{id}/nights/"] = {"scoring": asked}
    path = f"models/{facts['queued']['model']}/"
    model = wait_until_done(rest, path)
    assert model["status"] == "trained", model
    outcomes[path] = {name: model[name] for name in ("status", "label", "recordings", "parameters")}
    return outcomes


def copy_sqlite(path):
    """The database as one file, with its write-ahead log taken in."""
    copy = path.with_name(f"copy-of-{path.name}")
    with closing(sqlite3.connect(path)) as database:
        database.execute("VACUUM INTO ?", [str(copy)])
    return copy.read_bytes()


def dump_postgresql(checkout, directory, backup, sessions):
    """The release moves the site to PostgreSQL. A backup holds no sessions, so they are copied."""
    with PostgreSQL() as server:
        url = server.new_database()
        with Installation(directory, PYTHONPATH=checkout, DATABASE_URL=url) as site:
            site.output("restore", backup)
        with psycopg.connect(url) as database:
            database.cursor().executemany(
                "INSERT INTO django_session VALUES (%s, %s, %s)", sessions
            )
        command = [find_program("pg_dump"), "--inserts", "--no-owner", "--no-privileges", url]
        dump = subprocess.check_output(command, text=True)
    return re.sub(r"(?m)^\\(un)?restrict .*\n", "", dump).encode()  # Only psql reads these.


def check_backup_holds_the_files(site, backup):
    """The tests take a data directory's files from the backup, so that each is kept once."""
    stored = {
        path.relative_to(site.data_dir).as_posix(): path.read_bytes()
        for path in [*site.stored_files(), site.data_dir / "secret-key"]
    }
    with ZipFile(backup) as archive:
        assert stored == {name: archive.read(name) for name in stored}


def keep_site(checkout, folder, scratch):
    backup, kept = folder / "backup.zip", {}
    with Installation(scratch / "sqlite", PYTHONPATH=checkout) as site:
        site.serve()
        furnisher = Furnisher(site)
        furnisher.furnish()
        site.stop()
        site.serve("--no-worker")
        furnisher.queue_jobs()
        facts = furnisher.facts
        with closing(sqlite3.connect(site.data_dir / "sleepweb.sqlite3")) as database, database:
            database.execute("UPDATE django_session SET expire_date = ?", [NEVER])
            database.execute("UPDATE diary_diary SET link_expires_at = ?", [NEVER])
            sessions = database.execute("SELECT * FROM django_session").fetchall()
        answers = collect_answers(site, facts)
        facts["cursor"] = Visitor(site, facts["token"]).get("changes/")["cursor"]
        site.stop()
        site.output("backup", backup)
        check_backup_holds_the_files(site, backup)
        for name in ("sleepweb.sqlite3", "broker.sqlite3"):
            kept[name] = copy_sqlite(site.data_dir / name)
        site.serve()
        answers["after_queued_jobs"] = collect_outcomes(site, facts)
    kept["postgresql.sql"] = dump_postgresql(checkout, scratch / "postgresql", backup, sessions)
    kept["answers.json"] = json.dumps(answers, indent=1).encode()
    for name, content in kept.items():
        assert not any(str(path).encode() in content for path in (checkout, scratch)), name
        (folder / f"{name}.xz").write_bytes(lzma.compress(content))
    (folder / "site.json").write_text(json.dumps(facts, indent=1) + "\n")


def main():
    args = read_arguments(__doc__, "site.json", "a site")
    args.folder.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        keep_site(str(args.checkout.resolve()), args.folder.resolve(), Path(scratch))


if __name__ == "__main__":
    main()
