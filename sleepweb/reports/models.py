"""A report's working copy, its signed versions and its status."""

from typing import Any

from django.contrib.auth.models import AnonymousUser
from django.db import models
from django.db.models import Case, F, Q, Value, When

from sleepweb.clinic.models import User
from sleepweb.recordings.models import Recording

# What people write in a report. A change to any of them after signing calls for an amendment.
TEXTS = ("indication", "medication", "placement", "interpretation", "limitations")
EDITABLE = (*TEXTS, "amendment_reason", "paper")


class Status(models.TextChoices):
    REVIEW = "review", "Awaits review"
    READY = "ready", "Awaits signature"
    CHANGED = "changed", "Changed since signing"
    SIGNED = "signed", "Signed"
    WITHDRAWN = "withdrawn", "Withdrawn"


class Paper(models.TextChoices):
    A4 = "a4", "A4"
    LETTER = "letter", "Letter"


class Report(models.Model):
    """The working copy. A recording has no row until someone writes in its report."""

    recording = models.OneToOneField(Recording, models.CASCADE, related_name="report")
    indication = models.TextField(max_length=2000, blank=True)
    medication = models.TextField(max_length=2000, blank=True)
    placement = models.CharField(
        max_length=100, blank=True, help_text="Where it was worn, such as non-dominant wrist."
    )
    interpretation = models.TextField(max_length=20_000, blank=True)
    limitations = models.TextField(
        max_length=5000, blank=True, help_text="Added to those that the report states itself."
    )
    amendment_reason = models.TextField("reason for the amendment", max_length=2000, blank=True)
    paper = models.CharField(max_length=10, choices=Paper, default=Paper.A4)
    ready = models.BooleanField(default=False, help_text="Handed over for signature.")
    prepared_by = models.CharField(max_length=310, blank=True, help_text="Who handed it over.")
    signed_versions = models.PositiveIntegerField(default=0)
    # Whether the text, the patient's details or the diary differ from what was last signed.
    # Kept by `changes.recheck`, so that a list opens no report.
    outdated = models.BooleanField(default=False)
    updated_at = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return f"report of recording {self.recording_id}"


class SignedReport(models.Model):
    """One signed version. It never changes: an amendment is another row."""

    recording = models.ForeignKey(Recording, models.CASCADE, related_name="signed_reports")
    version = models.PositiveIntegerField(help_text="1 for the first; later ones are amendments.")
    revision = models.PositiveIntegerField(help_text="Of the recording.")
    fingerprint = models.CharField(max_length=100)
    texts = models.JSONField()
    figures = models.JSONField()
    sections = models.JSONField()  # as they were worded then
    pdf = models.FileField()
    pdf_sha256 = models.CharField(max_length=64)
    fhir = models.FileField()
    fhir_sha256 = models.CharField(max_length=64)
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    signed_by = models.CharField(max_length=310)  # the user's name at the time
    signed_at = models.DateTimeField()
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["recording", "version"], name="one_report_a_version")
        ]

    def __str__(self) -> str:
        return f"report version {self.version}"

    def save(self, *args: Any, **options: Any) -> None:
        if not self._state.adding:
            raise TypeError("A signed report is never changed: sign an amendment.")
        super().save(*args, **options)


def recordings_with_status(user: User | AnonymousUser) -> models.QuerySet[Any]:
    """The scored recordings that `user` may see, each with `report_status`: see `status_of`."""
    unchanged = Q(signed_revision=F("revision")) & ~Q(report__outdated=True)
    status = Case(
        When(withdrawn=True, then=Value(Status.WITHDRAWN)),
        When(unchanged, then=Value(Status.SIGNED)),
        When(report__ready=True, then=Value(Status.READY)),
        When(signed_revision__isnull=False, then=Value(Status.CHANGED)),
        default=Value(Status.REVIEW),
    )
    scored = Recording.objects.visible_to(user).filter(scoring__isnull=False)
    return scored.annotate(report_status=status)


def status_of(recording: Recording, report: Report) -> Status:
    """Where the report stands. `recordings_with_status` is the same rule as a query."""
    if recording.withdrawn:
        return Status.WITHDRAWN
    if recording.signed_revision == recording.revision and not report.outdated:
        return Status.SIGNED
    if report.ready:
        return Status.READY
    return Status.REVIEW if recording.signed_revision is None else Status.CHANGED
