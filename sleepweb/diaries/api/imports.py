"""Bringing in files and paper diaries over REST."""

from pathlib import Path
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from diary import importers
from diary.importers.base import Options, Question
from diary.models import Source
from scoring.formats.text.spelling import ORDERS
from sleepweb.clinic.access import actor_of
from sleepweb.common.errors import Conflict
from sleepweb.common.validation import validate
from sleepweb.diaries.access import diary_or_404
from sleepweb.diaries.editing import write_plan
from sleepweb.diaries.wording import row_summary

MAX_PAPER_ROWS = 400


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


def _cell(help_text: str) -> serializers.CharField:
    return serializers.CharField(
        required=False, allow_blank=True, allow_null=True, max_length=500, help_text=help_text
    )


class PaperRowSerializer(serializers.Serializer):
    morning = serializers.DateField(help_text="The date on which this sleep ended.")
    bed = _cell("A time of day, such as 2330, 23:30 or 11:30pm.")
    trying = _cell("When the patient began trying to sleep.")
    latency_minutes = _cell("Minutes to fall asleep.")
    awakenings = _cell("Not counting the last.")
    waso_minutes = _cell("Length of those awakenings together.")
    woke = _cell("The time of the last waking.")
    up = _cell("The time of getting up.")
    quality = _cell("1 (very poor) to 5 (very good).")
    day_type = _cell("work or free.")
    others = _cell("Other events on that date, like: nap 14:30; headache 1600 3")


class PaperSerializer(serializers.Serializer):
    rows = serializers.ListField(
        child=PaperRowSerializer(), min_length=1, max_length=MAX_PAPER_ROWS
    )


class Import(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(
        summary="Preview or import a diary file",
        request=ImportSerializer,
        responses=ImportResultSerializer,
    )
    def post(self, request: Request, pk: int) -> Response:
        diary, asked = diary_or_404(request, pk), ImportSerializer(data=request.data)
        options = validate(asked)
        paths = [Path(file.temporary_file_path()) for file in options.pop("file")]
        commit = options.pop("commit")
        try:
            plan = importers.plan_files(diary, paths, Options(**options))
        except Question as question:
            if commit:
                raise Conflict({question.option: [question.text]}, "question") from question
            empty = {"committed": False, "new": 0, "notes": [], "rows": []}
            return Response(empty | {"question": QuestionSerializer(question).data})
        if commit:
            write_plan(actor_of(request), diary, plan, Source.FILE)
        return Response(_result(plan, commit))


class Paper(APIView):
    @extend_schema(
        summary="Enter the rows of a paper diary: all of them, or none",
        request=PaperSerializer,
        responses=ImportResultSerializer,
    )
    def post(self, request: Request, pk: int) -> Response:
        diary, asked = diary_or_404(request, pk), PaperSerializer(data=request.data)
        lines = [
            (line, {name: str(cell or "") for name, cell in row.items()})
            for line, row in enumerate(validate(asked)["rows"], 1)
        ]
        plan = importers.plan_grid(diary, lines)
        if problems := {str(row.line - 1): [row.problem] for row in plan.rows if row.problem}:
            raise serializers.ValidationError({"rows": problems})
        write_plan(actor_of(request), diary, plan, Source.PAPER)
        return Response(_result(plan, committed=True))


def _result(plan: importers.Plan, committed: bool) -> dict[str, Any]:
    rows = [
        {
            "line": row.line,
            "summary": row_summary(row, plan.diary),
            "new": len(plan.additions.get(row.line, [])),
            "problem": row.problem,
            "notes": row.notes,
        }
        for row in plan.rows
    ]
    result = {"committed": committed, "question": None, "new": plan.count, "notes": plan.notes}
    return result | {"rows": rows}
