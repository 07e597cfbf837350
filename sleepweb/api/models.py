"""Stored answers to keyed requests, and the feed of changes."""

from django.db import models
from django.db.models.signals import post_delete
from django.dispatch import receiver

from sleepweb.clinic.models import Patient, User


class KeyedRequest(models.Model):
    """A POST that came with an Idempotency-Key, and its answer."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    key = models.CharField(max_length=255)
    fingerprint = models.CharField(max_length=64)
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)
    status = models.PositiveSmallIntegerField(default=0)
    headers = models.JSONField(default=dict)
    body = models.BinaryField(default=b"")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_key_a_user")]

    def __str__(self) -> str:
        return f"keyed request {self.pk}"


class Noted(models.Model):
    """The columns of a change. Its ids are not foreign keys, so it survives an erasure."""

    kind = models.CharField(max_length=20)
    object_id = models.BigIntegerField()
    clinic_id = models.BigIntegerField()
    patient_id = models.BigIntegerField(null=True)
    changed_at = models.DateTimeField()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"change to {self.kind} {self.object_id}"


class PendingChange(Noted):
    """Written by a trigger, and removed when the change is published."""

    class Meta:
        indexes = [models.Index(fields=["clinic_id", "id"])]


class Change(Noted):
    """A thing's place in its clinic's feed. Each change moves it to the end."""

    position = models.BigIntegerField()
    deleted = models.BooleanField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["clinic_id", "kind", "object_id"], name="listed_once"),
            models.UniqueConstraint(fields=["clinic_id", "position"], name="one_change_a_position"),
        ]


@receiver(post_delete, sender=Patient)
def forget_answers(instance: Patient, **_: object) -> None:
    """Any stored answer may describe the erased patient. The keys stay, so nothing repeats."""
    answered = KeyedRequest.objects.filter(user__clinic_id=instance.clinic_id)
    answered.update(status=410, headers={}, body=b"")
