"""The pages that explain a recording, and the one that sets a patient's recordings side by side."""

from typing import Any

from django.core.exceptions import BadRequest
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from scoring.engines.mixture.diagnostics import MEASURES, PARAMETERS
from scoring.errors import ParameterError, ScoringError
from scoring.metrics.comparison import same_scale
from scoring.metrics.rhythm import rhythm_of
from scoring.study import Study
from sleepweb.clinic import audit
from sleepweb.clinic.access import actor_of, patient_or_404
from sleepweb.insights import charts, wording
from sleepweb.insights import evidence as workings
from sleepweb.insights.agreement import Row, table_json, table_of
from sleepweb.insights.comparison import (
    MOST_RECORDINGS,
    comparable,
    comparison_json,
    comparison_of,
)
from sleepweb.insights.rhythm import rhythm_json
from sleepweb.insights.serializers import AgreementFilter, ComparisonFilter
from sleepweb.recordings.studies import study_of
from sleepweb.recordings.views import open_recording, unscored_page

_LONGEST_DISAGREEMENTS = 10


@require_safe
def rhythm(request: HttpRequest, pk: int) -> HttpResponse:
    recording = open_recording(request, pk, "rhythm")
    if recording.scoring is None:
        return unscored_page(request, recording)
    study = study_of(recording)
    found = rhythm_of(study)
    context = {
        "recording": recording,
        "rhythm": rhythm_json(study, found),
        "groups": wording.rhythm_groups(found),
        "spiral": charts.spiral(study),
    }
    return render(request, "insights/rhythm.html", context)


@require_safe
def evidence(request: HttpRequest, pk: int) -> HttpResponse:
    recording = open_recording(request, pk, "evidence")
    if recording.scoring is None:
        return unscored_page(request, recording)
    study = study_of(recording)
    timeline = study.timeline
    # Just after a waking, where the window holds both components.
    wakings = [night.period.end for night in study.nights if night.valid] or [timeline.length // 2]
    data = {
        "start_ms": timeline.start.timestamp() * 1000,
        "minutes": timeline.length * timeline.epoch_seconds // 60,
        "offsets": [(timeline.minutes(index), offset) for index, offset in timeline.offsets()],
        "minute": int(timeline.minutes(wakings[0])) + 10,
        "parameters": PARAMETERS,
        "measures": MEASURES,
    }
    return render(request, "insights/evidence.html", {"recording": recording, "data": data})


@require_safe
def evidence_part(request: HttpRequest, pk: int, part: str) -> HttpResponse:
    """One chart's numbers, or under `reason` why the engine gives none."""
    parts = {
        "parameters": workings.parameters,
        "fit": lambda study: workings.fit(study, _minute(request)),
        "check": workings.check,
        "cloud": workings.cloud,
    }
    recording = open_recording(request, pk, "evidence")
    if part not in parts or recording.scoring is None:
        raise Http404
    try:
        return JsonResponse(parts[part](study_of(recording)))
    except ScoringError as refusal:
        return JsonResponse({"reason": str(refusal)})


@require_safe
def agreement(request: HttpRequest, pk: int) -> HttpResponse:
    recording = open_recording(request, pk, "agreement")
    if recording.scoring is None:
        return unscored_page(request, recording)
    asked = AgreementFilter(data=request.GET)
    if not asked.is_valid():
        raise BadRequest("The level must be rest or sleep, and the reference an engine's name.")
    try:
        table = table_of(recording, **asked.validated_data)
    except ParameterError as error:
        raise BadRequest(str(error)) from error
    context = {
        "recording": recording,
        "table": table_json(table),
        "references": table.references,
        "reference": table.references[table.reference],
        "words": wording.LEVEL_WORDS[table.level],
        "uncorrected": not table.study.corrected.touched.any(),
    }
    if shown := _row_to_show(table.rows, request.GET.get("engine")):
        context |= _pair(table.study, shown)
    return render(request, "insights/agreement.html", context)


@require_safe
def comparison(request: HttpRequest, pk: int) -> HttpResponse:
    patient = patient_or_404(request.user, pk)
    audit.record(actor_of(request), "viewed", patient, "comparison of recordings")
    asked, available = ComparisonFilter(data=request.GET), comparable(patient)
    refused = not asked.is_valid()
    found = comparison_of(available, [] if refused else asked.validated_data["recording"])
    context = {
        "patient": patient,
        "available": available,
        "chosen": found.recordings,
        "error": refused and f"Choose up to {MOST_RECORDINGS} of this patient's recordings.",
        "comparison": comparison_json(found),
        "groups": wording.comparison_groups(found.cells, found.rhythms),
        "data": [
            rhythm_json(study, rhythm)
            | {"layers": charts.sleep_layers(study)}
            | {"same_scale": same_scale(found.studies[0], study)}
            for study, rhythm in zip(found.studies, found.rhythms, strict=True)
        ],
    }
    return render(request, "insights/comparison.html", context, status=400 if refused else 200)


def _minute(request: HttpRequest) -> int:
    try:
        return int(request.GET.get("minute", ""))
    except ValueError as error:
        raise BadRequest("minute must be a whole number.") from error


def _row_to_show(rows: list[Row], wanted: str | None) -> Row | None:
    """The one asked for, or else the first that disagrees anywhere."""
    compared = [(row, row.agreement.confusion.error_rate) for row in rows if row.agreement]
    ranked = sorted(compared, key=lambda pair: (pair[0].engine != wanted, not pair[1]))
    return ranked[0][0] if ranked else None


def _pair(study: Study, row: Row) -> dict[str, Any]:
    assert row.agreement
    found, timeline = row.agreement, study.timeline
    longest = sorted(found.stretches(), key=lambda stretch: stretch[0] - stretch[1])
    return {
        "shown": row,
        "longest": [
            wording.stretch(timeline, start, end) | {"by_engine": by_engine}
            for start, end, by_engine in longest[:_LONGEST_DISAGREEMENTS]
        ],
        "data": {
            "layers": charts.layers(
                study,
                not_compared=~found.judged,
                both=found.both,
                only_engine=found.only_engine,
                only_reference=found.only_reference,
            ),
            "nights": [vars(night) for night in found.nights],
        },
    }
