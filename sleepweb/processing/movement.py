"""The patient's own movement, for the timeline on their phone."""

from datetime import datetime
from typing import Any

import numpy as np

from diary.models import Diary
from sleepweb.recordings.models import Recording

STEP_MINUTES = 10


def movement_for_diary(diary: Diary, since: datetime, **_: Any) -> list[dict[str, Any]]:
    """Answer the diary's signal with activity alone: scored sleep is for a clinician to explain."""
    recordings = Recording.objects.scored().filter(patient__diaries=diary.pk, end__gt=since)
    return [_series(recording, since) for recording in recordings.order_by("start")]


def _series(recording: Recording, since: datetime) -> dict[str, Any]:
    # Imported here, so that starting Django does not load the scoring engines.
    from scoring.study import actogram
    from sleepweb.recordings.studies import study_of

    study = study_of(recording)
    timeline = study.timeline
    first, per_bin = max(timeline.index(since), 0), max(timeline.epochs(STEP_MINUTES), 1)
    activity = np.where(study.worn, study.recording.activity, np.nan)[first:]
    bins = actogram.bin_means(activity, per_bin)
    levels = np.clip(100 * bins / actogram.full_scale(bins, 98), 0, 100)
    return {
        "start": timeline.time(first).isoformat(),
        "step_minutes": timeline.minutes(per_bin),
        "levels": [None if np.isnan(level) else round(level) for level in levels.tolist()],
    }
