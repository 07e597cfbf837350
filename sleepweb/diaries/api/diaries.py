"""Diaries, their links, nights, alerts and imports over REST."""

from pathlib import Path
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import generics
from rest_framework.exceptions import NotFound
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from diary import importers, store
from diary.alarms.base import Alarm
from diary.alarms.wording import worded
from diary.importers.base import Options, Question
from diary.models import Source
from diary.serializers import AlarmSerializer, EventSerializer
from scoring.metrics.diary import reported
from sleepweb.api.errors import Conflict
from sleepweb.clinic import audit
from sleepweb.diaries.access import author, diary_or_404, note, opened
from sleepweb.diaries.api import serializers as shapes
from sleepweb.diaries.models import PatientDiary
from sleepweb.diaries.wording import row_summary


@extend_schema_view(
    get=extend_schema(summary="List diaries", parameters=[shapes.DiaryFilter]),
    post=extend_schema(summary="Open a diary, and get the patient's link"),
)
class DiaryList(generics.ListCreateAPIView):
    serializer_class = shapes.DiarySerializer

    def get_queryset(self) -> QuerySet[PatientDiary]:
        wanted = shapes.DiaryFilter(data=self.request.query_params)
        wanted.is_valid(raise_exception=True)
        lookups = {"patient": "patient", "updated_since": "updated_at__gte"}
        filters = {lookups[name]: value for name, value in wanted.validated_data.items()}
        return PatientDiary.objects.visible_to(self.request.user).filter(**filters).order_by("pk")

    def paginate_queryset(self, queryset: Any) -> Any:
        page = super().paginate_queryset(queryset)
        audit.record_list(self.request, {diary.patient for diary in page or []})
        return page


@extend_schema_view(
    get=extend_schema(summary="Read a diary's settings and link"),
    patch=extend_schema(summary="Change a diary's settings, or when its link expires"),
)
class DiaryDetail(generics.RetrieveUpdateAPIView):
    serializer_class = shapes.DiarySerializer
    http_method_names = ["get", "patch", "head", "options"]

    def get_object(self) -> PatientDiary:
        return opened(self.request, self.kwargs["pk"], "settings and link")


class Link(APIView):
    @extend_schema(
        summary="Replace the patient's link",
        request=shapes.NewLinkSerializer,
        responses={201: shapes.DiarySerializer},
    )
    @transaction.atomic
    def post(self, request: Request, pk: int) -> Response:
        diary, asked = diary_or_404(request, pk), shapes.NewLinkSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        diary.renew_link(asked.validated_data["days"])
        note(request, "created", diary, "link")
        return Response(shapes.DiarySerializer(diary, context={"request": request}).data, 201)

    @extend_schema(summary="Revoke the patient's link", responses={204: None})
    @transaction.atomic
    def delete(self, request: Request, pk: int) -> Response:
        diary = diary_or_404(request, pk)
        diary.revoke_link()
        note(request, "revoked", diary, "link")
        return Response(status=204)


@extend_schema_view(get=extend_schema(summary="List the nights as the patient reports them"))
class Nights(generics.ListAPIView):
    serializer_class = shapes.ReportedNightSerializer

    def get_queryset(self) -> Any:
        diary = opened(self.request, self.kwargs["pk"], "nights")
        return reported(diary.nights(), diary.zone)

    def list(self, request: Request, pk: int) -> Response:  # type: ignore[override]
        with timezone.override(diary_or_404(request, pk).zone):
            return super().list(request)


@extend_schema_view(
    get=extend_schema(summary="List the alerts that are neither fixed nor dismissed")
)
class Alerts(generics.ListAPIView):
    serializer_class = AlarmSerializer

    def get_queryset(self) -> Any:
        diary = opened(self.request, self.kwargs["pk"], "alerts")
        return [worded(alarm, diary) for alarm in diary.open_alarms()]


def _alarm_or_404(diary: PatientDiary, key: str) -> Alarm:
    alarm = next((alarm for alarm, _ in diary.alarms() if alarm.key == key), None)
    if alarm is None:
        raise NotFound("This alert no longer holds: the diary has changed.")
    return alarm


class FixAlert(APIView):
    @extend_schema(
        summary="Apply an alert's fix", request=None, responses=EventSerializer(many=True)
    )
    @transaction.atomic
    def post(self, request: Request, pk: int, key: str) -> Response:
        diary = diary_or_404(request, pk)
        alarm = _alarm_or_404(diary, key)
        if not alarm.fix:
            raise Conflict("Only new entries mend a silent diary.", code="no_fix")
        entries = store.apply_fix(diary, alarm, author(request))
        note(request, "changed", diary, f"alert {key}, fixed,")
        return Response(EventSerializer(entries, many=True).data)


class DismissAlert(APIView):
    @extend_schema(summary="Dismiss an alert", request=None, responses={204: None})
    @transaction.atomic
    def post(self, request: Request, pk: int, key: str) -> Response:
        diary = diary_or_404(request, pk)
        store.dismiss(diary, _alarm_or_404(diary, key), author(request))
        note(request, "changed", diary, f"alert {key}, dismissed,")
        return Response(status=204)


class Import(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(
        summary="Preview or import a diary file",
        request=shapes.ImportSerializer,
        responses=shapes.ImportResultSerializer,
    )
    def post(self, request: Request, pk: int) -> Response:
        diary, asked = diary_or_404(request, pk), shapes.ImportSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        options = dict(asked.validated_data)
        paths = [Path(file.temporary_file_path()) for file in options.pop("file")]
        commit = options.pop("commit")
        try:
            plan = importers.plan_files(diary, paths, Options(**options))
        except Question as question:
            if commit:
                raise Conflict({question.option: [question.text]}, "question") from question
            empty = {"committed": False, "new": 0, "notes": [], "rows": []}
            return Response(empty | {"question": shapes.QuestionSerializer(question).data})
        if commit:
            with transaction.atomic():
                plan.write(author(request, Source.FILE))
                note(request, "imported", diary, f"{plan.count} entries")
        rows = [
            {
                "line": row.line,
                "summary": row_summary(row, diary),
                "new": len(plan.additions.get(row.line, [])),
                "problem": row.problem,
                "notes": row.notes,
            }
            for row in plan.rows
        ]
        result = {"committed": commit, "question": None, "new": plan.count, "notes": plan.notes}
        return Response(result | {"rows": rows})
