from django.db import models
from django.db.models.signals import post_delete
from django.dispatch import receiver

from sleepweb.clinic.models import Patient, User


class KeyedRequest(models.Model):
    """A POST that came with an Idempotency-Key, and its answer once it has one."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    key = models.CharField(max_length=255)
    fingerprint = models.CharField(max_length=64)
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)
    status = models.PositiveSmallIntegerField(null=True)
    headers = models.JSONField(default=dict)
    body = models.BinaryField(default=b"")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_key_a_user")]

    def __str__(self) -> str:
        return f"keyed request {self.pk}"


@receiver(post_delete, sender=Patient)
def forget_answers(instance: Patient, **_: object) -> None:
    """Any stored answer may describe the erased patient. The keys stay, so nothing repeats."""
    answered = KeyedRequest.objects.filter(user__clinic_id=instance.clinic_id, status__isnull=False)
    answered.update(status=410, headers={}, body=b"")
