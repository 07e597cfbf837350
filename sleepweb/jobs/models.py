"""The durable record of queued work."""

from typing import Any

from django.db import models
from django.utils.timezone import now


class JobQuerySet(models.QuerySet["Job"]):
    def change(self, **fields: Any) -> int:
        """Update the rows and their `updated_at`. Renewing a lease uses plain `update`."""
        return self.update(updated_at=now(), **fields)


class Job(models.Model):
    """A piece of queued work. Every change of state is a conditional update."""

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"
        CANCELLED = "cancelled"

    handler = models.CharField(max_length=200)  # the job's kind: see kinds.py
    arguments = models.JSONField(default=dict)
    # Its error and its question may quote the patient's file, so it is erased with them.
    patient = models.ForeignKey("clinic.Patient", models.CASCADE, null=True, related_name="+")
    queue = models.CharField(max_length=20, default="scoring")
    state = models.CharField(max_length=20, choices=State, default=State.QUEUED)
    stage = models.CharField(max_length=200, blank=True)
    progress = models.FloatField(default=0)
    attempts = models.PositiveSmallIntegerField(default=0)
    error = models.TextField(blank=True)
    detail = models.JSONField(default=dict, blank=True)
    worker = models.CharField(max_length=200, blank=True)
    lease = models.UUIDField(null=True, blank=True)
    lease_expires_at = models.DateTimeField(null=True, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    sent_at = models.DateTimeField(default=now)
    started_at = models.DateTimeField(null=True, blank=True)
    updated_at = models.DateTimeField(auto_now=True, db_index=True)

    objects = JobQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["state", "queue"])]

    def __str__(self) -> str:
        return f"job {self.pk}"

    @property
    def finished(self) -> bool:
        return self.state not in (Job.State.QUEUED, Job.State.RUNNING)
