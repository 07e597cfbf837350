"""A patient's recordings side by side, for REST and for the page."""

from dataclasses import asdict, dataclass
from typing import Any

from django.http import Http404

from scoring.metrics.comparison import Cell, compare, find_cautions
from scoring.metrics.rhythm import Rhythm, rhythm_of
from scoring.study import Study
from sleepweb.clinic.models import Patient
from sleepweb.insights.rhythm import coverage_json
from sleepweb.recordings.models import Recording
from sleepweb.recordings.studies import study_of

MOST_RECORDINGS = 6


@dataclass(frozen=True)
class Comparison:
    recordings: list[Recording]  # oldest first
    studies: list[Study]
    rhythms: list[Rhythm]
    cells: dict[str, list[Cell]]


def comparable(patient: Patient) -> list[Recording]:
    scored = Recording.objects.scored().filter(patient=patient)
    return list(scored.select_related("scoring").order_by("start", "pk"))


def comparison_of(available: list[Recording], wanted: list[int]) -> Comparison:
    """With none wanted: the first recording, which is the baseline, and the latest three."""
    if set(wanted) - {recording.pk for recording in available}:
        raise Http404
    chosen = [r for r in available if r.pk in wanted] or available[:1] + available[1:][-3:]
    studies = [study_of(recording) for recording in chosen]
    rhythms = [rhythm_of(study) for study in studies]
    return Comparison(chosen, studies, rhythms, compare(studies, rhythms))


def comparison_json(comparison: Comparison) -> dict[str, Any]:
    columns = zip(comparison.recordings, comparison.studies, comparison.rhythms, strict=True)
    return {
        "cautions": find_cautions(comparison.studies),
        "recordings": [
            {
                "id": recording.pk,
                "revision": recording.revision,
                "start": study.timeline.time(study.kept[0]),
                "end": study.timeline.time(study.kept[1]),
                "device": recording.device,
                "warnings": recording.warnings,
                "simulated": recording.simulated,
                "protocol": study.scoring.provenance.protocol,
                "protocol_changed": study.scoring.provenance.protocol_changed,
                "rest_engine": study.scoring.provenance.rest_engine,
                "sleep_engine": study.scoring.provenance.sleep_engine,
                "approximate": study.scoring.provenance.approximate,
                **coverage_json(study, rhythm),
                "figures": {name: asdict(row[index]) for name, row in comparison.cells.items()},
            }
            for index, (recording, study, rhythm) in enumerate(columns)
        ],
    }
