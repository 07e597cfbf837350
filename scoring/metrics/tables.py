"""A study as rows and JSON. The command line, REST and the exports all give these."""

import csv
from datetime import date
from typing import Any, TextIO

import numpy as np

from scoring.metrics.catalogue import AMOUNTS, CLOCK_TIMES, REST_ENDS
from scoring.metrics.summary import summarise
from scoring.numerics.arrays import BoolArray, FloatArray
from scoring.study import Day, Night, Study

_TIMES = tuple(dict.fromkeys((*REST_ENDS, "sleep_onset", "final_waking", *CLOCK_TIMES)))  # in pairs


def _iso(value: date | None) -> str | None:
    return value.isoformat() if value else None


def night_row(night: Night) -> dict[str, Any]:
    """A main sleep or a nap as JSON, with every nightly measure."""
    period = night.period
    return {
        "date": _iso(night.date),
        "main": period.main,
        "day_type": night.day_type,
        **{name: _iso(getattr(night, name)) for name in _TIMES},
        **{name: getattr(night, name) for name in AMOUNTS},
        "missing_minutes": night.missing_minutes,
        "start_source": period.start_source,
        "end_source": period.end_source,
        "estimated": night.estimated,
        "valid": night.valid,
        "problems": list(night.problems),
        "confidence": None if period.confidence is None else round(period.confidence, 3),
        "doubts": list(period.doubts),
        "corrected": night.corrected,
        "reviewed": night.reviewed,
        "notes": list(night.notes),
    }


def day_row(day: Day) -> dict[str, Any]:
    """A day as JSON, with every daily measure."""
    figures = {name: value for name, value in vars(day).items() if name not in ("start", "end")}
    return figures | {"date": _iso(day.date), "valid": day.valid}


def study_json(study: Study) -> dict[str, Any]:
    """What `sleepweb score --json` prints and REST's `nights/` sends."""
    return {
        "nights": [night_row(night) for night in study.nights],
        "naps": [night_row(nap) for nap in study.naps],
        "days": [day_row(day) for day in study.days],
        "summary": summarise(study),
        "scoring": study.scoring.provenance.to_json()
        | {
            "epoch_seconds": study.timeline.epoch_seconds,
            "timezone": study.timeline.zone_name,
            "units": study.recording.units,
            "notes": list(study.scoring.notes),
        },
    }


def epoch_columns(study: Study, first: int = 0, last: int | None = None) -> dict[str, list[Any]]:
    """Epochs [first, last) by column. None is missing or unscored; flags are 0 or 1."""
    part = slice(first, last)

    def flags(mask: BoolArray) -> list[int]:
        return mask[part].astype(int).tolist()

    def numbers(values: FloatArray) -> list[float | None]:
        rounded = np.round(values[part].astype(float), 6).tolist()
        return [None if v != v else int(v) if v.is_integer() else v for v in rounded]

    scored = study.scoring.scored | study.corrected.forced
    return {
        "time": [study.timeline.time(i).isoformat() for i in range(study.timeline.length)[part]],
        "activity": numbers(study.recording.activity),
        "worn": flags(study.worn),
        "rest": flags(study.rest),
        "sleep_period": flags(study.sleep_period),
        "asleep": numbers(np.where(scored, study.corrected.asleep, np.nan)),
        **{name: numbers(trace) for name, trace in study.scoring.traces.items()},
    }


def write_epochs(study: Study, out: TextIO) -> None:
    """Write `epoch_columns` as CSV."""
    columns = epoch_columns(study)
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(zip(*columns.values(), strict=True))
