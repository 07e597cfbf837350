"""Filling a site with one of everything that users store, through its commands, REST and pages.

Every patient, file and diary entry here is simulated.
"""

import time
from dataclasses import replace
from datetime import datetime, timedelta
from uuid import uuid4

from harness.servers import wait_for
from scoring.formats.simulate import as_table, simulate
from scoring.training.simulate import bed_night, chest_night
from tests.release.answers import Visitor

PASSWORD = "a long password for a simulated site"
ZONE = "Europe/London"
TRAINING = {
    "cardiorespiratory": {"restarts": 1},
    "bed": {"trees": 5, "restarts": 1},
    "autoregressive": {"orders": "2", "windows": "60"},
}
# Day of June 2025 and time. On the night of the 3rd, getting up is missing.
DIARY = [
    ("bed", "02T22:55"),
    ("up", "03T07:05"),
    ("meal", "03T08:00"),
    ("bed", "03T23:05"),
    ("meal", "04T08:00"),
    ("bed", "04T22:50"),
    ("trying", "04T23:00"),
    ("woke", "05T06:55"),
    ("up", "05T07:10"),
    ("bed", "05T23:00"),
    ("up", "06T07:00"),
]
CORRECTIONS = [
    ("trim", {"start": "02T13:00", "end": "07T11:00"}),
    ("move_period", {"at": "03T03:00", "start": "02T22:55", "snapped_to": "diary"}),
    ("move_period", {"at": "04T03:00", "end": "04T07:20"}),
    ("add_period", {"start": "03T14:00", "end": "03T15:00"}),
    ("add_period", {"start": "04T14:00", "end": "04T15:00"}),
    ("delete_period", {"at": "04T14:30"}),
    ("split_period", {"at": "05T03:00", "start": "05T03:00", "end": "05T03:30"}),
    ("merge_periods", {"start": "05T02:00", "end": "05T04:00"}),
    ("split_period", {"at": "06T05:00", "start": "06T05:00", "end": "06T05:30"}),
    ("make_main", {"at": "06T06:00"}),
    ("make_nap", {"at": "06T06:00"}),
    ("force_sleep", {"start": "03T14:10", "end": "03T14:50"}),
    ("force_wake", {"start": "03T02:00", "end": "03T02:30"}),
    ("exclude", {"start": "04T01:00", "end": "04T02:00"}),
    ("restore", {"start": "04T01:00", "end": "04T01:30"}),
    ("work_day", {"at": "07T03:00"}),
    ("free_day", {"at": "04T03:00"}),
    ("note", {"at": "04T04:00", "text": "Café at night"}),
    ("review", {"at": "03T03:00"}),
    ("review", {"at": "05T01:00"}),
    ("unreview", {"at": "05T01:00"}),
    ("force_wake", {"start": "07T01:00", "end": "07T01:20"}),
    ("undo", {}),
    ("redo", {}),
    ("exclude", {"start": "07T02:00", "end": "07T06:00"}),
    ("undo", {}),
]


def _june(day_and_time):
    return f"2025-06-{day_and_time}:00+01:00"


def _edf(night):
    """Rounding the noise away makes the file compress."""
    steps = {"g": 0.05, "mV": 0.125, "a.u.": 0.5}
    channels = {
        label: ((samples / steps[unit]).round() * steps[unit], rate_hz, unit)
        for label, (samples, rate_hz, unit) in night.channels.items()
    }
    return replace(night, channels=channels).edf()


def wait_until_done(rest, path):
    """The recording or model at `path`, once its job has ended."""

    def ended():
        found = rest.get(path)
        if found["status"] in ("queued", "running"):
            time.sleep(0.5)  # Asking more often takes the processor from the worker.
            return None
        return found

    return wait_for(ended, path)


class Furnisher:
    """`facts` gathers the credentials and ids that the tests need."""

    def __init__(self, site):
        self.site = site
        *_, reset, _, token = self._add_user("clinician")
        self.rest, browser = Visitor(site, token), Visitor(site)
        form = browser.call("GET", reset, expect=[302]).headers["Location"]
        browser.submit(form, new_password1=PASSWORD, new_password2=PASSWORD)
        browser.submit("/login/", username="clinician", password=PASSWORD)
        self.facts = {
            "token": token,
            "admin_token": self._add_user("admin")[-1],
            "login": {"username": "clinician", "password": PASSWORD},
            "cookies": browser.cookies,
            "scored_with_model": {},
        }

    def furnish(self):
        """Needs a worker."""
        self.patient = self._add_patient("SIM-1", name="Zoë Simulated", birth_date="1980-02-29")
        self.other_patient = self._add_patient("SIM-2")
        self._keep_diary()
        self._correct_and_sign()
        self._amend()
        self._leave_drafts()
        self._leave_questions()
        self._wrist_to_score_again = self._upload_wrist(self.patient, 1, datetime(2025, 5, 5, 12))
        self._train_on_signals()
        self._train_on_wrist()

    def queue_jobs(self):
        """Needs the worker stopped."""
        file = as_table(simulate(2, start=datetime(2025, 9, 1, 12), seed=7))
        options = {"rest_engine": "tudor-locke", "sleep_engine": "sadeh", "units": "actigraph"}
        upload = self._send(
            self.other_patient, "queued.csv", file, timezone="Asia/Tokyo", **options
        )
        again = self._wrist_to_score_again
        self.rest.post(f"recordings/{again}/scorings/", parameters={"oakley": {"threshold": 80}})
        model = self.rest.post(
            "models/", engine="bed", recordings=self.bed_nights, parameters={"trees": 3}
        )
        self.facts["queued"] = {"recordings": [upload, again], "model": model["id"]}

    def _add_user(self, role):
        return self.site.output("adduser", role, "--role", role, "--token").splitlines()

    def _add_patient(self, identifier, **details):
        return self.rest.post("patients/", identifier=identifier, timezone=ZONE, **details)["id"]

    def _send(self, patient, name, content, **options):
        data, files = {"patient": patient, **options}, {"file": (name, content)}
        return self.rest.call("POST", "recordings/", data=data, files=files).json()["id"]

    def _upload(self, patient, name, content, outcome="scored", **options):
        id = self._send(patient, name, content, **options)
        found = wait_until_done(self.rest, f"recordings/{id}/")
        assert found["status"] == outcome, found
        return id

    def _upload_wrist(self, patient, days, start, **simulated):
        file = as_table(simulate(days, start=start, seed=start.toordinal(), **simulated))
        return self._upload(patient, f"wrist-{start:%m-%d}.csv", file, units="actiwatch")

    def _score_again(self, id, **options):
        self.rest.post(f"recordings/{id}/scorings/", **options)
        found = wait_until_done(self.rest, f"recordings/{id}/")
        assert found["status"] == "scored", found

    def _sign(self, id, **texts):
        seen = self.rest.patch(f"recordings/{id}/report/", **texts)["fingerprint"]
        self.rest.post(f"recordings/{id}/report/sign/", fingerprint=seen)

    def _add_event(self, type, moment):
        path = f"diaries/{self.diary}/events/"
        return path + self.rest.post(path, id=str(uuid4()), type=type, time=moment)["id"] + "/"

    def _keep_diary(self):
        # The alarms left out depend on today's date.
        rules = {"enabled": ["two_bedtimes", "am_pm", "few_meals"], "least_meals": 1}
        diary = self.rest.post("diaries/", patient=self.patient, rules=rules, show_actigraphy=True)
        self.diary, under = diary["id"], f"diaries/{diary['id']}"
        self.facts["diary_link"] = diary["link"].removeprefix("http://localhost")
        events = [self._add_event(type, _june(when)) for type, when in DIARY]
        self.rest.patch(events[1], time=_june("03T07:10"), comment="Snoozed")
        self.rest.call("DELETE", self._add_event("meal", _june("05T12:00")))
        answers = {"latency_minutes": 15, "awakenings": 2, "waso_minutes": 25, "quality": 3}
        for when, day_type in (("03T07:30", "work"), ("05T07:30", "free")):
            form = answers | {"id": str(uuid4()), "time": _june(when), "day_type": day_type}
            self.rest.post(f"{under}/mornings/", **form)
        alerts = self.rest.get(f"{under}/alerts/")["results"]
        assert len(alerts) > 1, alerts
        self.rest.post(f"{under}/alerts/{alerts[-1]['key']}/dismiss/")

    def _correct_and_sign(self):
        id = self._upload_wrist(self.patient, 5, datetime(2025, 6, 2, 12), not_worn=[(76, 79)])
        self._score_again(id, rest_engine="mixture", sleep_engine="cole-kripke")
        self._score_again(id, rest_engine="transitions", sleep_engine="learned")
        self._score_again(id, rest_engine="tudor-locke", sleep_engine="sadeh", as_published=True)
        self._score_again(id, rest_engine="auto", parameters={"oakley": {"threshold": 20}})
        for kind, values in CORRECTIONS:
            times = {name: _june(values[name]) for name in ("start", "end", "at") if name in values}
            path = f"recordings/{id}/corrections/"
            self.rest.post(path, kind=kind, reason=f"To keep a {kind}", **values | times)
        self._sign(id, indication="Insomnia", medication="None", interpretation="Regular sleep.")
        self.facts["signed"] = id

    def _amend(self):
        """The clocks go forward in this recording."""
        id = self._upload_wrist(self.patient, 3, datetime(2025, 3, 28, 12), epoch_seconds=30)
        self._sign(id, interpretation="First reading.")
        span = {"start": "2025-03-30T00:30:00Z", "end": "2025-03-30T01:30:00Z"}
        self.rest.post(f"recordings/{id}/corrections/", kind="force_wake", **span)
        self._sign(id, interpretation="Second reading.", amendment_reason="Awake at the change.")
        self.facts["amended"] = id

    def _leave_drafts(self):
        """One is scored with the diary as it stands, and one's diary has changed since."""
        for name, day in (("diary_taken_in", 10), ("diary_changed", 20)):
            self._add_event("bed", _june(f"{day}T23:00"))
            self._add_event("up", _june(f"{day + 1}T07:00"))
            self.facts[name] = self._upload_wrist(self.patient, 2, datetime(2025, 6, day, 12))
        self._add_event("bed", _june("21T23:00"))
        self._add_event("up", _june("22T07:00"))
        draft = f"recordings/{self.facts['diary_taken_in']}/report/"
        self.rest.patch(draft, interpretation="For the clinician to sign.", ready=True)

    def _leave_questions(self):
        """A file that waits for an answer, and one that is withdrawn."""
        rows = "".join(f"2025-02-01 00:{minute:02}:00,1,2\n" for minute in range(60))
        self._upload(self.other_patient, "unclear.csv", f"time,one,two\n{rows}", "failed")
        id = self._upload_wrist(self.other_patient, 1, datetime(2025, 2, 3, 12))
        self.rest.patch(f"recordings/{id}/", withdrawn=True)

    def _train(self, engine, recordings):
        asked = {"engine": engine, "recordings": recordings, "parameters": TRAINING[engine]}
        model = wait_until_done(self.rest, f"models/{self.rest.post('models/', **asked)['id']}/")
        assert model["status"] == "trained", model
        self.rest.post(f"models/{model['id']}/activate/")
        return model["id"]

    def _score_with(self, engine, id, **request):
        self._score_again(id, **request)
        self.facts["scored_with_model"][engine] = {"recording": id, "request": request}

    def _train_on_signals(self):
        for month, engine, simulate_night in (
            (7, "cardiorespiratory", chest_night),
            (8, "bed", bed_night),
        ):
            ids = []
            for day in range(3):
                night = simulate_night(datetime(2025, month, 1, 23) + timedelta(days=day), 0.4, day)
                ids.append(self._upload(self.other_patient, f"{engine}-{day}.edf", _edf(night)))
                labels = {"file": ("labels.csv", night.labels_csv())}
                self.rest.call("POST", f"recordings/{ids[-1]}/labels/", files=labels)
            self._score_with(engine, ids[0], sleep_engine=engine, model=self._train(engine, ids))
        self.bed_nights = ids
        sensors = f"recordings/{ids[-1]}/sensors/"
        roles = {sensor["name"]: sensor["role"] for sensor in self.rest.get(sensors)["sensors"]}
        self.rest.call("PUT", sensors, json={"roles": roles})
        wait_until_done(self.rest, f"recordings/{ids[-1]}/")

    def _train_on_wrist(self):
        signed = [self.facts["signed"], self.facts["amended"]]
        for id in signed:
            self.rest.post(f"recordings/{id}/labels/", source="signed")
        model = self._train("autoregressive", signed)
        id = self._upload_wrist(self.patient, 2, datetime(2025, 10, 6, 12))
        self._score_with("autoregressive", id, rest_engine="autoregressive", model=model)
