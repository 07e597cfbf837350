from datetime import timedelta
from typing import Any

from django.utils.timezone import now
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from diary.alarms.base import KINDS, LIMITS
from diary.event_types import KEY_LENGTH, LABEL_LENGTH, checked_list
from diary.models import LINK_DAYS, MAX_LINK_DAYS, default_rules
from scoring.formats.spelling import ORDERS
from sleepweb.clinic.models import Patient
from sleepweb.diaries.access import save_diary
from sleepweb.diaries.models import DefaultEventList, PatientDiary


class EventTypeSerializer(serializers.Serializer):
    key = serializers.RegexField(r"^[a-z0-9_]+$", max_length=KEY_LENGTH)
    label = serializers.CharField(max_length=LABEL_LENGTH)  # type: ignore[assignment]
    label_pt = serializers.CharField(max_length=LABEL_LENGTH, allow_blank=True, required=False)
    intensity = serializers.BooleanField(required=False, help_text="It can be rated from 1 to 5.")
    shown = serializers.BooleanField(required=False, help_text="The phone offers it. Default: yes.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        # PATCH makes every nested field optional, but a type is always given whole.
        if missing := [name for name in ("key", "label") if name not in attrs]:
            raise serializers.ValidationError(dict.fromkeys(missing, "This field is required."))
        return {"label_pt": "", "intensity": False, "shown": True} | attrs


def _limited(name: str) -> serializers.IntegerField:
    least, most, meaning = LIMITS[name]
    return serializers.IntegerField(
        min_value=least, max_value=most, required=False, help_text=meaning
    )


class RulesSerializer(serializers.Serializer):
    enabled = serializers.ListField(child=serializers.ChoiceField(list(KINDS)), required=False)
    least_meals = _limited("least_meals")
    longest_awake_hours = _limited("longest_awake_hours")
    longest_in_bed_hours = _limited("longest_in_bed_hours")
    silent_hours = _limited("silent_hours")


class NewLinkSerializer(serializers.Serializer):
    days = serializers.IntegerField(
        min_value=1, max_value=MAX_LINK_DAYS, default=LINK_DAYS, help_text="Until it expires."
    )


class VisiblePatient(serializers.PrimaryKeyRelatedField):
    def get_queryset(self) -> Any:
        return Patient.objects.visible_to(self.context["request"].user)


class DiarySerializer(serializers.ModelSerializer):
    patient = VisiblePatient(pk_field=serializers.IntegerField(min_value=1, max_value=2**62))
    link = serializers.SerializerMethodField(
        help_text="The patient's link. Null once it has ended, and for a read-only token."
    )
    link_status = serializers.ChoiceField(["active", "expired", "revoked"], read_only=True)
    event_types = serializers.ListField(
        child=EventTypeSerializer(),
        required=False,
        help_text="Default: the clinic's list. A type that is left out is kept, but hidden.",
    )
    rules = RulesSerializer(required=False, help_text="Of alerts. What is left out stays as it is.")

    class Meta:
        model = PatientDiary
        fields = [
            *("id", "patient", "link", "link_status", "link_expires_at", "timezone", "language"),
            *("event_types", "rules", "show_actigraphy", "simulated", "created_at", "updated_at"),
        ]
        read_only_fields = ["timezone"]
        extra_kwargs = {
            "link_expires_at": {"help_text": f"Default: {LINK_DAYS} days from now."},
            "show_actigraphy": {"help_text": "The patient's timeline shows their movement."},
        }

    @extend_schema_field(serializers.URLField(allow_null=True))
    def get_link(self, diary: PatientDiary) -> str | None:
        request = self.context["request"]
        # The link can write, so a token that can only read must not learn it.
        if diary.link_status != "active" or getattr(request.auth, "read_only", False):
            return None
        return request.build_absolute_uri(diary.link_path)

    def validate_patient(self, patient: Patient) -> Patient:
        if isinstance(self.instance, PatientDiary) and patient != self.instance.patient:
            raise serializers.ValidationError("A diary cannot move to another patient.")
        return patient

    def validate_link_expires_at(self, time: Any) -> Any:
        if time > now() + timedelta(days=MAX_LINK_DAYS):
            raise serializers.ValidationError(f"A link lasts at most {MAX_LINK_DAYS} days.")
        return time

    def validate_event_types(self, types: Any) -> Any:
        return checked_list(types, getattr(self.instance, "event_types", []))

    def validate_rules(self, rules: dict[str, Any]) -> dict[str, Any]:
        return getattr(self.instance, "rules", default_rules()) | rules

    def create(self, validated_data: dict[str, Any]) -> PatientDiary:
        defaults = DefaultEventList.of(validated_data["patient"].clinic_id)
        return self.update(PatientDiary(event_types=defaults), validated_data)

    def update(self, instance: PatientDiary, validated_data: dict[str, Any]) -> PatientDiary:
        for field, value in validated_data.items():
            setattr(instance, field, value)
        save_diary(self.context["request"], instance, validated_data)
        return instance


class DiaryFilter(serializers.Serializer):
    patient = serializers.IntegerField(required=False, min_value=1, max_value=2**62)
    updated_since = serializers.DateTimeField(
        required=False, help_text="Its settings or entries changed at or after this time."
    )


class EntryFilter(serializers.Serializer):
    updated_since = serializers.DateTimeField(
        required=False, help_text="Changed at or after this time. Deleted entries are included."
    )


def _figure(kind: type = serializers.FloatField) -> Any:
    return kind(allow_null=True)


class ReportedNightSerializer(serializers.Serializer):
    date = serializers.DateField(help_text="Of the noon-to-noon day in which it starts.")
    rest_start = _figure(serializers.DateTimeField)
    sleep_onset = _figure(serializers.DateTimeField)
    final_waking = _figure(serializers.DateTimeField)
    rest_end = _figure(serializers.DateTimeField)
    time_in_bed_minutes = _figure()
    total_sleep_minutes = _figure()
    onset_latency_minutes = _figure()
    waso_minutes = _figure()
    awakenings = _figure(serializers.IntegerField)
    efficiency_percent = _figure()
    quality = _figure(serializers.IntegerField)
    day_type = _figure(serializers.CharField)
    approximate = serializers.BooleanField(help_text="One of its four times is missing.")
    problem = serializers.CharField(help_text="Why it stays out of averages; empty if it does not.")


class ImportSerializer(serializers.Serializer):
    file = serializers.ListField(
        child=serializers.FileField(),
        min_length=1,
        max_length=2,
        help_text="A CSV or xlsx table, or both data.txt and sleepsetup.txt.",
    )
    commit = serializers.BooleanField(default=False, help_text="False only previews.")
    subject = serializers.CharField(required=False, help_text="Whose rows, in a table of many.")
    date_order = serializers.ChoiceField(list(ORDERS), required=False)
    date_means = serializers.ChoiceField(
        ["bed", "up"], required=False, help_text="Whether a night is dated by its start or end."
    )
    clock = serializers.ChoiceField(
        ["utc", "local"], required=False, help_text="The clock of the times in data.txt."
    )


class QuestionSerializer(serializers.Serializer):
    text = serializers.CharField()
    option = serializers.CharField(help_text="The field to send again with one of the choices.")
    choices = serializers.DictField(child=serializers.CharField())


class ImportRowSerializer(serializers.Serializer):
    line = serializers.IntegerField()
    summary = serializers.CharField(help_text="How it was read, on the patient's clock.")
    new = serializers.IntegerField(help_text="Its entries that the diary did not have.")
    problem = serializers.CharField(help_text="Why it cannot be used; empty if it can.")
    notes = serializers.ListField(child=serializers.CharField())


class ImportResultSerializer(serializers.Serializer):
    committed = serializers.BooleanField()
    question = QuestionSerializer(allow_null=True, help_text="Nothing is read until it's answered.")
    new = serializers.IntegerField()
    notes = serializers.ListField(child=serializers.CharField())
    rows = ImportRowSerializer(many=True)
