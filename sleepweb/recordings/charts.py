"""What the review page draws. Positions are epoch numbers; the page turns them into times."""

from typing import Any

import numpy as np

from scoring.boundaries.confidence import DOUBTFUL_BELOW
from scoring.metrics.tables import day_row, night_row
from scoring.numerics.arrays import FloatArray, mask_of, runs, to_json_list
from scoring.recording import UNITS
from scoring.study import Study, actogram
from scoring.study.edits import snap_targets
from sleepweb.recordings import cautions, figures, studies
from sleepweb.recordings.models import Recording

_TRACES = ("bayes_factor", "alpha_minus_beta")
_PER_MINUTE = {"mg": UNITS["mg"], "unknown": "a minute, in the file's own units"}


def overview(recording: Recording, study: Study) -> dict[str, Any]:
    """The chart data that no correction changes."""
    timeline, data = study.timeline, study.recording
    bin_minutes = 5 if timeline.minutes(timeline.length) <= 45 * 1440 else 10
    per_bin = max(timeline.epochs(bin_minutes), 1)
    series = {name: actogram.bin_means(values, per_bin) for name, values in _series(study).items()}
    diary = studies.diary_marks(recording, timeline)
    engines_own = Study(study.scoring)
    return {
        "start_ms": timeline.start.timestamp() * 1000,
        "epoch_seconds": timeline.epoch_seconds,
        "length": timeline.length,
        "offsets": timeline.offsets(),
        "first_date": actogram.first_date(timeline).isoformat(),
        "knots": actogram.clock_knots(timeline),
        "units": _PER_MINUTE.get(data.units, f"{UNITS[data.units]} a minute"),
        "epochs_per_bin": per_bin,
        "series": {name: to_json_list(values) for name, values in series.items()},
        "full_scale": {
            "activity": actogram.full_scale(series["activity"], 98),
            "bayes_factor": actogram.full_scale(series["bayes_factor"], 90),
        },
        "markers": [] if data.marker is None else np.flatnonzero(data.marker).tolist(),
        "diary": [vars(mark) | {"index": timeline.index(mark.time)} for mark in diary],
        "snaps": snap_targets(study, diary),
        "engine": {
            "name": study.scoring.provenance.rest_engine,
            "rest": [(period.start, period.end) for period in engines_own.periods],
            "asleep": runs(engines_own.asleep),
        },
        "measures": figures.nightly_headings(),
        "doubtful_below": DOUBTFUL_BELOW,
    }


def detail(study: Study, first: int, last: int) -> dict[str, Any]:
    """Epochs [first, last) at full resolution."""
    return {name: to_json_list(values[first:last]) for name, values in _series(study).items()}


def state(recording: Recording, study: Study) -> dict[str, Any]:
    """The chart data that a correction can change."""
    kept = mask_of([study.kept], study.timeline.length)
    corrected, history = study.corrected, studies.history_of(recording)
    return {
        "revision": recording.revision,
        "scoring": recording.scoring_id,
        "rests": [
            night_row(night)
            | {"start": night.period.start, "end": night.period.end}
            | {"cells": figures.night_cells(night)}
            | {"remarks": night.period.remarks}
            | {"left_out": cautions.is_left_out(study, night)}
            for night in study.rests
        ],
        "days": [day_row(day) for day in study.days],
        "summary": figures.summary_table(study),
        "asleep": runs(study.asleep),
        "not_worn": runs(~study.worn & ~corrected.excluded & kept),
        "excluded": runs(corrected.excluded | ~kept),
        "forced": runs(corrected.forced),
        "kept": study.kept,
        "day_types": corrected.day_types,
        "weekends_free": not study.weekend_doubt,
        "calendar": study.calendar(),
        "notes": corrected.notes,
        "undo": history.in_force[-1].label if history.in_force else "",
        "redo": history.undone[-1].label if history.undone else "",
    }


def _series(study: Study) -> dict[str, FloatArray]:
    light = study.recording.light_lux
    return {
        "activity": actogram.activity_per_minute(study.recording),
        **({} if light is None else {"light": light}),
        **{name: study.scoring.traces[name] for name in _TRACES},
    }
