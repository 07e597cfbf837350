"""Reading diaries: alarms, nights, entries, and the comparison with a recording."""

from collections import defaultdict
from datetime import datetime
from statistics import fmean
from typing import Any
from uuid import UUID, uuid4

from django.core.paginator import Paginator
from django.db.models import Count, Max, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.timezone import now
from django.views.decorators.http import require_safe

from diary.alarms.wording import worded
from diary.event_types import MORNING
from diary.models import Diary, Entry
from diary.nights import PHASES
from scoring.metrics import diary as metrics
from scoring.metrics.diary import MEASURES, NightPair, ReportedNight
from sleepweb.clinic import audit
from sleepweb.diaries import charts, lookup, wording
from sleepweb.diaries.access import opened
from sleepweb.diaries.models import PatientDiary
from sleepweb.recordings import studies
from sleepweb.recordings import views as recording_views

_STATISTICS = MEASURES | {"midpoint": "Midpoint", "quality": "Quality (1–5)"}
_ANSWERS = {
    "latency_minutes": "Minutes to fall asleep",
    "awakenings": "Awakenings",
    "waso_minutes": "Minutes awake",
    "quality": "Quality (1–5)",
}


@require_safe
def running(request: HttpRequest) -> HttpResponse:
    """The diaries whose links work, with their alarms."""
    diaries = PatientDiary.objects.visible_to(request.user)
    diaries = diaries.filter(link_revoked_at=None, link_expires_at__gt=now())
    listed = diaries.annotate(last_entry=Max("entries__changed_at")).order_by("-pk")
    page = Paginator(listed, 25).get_page(request.GET.get("page"))
    audit.record_list(request, {diary.patient for diary in page})
    return render(request, "diaries/running.html", {"page": page})


@require_safe
def overview(request: HttpRequest, pk: int) -> HttpResponse:
    diary = opened(request, pk, "overview")
    entries = list(diary.entries.filter(deleted=False))
    nights = metrics.reported(diary.nights(), diary.zone)
    alarms = [worded(alarm, diary) | {"dismissal": how} for alarm, how in diary.alarms()]
    groups = {"All nights": nights} | {
        f"Before {kind} days": [night for night in nights if night.day_type == kind]
        for kind in ("work", "free")
    }
    groups = {name: group for name, group in groups.items() if group}
    context = {
        "diary": diary,
        "alarms": [alarm for alarm in alarms if not alarm["dismissal"]],
        "dismissed": [alarm for alarm in alarms if alarm["dismissal"]],
        "has_entries": bool(entries),
        "chart": charts.diary_chart(diary, entries, nights),
        "measures": MEASURES,
        "nights": [(night, _figures(night)) for night in nights],
        "groups": list(groups),
        "statistics": _statistics(list(groups.values())),
        "tallies": _tallies(diary, entries),
        "late": sum(entry.late for entry in entries),
        "timed": sum(not entry.transcribed for entry in entries),
    }
    return render(request, "diaries/overview.html", context)


@require_safe
def entry_list(request: HttpRequest, pk: int) -> HttpResponse:
    diary = opened(request, pk, "entries")
    entries = diary.entries.annotate(
        edits=Count("revisions") - 1, fixes=Count("revisions", filter=Q(revisions__suggested=True))
    )
    page = Paginator(entries.order_by("-time", "-pk"), 100).get_page(request.GET.get("page"))
    rows = [
        {
            "entry": entry,
            "label": diary.label(entry.type),
            "details": wording.details(entry.content),
            "delay": wording.delay(entry.entered_at - entry.time),
            "abroad": entry.local_time.utcoffset() != entry.time.astimezone(diary.zone).utcoffset(),
        }
        for entry in page
    ]
    context = {"diary": diary, "page": page, "rows": rows, "new_id": uuid4()}
    return render(request, "diaries/entries.html", context)


@require_safe
def entry(request: HttpRequest, pk: int, uuid: UUID) -> HttpResponse:
    diary = opened(request, pk, f"entry {uuid}")
    found = get_object_or_404(diary.entries, uuid=uuid)
    versions = [
        {
            "revision": revision,
            "label": diary.label(revision.content["type"]),
            "time": datetime.fromisoformat(revision.content["time"]),
            "details": wording.details(revision.content),
        }
        for revision in found.revisions.all()
    ]
    context = {
        "diary": diary,
        "entry": found,
        "label": diary.label(found.type),
        "address": f"diaries/{pk}/{'mornings' if found.type == MORNING else 'events'}/{uuid}/",
        "answers": [(name, label, found.answers.get(name)) for name, label in _ANSWERS.items()],
        "versions": versions,
    }
    return render(request, "diaries/entry.html", context)


@require_safe
def comparison(request: HttpRequest, pk: int) -> HttpResponse:
    recording = recording_views.opened(request, pk, "diary comparison")
    if recording.scoring is None:
        return recording_views.unscored_page(request, recording)
    study = studies.study_of(recording)
    pairs = metrics.compare(studies.diary_nights(recording, study.timeline), study)
    differences = metrics.mean_differences(pairs)
    chart = charts.comparison_chart(pairs)
    context = {
        "recording": recording,
        "diaries": lookup.diaries_of(recording.patient),
        "has_diary": any(pair.diary for pair in pairs),
        "circular": sum(pair.circular for pair in pairs if pair.diary),
        "chart": chart,
        "plotted": {name: MEASURES[name] for name in chart["figures"]},
        "measures": MEASURES,
        "pairs": [_pair_rows(pair) for pair in pairs],
        "means": [
            (wording.difference(spread.mean, 1), wording.deviation(name, spread), spread.n)
            for name, spread in differences.items()
        ],
    }
    return render(request, "diaries/comparison.html", context)


def _figures(night: Any) -> list[str]:
    return [wording.figure(name, getattr(night, name, None)) for name in MEASURES]


def _pair_rows(pair: NightPair) -> dict[str, Any]:
    differences = [wording.difference(pair.differences[name]) for name in MEASURES]
    sides = {"diary": _figures(pair.diary), "actigraphy": _figures(pair.actigraphy)}
    return {"pair": pair, "differences": differences, **sides}


def _statistics(groups: list[list[ReportedNight]]) -> list[tuple[str, list[tuple[str, str, int]]]]:
    columns = [metrics.statistics(group) for group in groups]
    return [
        (
            label,
            [
                (wording.mean(name, c[name]), wording.deviation(name, c[name]), c[name].n)
                for c in columns
            ],
        )
        for name, label in _STATISTICS.items()
    ]


def _tallies(diary: Diary, entries: list[Entry]) -> list[dict[str, Any]]:
    by_type = defaultdict(list)
    for entry in entries:
        by_type[entry.type].append(entry)
    tallies = []
    for key, kind in diary.types.items():
        if key in by_type and key not in (*PHASES, MORNING):
            rated = [entry.intensity for entry in by_type[key] if entry.intensity]
            tallies.append(
                {
                    "label": kind["label"],
                    "count": len(by_type[key]),
                    "days": len({entry.local_time.date() for entry in by_type[key]}),
                    "intensity": fmean(rated) if rated else None,
                }
            )
    return tallies
