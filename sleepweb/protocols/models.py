"""The protocols that a clinic saved, and its default."""

from django.db import models
from django.urls import reverse

from scoring.protocols import Protocol
from scoring.protocols.protocol import LONGEST_NAME
from sleepweb.clinic.models import Clinic


class SavedProtocol(models.Model):
    """Nothing points to it: each job and scoring keeps a copy, so it may change or go."""

    clinic = models.ForeignKey(Clinic, models.CASCADE, related_name="+")
    name = models.CharField(max_length=LONGEST_NAME)
    choices = models.JSONField(help_text="The protocol as JSON, without its name.")
    revision = models.PositiveIntegerField(default=0, help_text="Rises with each change.")
    updated_by = models.CharField(max_length=310)  # the user's name at the time
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["clinic", "name"], name="one_protocol_name")]

    def __str__(self) -> str:
        return f"protocol {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("protocol", kwargs={"pk": self.pk})

    @property
    def protocol(self) -> Protocol:
        return Protocol.from_json(self.choices | {"name": self.name})


class DefaultProtocol(models.Model):
    """The shipped or saved protocol that uploads get. A clinic with no row has `standard`."""

    clinic = models.OneToOneField(Clinic, models.CASCADE, related_name="+")
    name = models.CharField(max_length=LONGEST_NAME)

    def __str__(self) -> str:
        return self.name
