"""Clinics, users, tokens, patients and the audit trail."""

import hashlib
import secrets
from datetime import date, datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from django.contrib.auth.models import AbstractUser, AnonymousUser
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.timezone import now

from sleepweb.clinic import search
from sleepweb.clinic.zones import local_zone, validate_zone

DEFAULT_CLINIC_NAME = "Sleep clinic"


class Clinic(models.Model):
    name = models.CharField(max_length=200, unique=True)
    timezone = models.CharField(
        "time zone", max_length=64, default=local_zone, validators=[validate_zone]
    )

    def __str__(self) -> str:
        return self.name


class Role(models.TextChoices):
    ADMIN = "admin"
    CLINICIAN = "clinician"
    TECHNOLOGIST = "technologist"
    SERVICE = "service"


class User(AbstractUser):
    """A member of staff, or a service account, of one clinic."""

    clinic = models.ForeignKey(Clinic, models.PROTECT, related_name="users")
    role = models.CharField(max_length=20, choices=Role, default=Role.TECHNOLOGIST)
    # In a small clinic, the person who signs also manages the accounts.
    also_admin = models.BooleanField("also an admin", default=False)
    totp_secret = models.CharField(max_length=64, blank=True, editable=False)
    totp_last_step = models.BigIntegerField(default=0, editable=False)

    REQUIRED_FIELDS = ["clinic", "role"]

    def has_role(self, *roles: str) -> bool:
        return self.role in roles or (self.also_admin and Role.ADMIN in roles)

    @property
    def is_admin(self) -> bool:
        return self.has_role(Role.ADMIN)

    @property
    def is_clinician(self) -> bool:
        return self.has_role(Role.CLINICIAN)

    @property
    def role_label(self) -> str:
        also = self.also_admin and self.role != Role.ADMIN
        return self.get_role_display() + (" and admin" if also else "")

    @property
    def display_name(self) -> str:
        return self.get_full_name() or self.username


class Token(models.Model):
    """A REST credential. Only its hash is kept; 256 random bits need no salt or stretching."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100)
    prefix = models.CharField(max_length=12, editable=False)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    read_only = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField(null=True, blank=True)
    revoked_at = models.DateTimeField(null=True, blank=True)
    last_used_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return f"token {self.pk}"

    @classmethod
    def issue(
        cls, user: User, name: str = "", read_only: bool = False, expires_at: datetime | None = None
    ) -> tuple["Token", str]:
        """A new token and its secret, which cannot be had again."""
        secret = f"sw_{secrets.token_urlsafe(32)}"
        token = cls.objects.create(
            user=user,
            name=name,
            prefix=secret[:8],
            digest=_digest(secret),
            read_only=read_only,
            expires_at=expires_at,
        )
        return token, secret

    @classmethod
    def find(cls, secret: str) -> "Token | None":
        """The token with this secret, if it still works."""
        token = cls.objects.select_related("user__clinic").filter(digest=_digest(secret)).first()
        return token if token and token.status == "active" else None

    @property
    def status(self) -> str:
        if self.revoked_at:
            return "revoked"
        if self.expires_at and self.expires_at <= now():
            return "expired"
        return "active" if self.user.is_active else "suspended"

    def note_use(self) -> None:
        # At most once a minute, so that reading does not queue for the write lock.
        if self.last_used_at is None or now() - self.last_used_at > timedelta(minutes=1):
            Token.objects.filter(pk=self.pk).update(last_used_at=now())


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def validate_birth_date(day: date) -> None:
    # A day's grace: it is already tomorrow somewhere.
    if not date(1900, 1, 1) <= day <= now().date() + timedelta(days=1):
        raise ValidationError("A birth date lies between 1900 and today.")


class PatientQuerySet(models.QuerySet["Patient"]):
    def visible_to(self, user: User | AnonymousUser) -> "PatientQuerySet":
        """The patients that this user may see. Every view's permission check starts here."""
        if not isinstance(user, User) or not user.is_active:
            return self.none()
        return self.filter(clinic_id=user.clinic_id)

    def matching(self, query: str) -> "PatientQuerySet":
        """Those whose name, identifier or ISO birth date hold every word of `query`."""
        return self.filter(*(models.Q(search_text__contains=w) for w in search.search_words(query)))


class Patient(models.Model):
    """A patient of one clinic. Reach patients through `objects.visible_to`."""

    clinic = models.ForeignKey(Clinic, models.PROTECT, related_name="patients")
    identifier = models.CharField(max_length=100)
    name = models.CharField(max_length=200, blank=True)
    birth_date = models.DateField(null=True, blank=True, validators=[validate_birth_date])
    timezone = models.CharField("time zone", max_length=64, validators=[validate_zone])
    search_text = search.SearchTextField(editable=False, default="")
    created_at = models.DateTimeField(auto_now_add=True)
    updated_at = models.DateTimeField(auto_now=True)

    objects = PatientQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["clinic", "identifier"], name="one_identifier_a_clinic")
        ]
        indexes = [models.Index(fields=["clinic", "search_text"])]

    def __str__(self) -> str:
        return self.name or self.identifier

    def save(self, *args: Any, **options: Any) -> None:
        self.timezone = self.timezone or self.clinic.timezone
        if options.get("update_fields"):
            options["update_fields"] = {*options["update_fields"], "search_text", "updated_at"}
        super().save(*args, **options)

    def get_absolute_url(self) -> str:
        return reverse("patient", kwargs={"pk": self.pk})

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @property
    def age_years(self) -> int | None:
        if self.birth_date is None:
            return None
        born, today = self.birth_date, now().astimezone(self.zone).date()
        return max(0, today.year - born.year - ((today.month, today.day) < (born.month, born.day)))


class AuditEntry(models.Model):
    """Who did what to which patient. Database triggers refuse to change or delete a row.

    The keys have no constraints, so that an entry outlives what it points to.
    """

    time = models.DateTimeField(default=now)
    clinic = models.ForeignKey(
        Clinic, models.DO_NOTHING, null=True, db_constraint=False, related_name="+"
    )
    user = models.ForeignKey(
        User, models.DO_NOTHING, null=True, db_constraint=False, related_name="+"
    )
    username = models.CharField(max_length=150, blank=True)
    via = models.CharField(max_length=40, help_text="page, system, or token and its number")
    action = models.CharField(max_length=40)
    patient = models.ForeignKey(
        Patient, models.DO_NOTHING, null=True, db_constraint=False, related_name="+"
    )
    detail = models.TextField(blank=True)

    class Meta:
        verbose_name_plural = "audit entries"

    def __str__(self) -> str:
        return f"audit entry {self.pk}"
