"""Patients over REST."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from sleepweb.api.errors import Conflict
from sleepweb.clinic import audit
from sleepweb.clinic.access import patient_or_404, signed_in
from sleepweb.clinic.models import Patient
from sleepweb.clinic.patients import IdentifierTaken, save_patient


class PatientSerializer(serializers.ModelSerializer):
    class Meta:
        model = Patient
        fields = ["id", "identifier", "name", "birth_date", "timezone", "created_at", "updated_at"]
        extra_kwargs = {
            "identifier": {"help_text": "The hospital's own number, unique in the clinic."},
            "timezone": {"required": False, "help_text": "IANA name. Default: the clinic's."},
        }

    def create(self, validated_data: dict[str, Any]) -> Patient:
        clinic = signed_in(self.context["request"]).clinic
        return self.update(Patient(clinic=clinic), validated_data)

    def update(self, instance: Patient, validated_data: dict[str, Any]) -> Patient:
        for field, value in validated_data.items():
            setattr(instance, field, value)
        try:
            save_patient(self.context["request"], instance, validated_data)
        except IdentifierTaken as error:
            raise Conflict({"identifier": [str(error)]}) from error
        return instance


class PatientFilter(serializers.Serializer):
    identifier = serializers.CharField(required=False, allow_blank=True, help_text="Exactly this.")
    search = serializers.CharField(
        required=False, allow_blank=True, help_text="Words of the name, identifier or birth date."
    )


@extend_schema_view(
    get=extend_schema(summary="List or find patients", parameters=[PatientFilter]),
    post=extend_schema(summary="Add a patient"),
)
class PatientList(generics.ListCreateAPIView):
    serializer_class = PatientSerializer

    def get_queryset(self) -> QuerySet[Patient]:
        wanted = PatientFilter(data=self.request.query_params)
        wanted.is_valid(raise_exception=True)
        patients = Patient.objects.visible_to(self.request.user).order_by("pk")
        if "identifier" in wanted.validated_data:
            patients = patients.filter(identifier=wanted.validated_data["identifier"])
        return patients.matching(wanted.validated_data.get("search", ""))

    def paginate_queryset(self, queryset: Any) -> Any:
        page = super().paginate_queryset(queryset)
        audit.record_list(self.request, page or [])
        return page


@extend_schema_view(
    get=extend_schema(summary="Read a patient"), patch=extend_schema(summary="Change a patient")
)
class PatientDetail(generics.RetrieveUpdateAPIView):
    serializer_class = PatientSerializer
    http_method_names = ["get", "patch", "head", "options"]

    def get_object(self) -> Patient:
        return patient_or_404(self.request.user, self.kwargs["pk"])

    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        patient = self.get_object()
        audit.record(request, "viewed", patient, "patient")
        return Response(self.get_serializer(patient).data)
