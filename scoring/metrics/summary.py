"""Means and spread over the valid nights and days of a study."""

from collections.abc import Sequence
from typing import Any

from scoring.metrics.catalogue import AMOUNTS, CLOCK_TIMES, DAILY
from scoring.metrics.clock import clock_text
from scoring.metrics.spread import clock_spread, spread
from scoring.study import Night, Study


def summarise(study: Study) -> dict[str, Any]:
    """As JSON: counts, then each measure's mean and SD over all, work-day and free-day nights."""
    nights = [night for night in study.nights if night.valid]
    days = [day for day in study.days if day.valid]
    first, last = study.kept
    return {
        "nights": len(study.nights),
        "valid_nights": len(nights),
        "days": len(study.days),
        "valid_days": len(days),
        "naps": len(study.naps),
        "not_worn_minutes": study.coverage.missing_minutes(first, last),
        "estimated": any(night.estimated for night in nights),
        "all": _averages(nights),
        "work": _averages([night for night in nights if night.day_type == "work"]),
        "free": _averages([night for night in nights if night.day_type == "free"]),
        "per_day": {name: _spread([getattr(day, name) for day in days]) for name in DAILY},
    }


def has_estimates(study: Study, group: str) -> bool:
    """Whether an engine placed the start of any valid night of "all", "work" or "free"."""
    return any(n.valid and n.estimated and group in ("all", n.day_type) for n in study.nights)


def _averages(nights: Sequence[Night]) -> dict[str, Any]:
    return (
        {"nights": len(nights)}
        | {name: _spread([getattr(night, name) for night in nights]) for name in AMOUNTS}
        | {name: _clock_spread([getattr(night, name) for night in nights]) for name in CLOCK_TIMES}
    )


def _spread(values: Sequence[float | None]) -> dict[str, float | None]:
    found = spread([value for value in values if value is not None])
    return {"mean": _rounded(found.mean), "sd": _rounded(found.sd)}


def _clock_spread(times: Sequence[Any]) -> dict[str, Any]:
    """The mean as HH:MM, and the SD in minutes of the distances from it."""
    found = clock_spread([time for time in times if time is not None])
    mean = None if found.mean is None else clock_text(found.mean)
    return {"mean": mean, "sd": _rounded(found.sd)}


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 2)
