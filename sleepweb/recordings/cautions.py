"""What the pages and the report say beside a study's means and nights."""

import re

from scoring.metrics.summary import has_too_few_nights
from scoring.study import Night, Study

_ABOUT_THE_PATIENT = re.compile(r"\b(press|marker|diary|patient)")


def few_nights_text(study: Study) -> str:
    """The line that goes with every table of means, or "" if enough nights are valid."""
    if not has_too_few_nights(study):
        return ""
    valid = sum(night.valid for night in study.nights)
    return (
        f"Too few nights to show a habit: {valid} valid, {study.rules.least_valid_nights} needed."
    )


def patient_remarks(night: Night) -> list[str]:
    """Those of its doubts that say how a press or the diary was used, whatever its confidence."""
    return [doubt for doubt in night.period.doubts if _ABOUT_THE_PATIENT.search(doubt)]


def is_left_out(study: Study, rest: Night) -> bool:
    """Whether a night or nap enters no mean.

    A scoring from before there were protocols counts even an invalid nap, if its day is valid.
    """
    if rest.valid:
        return False
    on_valid_day = any(day.valid and day.date == rest.date for day in study.days)
    return not (on_valid_day and rest in study.counted_naps)
