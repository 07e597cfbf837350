"""Finding jobs that a worker or the broker has dropped. Any number of workers may sweep at once."""

from datetime import timedelta

from django.db.models import Q
from django.utils.timezone import now

from sleepweb.jobs import broker
from sleepweb.jobs.models import Job
from sleepweb.jobs.running import retry_or_fail

DELIVERY_TIME = timedelta(seconds=3)
LONG_WAIT = timedelta(minutes=10)


def recover_lapsed() -> None:
    """Retry or fail each running job whose lease has expired."""
    for job in Job.objects.filter(state=Job.State.RUNNING, lease_expires_at__lt=now()):
        retry_or_fail(job, "its worker went away")


def resend_undelivered(queue: str) -> None:
    """Send again for waiting jobs whose message seems lost.

    Behind a backlog, waiting is no sign of loss, and sending again would only flood the broker.
    """
    waiting = Job.objects.filter(state=Job.State.QUEUED, queue=queue)
    overdue = Q(sent_at__lt=now() - DELIVERY_TIME)
    if not waiting.filter(overdue).exists():
        return
    if broker.backlog(queue):
        overdue = Q(sent_at__lt=now() - LONG_WAIT)
    for job_id in waiting.filter(overdue).order_by("pk").values_list("pk", flat=True)[:200]:
        broker.send(job_id, queue)
        waiting.filter(pk=job_id).update(sent_at=now())
