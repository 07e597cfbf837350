"""Asking for work, and calling it off."""

from typing import Any

from django.conf import settings
from django.db import transaction

from sleepweb.jobs import broker
from sleepweb.jobs.models import Job


def enqueue(
    handler: str, arguments: dict[str, Any], queue: str = "scoring", patient_id: int | None = None
) -> Job:
    """Have a worker call `handler`, a dotted path, once the current transaction commits."""
    if queue not in settings.JOB_TIME_LIMIT_SECONDS:
        raise ValueError(f"There is no queue named {queue}.")
    job = Job.objects.create(
        handler=handler, arguments=arguments, queue=queue, patient_id=patient_id
    )
    transaction.on_commit(lambda: broker.send_soon(job.pk, queue))
    return job


def cancel(job: Job) -> bool:
    """Stop a job unless it has ended, and say whether it was stopped. It will write no result."""
    unfinished = Job.objects.filter(pk=job.pk, state__in=[Job.State.QUEUED, Job.State.RUNNING])
    cancelled = unfinished.change(state=Job.State.CANCELLED, lease=None)
    job.refresh_from_db()
    return bool(cancelled)
