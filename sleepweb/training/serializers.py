"""What callers send and get back. docs/clinician/training.md explains the model card."""

from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as s

from scoring.errors import ParameterError
from scoring.training.registry import TRAINERS
from scoring.training.sensors import ROLES
from sleepweb.common.filters import LARGEST_ID, Filter
from sleepweb.recordings.api.responses import ParameterSerializer
from sleepweb.training.card_schema import CardSerializer
from sleepweb.training.models import RecordingLabels, TrainedModel

_MOST_RECORDINGS = 2000


@extend_schema_field(OpenApiTypes.BINARY)
class BinaryFileField(s.FileField):
    pass


class NewLabelsSerializer(s.Serializer):
    source = s.ChoiceField(  # type: ignore[assignment]
        RecordingLabels.Source.choices, default=RecordingLabels.Source.HYPNOGRAM
    )
    file = BinaryFileField(required=False, help_text="A hypnogram: a table, or EDF+ annotations.")
    date_order = s.CharField(default="", allow_blank=True, help_text="dmy, mdy or ymd.")
    reference = s.IntegerField(
        required=False,
        min_value=1,
        max_value=LARGEST_ID,
        help_text="The wrist or signed recording. Default for `signed`: this one.",
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        needed = {"hypnogram": "file", "wrist": "reference"}.get(attrs["source"])
        if needed and needed not in attrs:
            raise s.ValidationError({needed: [f"The source {attrs['source']} needs this."]})
        return attrs


class LabelsSerializer(s.ModelSerializer):
    class Meta:
        model = RecordingLabels
        fields = ["recording", "source", "reference", "sleep_minutes", "wake_minutes", "created_at"]


class SensorSerializer(s.Serializer):
    name = s.CharField()
    kind = s.CharField(help_text=" or ".join(ROLES))
    rate_hz = s.FloatField()
    recognised = s.CharField(allow_blank=True, help_text="The role that its label shows.")
    role = s.CharField(allow_blank=True, help_text="The role in force.")


class SensorsSerializer(s.Serializer):
    sensors = SensorSerializer(many=True, read_only=True)
    roles = s.DictField(
        child=s.CharField(allow_blank=True),
        help_text="By sensor name. "
        + " ".join(f"For each {kind}: {', '.join(roles)}." for kind, roles in ROLES.items())
        + " A sensor left out is not used. Empty: go by the labels.",
    )


class NewModelSerializer(s.Serializer):
    engine = s.CharField(help_text=f"One of: {', '.join(TRAINERS)}.")
    recordings = s.ListField(
        child=s.IntegerField(min_value=1, max_value=LARGEST_ID),
        allow_empty=False,
        max_length=_MOST_RECORDINGS,
        help_text="Each must have labels.",
    )
    parameters = s.DictField(default=dict, help_text="By name, as `models/engines/` lists them.")
    as_published = s.BooleanField(default=False, help_text="Start from the paper's settings.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if (trainer := TRAINERS.get(attrs["engine"])) is None:
            raise s.ValidationError({"engine": [f"Choose from: {', '.join(TRAINERS)}."]})
        try:
            resolved = trainer.resolve(attrs["parameters"], published=attrs["as_published"])
        except ParameterError as error:
            raise s.ValidationError({"parameters": [str(error)]}) from error
        return attrs | {"parameters": resolved}


class ModelFilter(Filter):
    engine = s.ChoiceField(list(TRAINERS), required=False)
    active = s.BooleanField(required=False)


class TrainerSerializer(s.Serializer):
    name = s.CharField()
    title = s.CharField()
    needs = s.CharField()
    parameters = ParameterSerializer(many=True)


class TrainedModelSerializer(s.ModelSerializer):
    label = s.CharField(read_only=True)  # type: ignore[assignment]
    status = s.CharField(help_text="queued, running, trained, failed or cancelled.")
    stage = s.CharField(source="job.stage", default="")
    progress = s.FloatField(source="job.progress", default=1.0, help_text="From 0 to 1.")
    error = s.CharField(help_text="Why it failed, and what to supply.")
    recordings = s.ListField(source="recording_ids", child=s.IntegerField())
    parameters = s.DictField()
    created_by = s.CharField(source="created_by.display_name")

    class Meta:
        model = TrainedModel
        fields = [
            *("id", "engine", "version", "label", "active", "fingerprint"),
            *("status", "stage", "progress", "error"),
            *("recordings", "only_patient", "parameters", "created_by", "created_at"),
        ]
        read_only_fields = fields
        validators: list[Any] = []


@extend_schema_field(CardSerializer)
class CardField(s.JSONField):
    pass


class ModelWithCardSerializer(TrainedModelSerializer):
    card = CardField(read_only=True, allow_null=True, help_text="Null until it is trained.")

    class Meta(TrainedModelSerializer.Meta):
        fields = [*TrainedModelSerializer.Meta.fields, "card"]
