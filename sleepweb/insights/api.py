"""Rhythm, agreement and a patient's comparison over REST."""

from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response

from scoring.metrics.rhythm import rhythm_of
from sleepweb.clinic import audit
from sleepweb.clinic.access import actor_of, patient_or_404
from sleepweb.common.validation import validate
from sleepweb.insights import serializers
from sleepweb.insights.agreement import table_json, table_of
from sleepweb.insights.comparison import comparable, comparison_json, comparison_of
from sleepweb.insights.rhythm import rhythm_json
from sleepweb.recordings.api.requests import StudyFilter
from sleepweb.recordings.api.views import RecordingView


class RecordingRhythm(RecordingView):
    serializer_class = serializers.RhythmSerializer

    @extend_schema(summary="Circadian rhythm and light exposure", parameters=[StudyFilter])
    def get(self, request: Request, pk: int) -> Response:
        recording = self.recording("viewed", "rhythm")
        study = self.study(recording)
        return Response(rhythm_json(study, rhythm_of(study)) | {"revision": recording.revision})


class RecordingAgreement(RecordingView):
    serializer_class = serializers.AgreementTableSerializer

    @extend_schema(
        summary="Each engine against the corrected scoring or another engine",
        parameters=[serializers.AgreementFilter],
    )
    def get(self, request: Request, pk: int) -> Response:
        recording = self.recording("viewed", "agreement")
        asked = serializers.AgreementFilter(data=request.query_params)
        table = table_of(recording, **validate(asked))
        return Response(table_json(table) | {"revision": recording.revision})


class PatientComparison(generics.GenericAPIView):
    serializer_class = serializers.PatientComparisonSerializer

    @extend_schema(
        summary="A patient's recordings side by side", parameters=[serializers.ComparisonFilter]
    )
    def get(self, request: Request, pk: int) -> Response:
        patient = patient_or_404(request.user, pk)
        audit.record(actor_of(request), "viewed", patient, "comparison of recordings")
        asked = serializers.ComparisonFilter(data=request.query_params)
        comparison = comparison_of(comparable(patient), validate(asked)["recording"])
        return Response(comparison_json(comparison))
