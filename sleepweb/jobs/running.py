"""Running one job: claim it, call its handler, and record how it ended."""

import logging
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.db import connection, transaction
from django.db.models import F
from django.utils.timezone import now

from scoring.errors import AmbiguousFile, ScoringError
from sleepweb.jobs import broker
from sleepweb.jobs.kinds import Handler, find_handler
from sleepweb.jobs.models import Job, JobQuerySet

logger = logging.getLogger(__name__)

REPORT_EVERY_SECONDS = 0.3


class JobLost(BaseException):
    """The job was cancelled, deleted or given to another worker.

    Like KeyboardInterrupt, it must pass through a handler's `except Exception`.
    """


class RunningJob:
    """What a handler sees of its job."""

    def __init__(self, job: Job) -> None:
        self.id: int = job.pk
        self.arguments: dict[str, Any] = job.arguments
        self._job = job
        self._stage = ""
        self._reported_at = -REPORT_EVERY_SECONDS

    def report(self, stage: str, fraction: float) -> None:
        """Show progress, from 0 to 1 over the whole job. Cheap enough for an inner loop."""
        if stage == self._stage and time.monotonic() - self._reported_at < REPORT_EVERY_SECONDS:
            return
        self._change(stage=stage[:200], progress=min(1.0, max(0.0, float(fraction))))
        self._stage, self._reported_at = stage, time.monotonic()

    @contextmanager
    def finishing(self) -> Iterator[None]:
        """The transaction in which to write results. Only one attempt at a job commits it."""
        with transaction.atomic():
            # Written first, to lock the row against a sweep or a cancellation.
            self._change(state=Job.State.DONE, progress=1, stage="", error="")
            yield

    def _change(self, **fields: Any) -> None:
        if not _leased_row(self._job).change(lease_expires_at=lease_end(), **fields):
            raise JobLost


def lease_end() -> datetime:
    """When a lease taken or renewed at this moment expires."""
    return now() + timedelta(seconds=settings.JOB_LEASE_SECONDS)


def execute(job_id: int, worker: str = "") -> None:
    """Run a job if it is still waiting. A second message for the same job does nothing."""
    job = claim(job_id, worker)
    if job is None:
        return
    started = time.monotonic()
    try:
        _handler_of(job).run(RunningJob(job))
    except JobLost:
        logger.info("Job %s was cancelled or taken over.", job_id)
    except ScoringError as error:
        _leased_row(job).change(state=Job.State.FAILED, error=str(error), detail=_detail(error))
        logger.info("Job %s refused its input (%s).", job_id, type(error).__name__)
    except Exception as error:
        logger.exception("Job %s failed on attempt %s.", job_id, job.attempts)
        if not connection.in_atomic_block:
            connection.close_if_unusable_or_obsolete()
        retry_or_fail(job, _cause(error))
    else:
        _leased_row(job).change(state=Job.State.DONE, progress=1, stage="")
        logger.info("Job %s took %.1f s.", job_id, time.monotonic() - started)
    # Tells the supervisor that this worker is not stuck in a cancelled job.
    Job.objects.filter(pk=job_id, state=Job.State.CANCELLED, worker=worker).update(worker="")


def claim(job_id: int, worker: str) -> Job | None:
    """Take a waiting job for `worker`. None if it is not waiting."""
    lease = uuid.uuid4()
    Job.objects.filter(pk=job_id, state=Job.State.QUEUED).change(
        state=Job.State.RUNNING,
        attempts=F("attempts") + 1,
        worker=worker,
        lease=lease,
        lease_expires_at=lease_end(),
        started_at=now(),
    )
    return Job.objects.filter(pk=job_id, lease=lease).first()


def retry_or_fail(job: Job, cause: str) -> None:
    """End an attempt that gave no answer. `cause` completes "The work stopped because"."""
    if job.attempts >= settings.JOB_ATTEMPTS:
        error = (
            f"The work stopped because {cause} (tried {job.attempts} times). Nothing that you "
            f"uploaded is lost. If it happens again, tell your administrator about job {job.pk}."
        )
        _leased_row(job).change(state=Job.State.FAILED, error=error)
    elif _leased_row(job).change(state=Job.State.QUEUED, stage="", progress=0, sent_at=now()):
        broker.send_soon(job.pk, job.queue)


def _handler_of(job: Job) -> Handler:
    if handler := find_handler(job.handler):
        return handler
    raise ScoringError(
        f"This worker does not know jobs of the kind “{job.handler}”. Ask your administrator to "
        "run the same version of Sleepweb on the site and on every worker."
    )


def _leased_row(job: Job) -> JobQuerySet:
    """The job's row, for as long as this attempt owns it."""
    return Job.objects.filter(pk=job.pk, state=Job.State.RUNNING, lease=job.lease)


def _cause(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "the server ran out of memory"
    if isinstance(error, OSError) and error.strerror:
        return f"the server reported “{error.strerror}”"
    return "of an unexpected error"


def _detail(error: ScoringError) -> dict[str, Any]:
    if not isinstance(error, AmbiguousFile):
        return {}
    return {
        "question": error.question,
        "option": error.option,
        "choices": error.choices,
        "preview": error.preview,
        "layout": error.layout,
    }
