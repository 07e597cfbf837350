"""What users stored with a release opens whole, in place or from a backup, on either database.

Each folder `v*` holds a simulated site that `keep_site.py` made with that release.
"""

import json
import lzma
from pathlib import Path
from zipfile import ZipFile

import psycopg
import pytest

from harness.installation import Installation
from harness.servers import PostgreSQL
from tests.release.answers import Visitor, assert_nothing_lost, find_losses
from tests.release.furnish import wait_until_done

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("v*/site.json"))
# The kept session was last used on the day of its release.
NEVER_IDLE = {"SLEEPWEB_IDLE_MINUTES": "1e9"}


def unpack(release, name):
    return lzma.decompress((release / f"{name}.xz").read_bytes())


@pytest.fixture(params=["sqlite", "postgresql"])
def site(request, tmp_path):
    """Empty, and not started."""
    if request.param == "sqlite":
        with Installation(tmp_path, **NEVER_IDLE) as site:
            yield site
        return
    with (
        PostgreSQL() as server,
        Installation(tmp_path, DATABASE_URL=server.new_database(), **NEVER_IDLE) as site,
    ):
        yield site


def put_in_place(release, site):
    """Lay out the data directory and the database as the release left them."""
    with ZipFile(release / "backup.zip") as backup:
        names = [name for name in backup.namelist() if name.startswith(("files/", "secret-key"))]
        backup.extractall(site.data_dir, names)
    (site.data_dir / "broker.sqlite3").write_bytes(unpack(release, "broker.sqlite3"))
    if url := site.env.get("DATABASE_URL"):
        with psycopg.connect(url) as database:
            database.execute(unpack(release, "postgresql.sql"))
    else:
        (site.data_dir / "sleepweb.sqlite3").write_bytes(unpack(release, "sleepweb.sqlite3"))


class Checks:
    def __init__(self, release, site):
        self.site = site
        self.facts = json.loads((release / "site.json").read_text())
        self.released = json.loads(unpack(release, "answers.json"))
        self.rest = Visitor(site, self.facts["token"])

    def _compare(self, visitor, released):
        assert released
        assert_nothing_lost(
            loss
            for path, answer in released.items()
            for loss in find_losses(answer, visitor.answer(path), path)
        )

    def _status(self, id):
        report = self.rest.get(f"recordings/{id}/report/")
        listed = {row["recording"]: row["status"] for row in self.rest.get("reports/")["results"]}
        assert listed[id] == report["status"]
        return report["status"], report["signed_versions"], report["changed_since_signing"]

    def figures_and_files_are_the_same(self):
        self._compare(self.rest, self.released["clinician"])

    def audit_trail_is_the_same(self):
        self._compare(Visitor(self.site, self.facts["admin_token"]), self.released["admin"])

    def diary_link_opens(self):
        secret = self.facts["diary_link"].partition("#")[2]
        self._compare(Visitor(self.site, secret), self.released["phone"])

    def session_is_logged_in(self):
        assert "SIM-1" in Visitor(self.site, cookies=self.facts["cookies"]).page("/")

    def password_opens_the_pages(self):
        browser = Visitor(self.site)
        browser.submit("/login/", **self.facts["login"])
        tabs = ("", "scorings/", "history/", "report/", "diary/", "rhythm/", "evidence/", "labels/")
        for tab in tabs:
            assert "SIM-1" in browser.page(f"/recordings/{self.facts['signed']}/{tab}")
        for model in self.rest.get("models/")["results"]:
            assert model["label"].capitalize() in browser.page(f"/models/{model['id']}/")
        notice = "The diary has changed since this scoring"
        assert notice not in browser.page(f"/recordings/{self.facts['diary_taken_in']}/")
        assert notice in browser.page(f"/recordings/{self.facts['diary_changed']}/")

    def reports_stay_signed(self):
        """Saving a patient makes the site check each of their signed reports again."""
        patient = self.rest.get(f"recordings/{self.facts['signed']}/")["patient"]
        path = f"patients/{patient}/"
        name = self.rest.get(path)["name"]
        self.rest.patch(path, name="Renamed")
        assert self._status(self.facts["signed"])[0] != "signed"
        self.rest.patch(path, name=name)
        assert self._status(self.facts["signed"]) == ("signed", 1, [])
        assert self._status(self.facts["amended"]) == ("signed", 2, [])

    def queued_jobs_run(self):
        queued = self.facts["queued"]
        self.site.start("worker")
        for id in queued["recordings"]:
            assert wait_until_done(self.rest, f"recordings/{id}/")["error"] in ("", None)
        assert wait_until_done(self.rest, f"models/{queued['model']}/")["error"] in ("", None)
        self._compare(self.rest, self.released["after_queued_jobs"])

    def stored_models_score_as_before(self):
        assert len(self.facts["scored_with_model"]) >= 3
        for engine, scored in self.facts["scored_with_model"].items():
            under = f"recordings/{scored['recording']}/"
            earlier = self.rest.get(f"{under}scorings/")["count"]
            self.rest.post(f"{under}scorings/", **scored["request"])
            assert wait_until_done(self.rest, under)["status"] == "scored", engine
            assert self.rest.get(f"{under}scorings/")["count"] == earlier + 1
            epochs = self.released["clinician"][f"{under}epochs.csv"]
            assert {"0", "1"} <= set(epochs["asleep"])
            verdicts = {name: epochs[name] for name in ("time", "rest", "asleep")}
            self._compare(self.rest, {f"{under}epochs.csv": verdicts})

    def work_goes_on(self):
        """A stored undo is redone, the feed announces it, and the report is amended."""
        id = self.facts["signed"]
        under = f"recordings/{id}/"
        signed = self.rest.get(f"{under}nights/")["nights"]
        self.rest.post(f"{under}corrections/", kind="redo")
        assert self.rest.get(f"{under}nights/")["nights"] != signed
        changes = self.rest.get(f"changes/?cursor={self.facts['cursor']}")["results"]
        assert ("recording", id) in {(change["type"], change["id"]) for change in changes}
        seen = self.rest.patch(f"{under}report/", amendment_reason="A night left out.")
        self.rest.post(f"{under}report/sign/", fingerprint=seen["fingerprint"])
        assert self._status(id) == ("signed", 2, [])
        first = f"{under}report/versions/1/report.pdf"
        self._compare(self.rest, {first: self.released["clinician"][first]})


@pytest.mark.parametrize("way", ["in_place", "restored"])
@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_a_released_site_opens_whole(release, way, site, subtests):
    if way == "in_place":
        put_in_place(release, site)
    else:
        site.output("restore", release / "backup.zip")
    site.serve("--no-worker")
    checks = Checks(release, site)
    # Starting a site is slow, so one serves every check. Those that change it come last.
    for check in (
        checks.figures_and_files_are_the_same,
        checks.audit_trail_is_the_same,
        checks.diary_link_opens,
        *([checks.session_is_logged_in] if way == "in_place" else []),  # A backup has no sessions.
        checks.password_opens_the_pages,
        checks.reports_stay_signed,
        checks.queued_jobs_run,
        checks.stored_models_score_as_before,
        checks.work_goes_on,
    ):
        with subtests.test(check.__name__):
            check()


def test_the_first_release_is_kept():
    assert RELEASES[0].name == "v1"
