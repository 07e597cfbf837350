import pytest

from sleepweb.jobs.kinds import find_handler
from sleepweb.jobs.models import Job
from sleepweb.jobs.queue import enqueue
from sleepweb.jobs.running import execute


@pytest.mark.parametrize(
    ("kind", "older_name"),
    [
        ("score-recording/1", "sleepweb.recordings.tasks.score_recording"),
        ("train-model/1", "sleepweb.training.tasks.train_model"),
    ],
)
def test_every_name_that_a_row_may_hold_has_its_handler(kind, older_name):
    assert find_handler(kind) is not None
    assert find_handler(older_name) is find_handler(kind)


def test_a_job_of_an_unknown_kind_fails_at_once_and_says_why(db):
    job = Job.objects.create(handler="score-recording/99")
    execute(job.pk)
    job.refresh_from_db()
    assert (job.state, job.attempts) == ("failed", 1)
    assert "score-recording/99" in job.error and "same version" in job.error


def test_an_unknown_kind_is_never_queued(db):
    with pytest.raises(ValueError, match="no kind of job named polish"):
        enqueue("polish", {})
    assert not Job.objects.exists()
