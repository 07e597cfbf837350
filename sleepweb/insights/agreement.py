"""Each engine of a recording against a reference, for REST and for the page."""

from dataclasses import dataclass, field
from typing import Any

from scoring.errors import ParameterError, TooLittleData
from scoring.metrics.disagreement import Agreement, agreement_of
from scoring.metrics.verdicts import Refusal, Verdict, rest_verdicts, sleep_verdicts
from scoring.study import Study
from sleepweb.recordings import studies
from sleepweb.recordings.models import Recording

LEVELS = {"rest": rest_verdicts, "sleep": sleep_verdicts}
_EARLIER_SCORINGS = 5
_SHARES = ("error_rate", "sensitivity", "specificity", "kappa")


@dataclass(frozen=True)
class Row:
    """One engine's or scoring's agreement with the reference."""

    engine: str
    label: str
    agreement: Agreement | None = None
    reason: str = ""  # why there is none
    note: str = ""


@dataclass
class Table:
    study: Study
    level: str
    reference: str
    references: dict[str, str]  # the label of each verdict that could be the reference
    rows: list[Row] = field(default_factory=list)


def table_of(recording: Recording, level: str, reference: str) -> Table:
    """Compare each verdict at `level`, rest or sleep, with the one named `reference`."""
    study = studies.study_of(recording)
    others = recording.scorings.exclude(pk=recording.scoring_id or 0).order_by("-pk")
    earlier = {row.pk: studies.arrays_of(row) for row in others[:_EARLIER_SCORINGS]}
    verdicts = LEVELS[level](study, earlier)
    usable = {key: verdict for key, verdict in verdicts.items() if isinstance(verdict, Verdict)}
    if reference not in usable:
        raise ParameterError(f"The reference must be one of: {', '.join(usable)}.")
    table = Table(study, level, reference, {key: v.label for key, v in usable.items()})
    for key, verdict in verdicts.items():
        if isinstance(verdict, Refusal):
            table.rows.append(Row(key, verdict.label, reason=verdict.reason))
        elif key != reference:
            try:
                agreement = agreement_of(verdict, usable[reference], study.timeline)
                table.rows.append(Row(key, verdict.label, agreement, note=verdict.note))
            except TooLittleData as refusal:
                table.rows.append(Row(key, verdict.label, reason=str(refusal)))
    return table


def table_json(table: Table) -> dict[str, Any]:
    study = table.study
    if table.level == "rest":
        left_out = [(day.date, day.problem) for day in study.days if not day.valid]
    else:
        left_out = [(n.date, ". ".join(n.problems)) for n in study.nights if not n.valid]
    return {
        "level": table.level,
        "reference": table.reference,
        "left_out": [{"date": date, "reason": reason} for date, reason in left_out],
        "engines": [
            {"engine": row.engine, "name": row.label, "reason": row.reason, "note": row.note}
            | {"agreement": row.agreement and _agreement_json(row.agreement, study)}
            for row in table.rows
        ],
    }


def _agreement_json(agreement: Agreement, study: Study) -> dict[str, Any]:
    timeline = study.timeline

    def span(start: int, end: int) -> dict[str, Any]:
        return {"start": timeline.time(start).isoformat(), "end": timeline.time(end).isoformat()}

    shares = {name: getattr(agreement.confusion, name) for name in _SHARES}
    return {
        "minutes_compared": timeline.minutes(agreement.confusion.epochs),
        **{name: share and round(share, 4) for name, share in shares.items()},
        **{
            f"median_{size}{end}_difference_minutes": agreement.median_minutes(end, bool(size))
            for size in ("", "absolute_")
            for end in ("start", "end")
        },
        "nights": [
            span(night.start, night.end)
            | {
                "date": night.date.isoformat(),
                "start_difference_minutes": night.start_minutes,
                "end_difference_minutes": night.end_minutes,
            }
            for night in agreement.nights
        ],
        "disagreements": [
            span(start, end) | {"engine_positive": by_engine}
            for start, end, by_engine in agreement.stretches()
        ],
    }
