"""A real worker, on the embedded broker."""

import json
import os
import subprocess
import sys
from pathlib import Path

SCENARIO = """
import json, time
from sleepweb.cli import setup_django
setup_django()
from sleepweb.jobs import broker, supervisor
from sleepweb.jobs.models import Job
from sleepweb.jobs.queue import enqueue
from sleepweb.operations.housekeeping import tidy

broker.prepare()
training = enqueue("test/hang", {}, queue="training")
for name in ("crash", "hang"):
    enqueue(f"test/{name}", {})
Job.objects.create(handler="test/succeed")  # Its message is never sent.
with supervisor.supervising(["scoring", "training"], tidy):
    while Job.objects.filter(queue="scoring", state__in=["queued", "running"]).exists():
        time.sleep(0.2)
    training.refresh_from_db()
jobs = Job.objects.order_by("pk").values("state", "attempts", "error")
print(json.dumps([training.state, *jobs]))
"""


def test_bad_jobs_fail_alone_and_training_holds_up_nothing(tmp_path):
    env = {k: v for k, v in os.environ.items() if k not in ("DATABASE_URL", "REDIS_URL")}
    env |= {
        "DJANGO_SETTINGS_MODULE": "tests.sleepweb.jobs.settings",
        "SLEEPWEB_DATA_DIR": str(tmp_path),
        "SLEEPWEB_JOB_ATTEMPTS": "1",
        "SLEEPWEB_SCORING_LIMIT_SECONDS": "2",
    }
    output = subprocess.check_output(
        [sys.executable, "-c", SCENARIO], cwd=Path(__file__).parents[3], env=env, timeout=240
    )
    training_meanwhile, training, crash, hang, unsent = json.loads(output)
    assert crash["state"] == "failed" and "crashed" in crash["error"]
    assert hang["state"] == "failed" and "limit of 2 seconds" in hang["error"]
    assert unsent["state"] == "done"
    assert training_meanwhile in ("queued", "running")
    assert (training["state"], training["attempts"]) == ("queued", 0)
