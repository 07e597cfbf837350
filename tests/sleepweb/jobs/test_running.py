from datetime import timedelta

import pytest
from django.utils.timezone import now

from sleepweb.clinic.models import Clinic
from sleepweb.jobs import broker, sweep
from sleepweb.jobs.kinds import HANDLERS, Handler
from sleepweb.jobs.models import Job
from sleepweb.jobs.queue import cancel, enqueue
from sleepweb.jobs.running import JobLost, RunningJob, claim, execute
from tests.sleepweb.jobs import handlers

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def kinds_of_test_job(monkeypatch):
    for run in (handlers.ask, handlers.fail_while_finishing, handlers.succeed):
        monkeypatch.setitem(HANDLERS, f"test/{run.__name__}", Handler(run))


def queued(name):
    return enqueue(f"test/{name}", {})


def test_a_message_is_sent_only_on_commit(monkeypatch, django_capture_on_commit_callbacks):
    sent = []
    monkeypatch.setattr(broker, "send_soon", lambda *message: sent.append(message))
    with django_capture_on_commit_callbacks(execute=True):
        job = queued("succeed")
        assert sent == []
    assert sent == [(job.pk, "scoring")]


def test_a_second_message_does_nothing():
    job = queued("succeed")
    execute(job.pk)
    execute(job.pk)
    job.refresh_from_db()
    assert (job.state, job.progress, job.attempts, Clinic.objects.count()) == ("done", 1, 1, 1)


def test_a_refusal_is_final_and_keeps_its_question(run_jobs):
    queued("ask")
    run_jobs()
    job = Job.objects.get()
    assert (job.state, job.attempts, job.detail["option"]) == ("failed", 1, "date_order")
    assert job.error.startswith("Day or month first?")


def test_a_fault_is_tried_three_times_and_leaves_nothing(run_jobs):
    queued("fail_while_finishing")
    run_jobs()
    job = Job.objects.get()
    assert (job.state, job.attempts, Clinic.objects.count()) == ("failed", 3, 0)
    assert "unexpected error" in job.error and "name" not in job.error


def test_a_cancelled_job_stops_at_its_next_report():
    job = queued("succeed")
    running = RunningJob(claim(job.pk, "worker"))
    assert cancel(job) and not cancel(job)
    with pytest.raises(JobLost):
        running.report("Working", 0.1)


def test_reports_within_a_stage_are_throttled(django_assert_num_queries):
    running = RunningJob(claim(queued("succeed").pk, "worker"))
    with django_assert_num_queries(2):
        for stage in ("Reading", "Reading", "Scoring"):
            running.report(stage, 0.5)


def test_a_worker_that_lost_its_lease_writes_nothing():
    job = queued("succeed")
    slow = RunningJob(claim(job.pk, "slow"))
    sweep.recover_lapsed()
    assert claim(job.pk, "quick") is None
    Job.objects.update(lease_expires_at=now() - timedelta(seconds=1))
    sweep.recover_lapsed()
    quick = RunningJob(claim(job.pk, "quick"))
    with pytest.raises(JobLost), slow.finishing():
        Clinic.objects.create(name="late")
    handlers.succeed(quick)
    assert Clinic.objects.count() == 1


@pytest.mark.parametrize(
    ("seconds", "backlog", "resent"), [(0, 0, False), (9, 0, True), (9, 5, False), (999, 5, True)]
)
def test_only_a_message_that_seems_lost_is_sent_again(monkeypatch, seconds, backlog, resent):
    sent = []
    monkeypatch.setattr(broker, "send", lambda job_id, queue: sent.append(job_id))
    monkeypatch.setattr(broker, "backlog", lambda queue: backlog)
    job = queued("succeed")
    Job.objects.update(sent_at=now() - timedelta(seconds=seconds))
    sweep.resend_undelivered("scoring")
    sweep.resend_undelivered("scoring")
    assert sent.count(job.pk) == resent
