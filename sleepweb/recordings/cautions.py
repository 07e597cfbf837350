"""What the pages and the report say beside a study's means and nights."""

from scoring.metrics.summary import has_too_few_nights
from scoring.study import Night, Study


def few_nights_text(study: Study) -> str:
    """The line that goes with every table of means, or "" if enough nights are valid."""
    if not has_too_few_nights(study):
        return ""
    valid = sum(night.valid for night in study.nights)
    return (
        f"Too few nights to show a habit: {valid} valid, {study.rules.least_valid_nights} needed."
    )


def is_left_out(study: Study, rest: Night) -> bool:
    """Whether a night or nap enters no mean.

    A scoring from before there were protocols counts even an invalid nap, if its day is valid.
    """
    if rest.valid:
        return False
    on_valid_day = any(day.valid and day.date == rest.date for day in study.days)
    return not (on_valid_day and rest in study.counted_naps)
