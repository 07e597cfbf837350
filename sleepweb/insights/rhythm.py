"""A recording's rhythm as JSON, for REST and for the page's charts."""

from dataclasses import asdict
from datetime import date
from typing import Any

from scoring.metrics.rhythm import Rhythm
from scoring.metrics.rhythm.periodogram import PERIODS_HOURS
from scoring.metrics.summary import has_too_few_nights, summary_cautions
from scoring.numerics.arrays import FloatArray, to_json_list
from scoring.study import Study
from scoring.study.actogram import bin_means

BIN_MINUTES = 15


def rhythm_json(study: Study, rhythm: Rhythm) -> dict[str, Any]:
    def day(values: FloatArray | None) -> list[float | None] | None:
        return None if values is None else to_json_list(bin_means(values, BIN_MINUTES), 3)

    periodogram, drift = rhythm.periodogram, rhythm.drift
    return coverage_json(study, rhythm) | {
        "figures": {name: asdict(figure) for name, figure in rhythm.figures.items()},
        "drift_margin_minutes": drift and round(drift.margin_minutes, 2),
        "average_day": {
            "bin_minutes": BIN_MINUTES,
            "activity": day(rhythm.average_activity),
            "asleep": day(rhythm.average_asleep),
            "lux": day(rhythm.average_lux),
        },
        "periodogram": periodogram
        and {
            "period_hours": to_json_list(PERIODS_HOURS),
            "power": to_json_list(periodogram.power, 4),
            "threshold": round(periodogram.threshold, 4),
        },
        "nights": [
            {
                "date": night.date.isoformat(),
                "day_type": night.day_type,
                "sleep_onset": night.sleep_onset.isoformat(),
                "midpoint": night.midpoint.isoformat(),
                "final_waking": night.final_waking.isoformat(),
                "total_sleep_minutes": night.total_sleep_minutes,
            }
            for night in study.nights
            if night.valid and night.sleep_onset and night.midpoint and night.final_waking
        ],
    }


def coverage_json(study: Study, rhythm: Rhythm) -> dict[str, Any]:
    def reasons(left_out: list[tuple[date, str]]) -> list[dict[str, Any]]:
        return [{"date": day, "reason": reason} for day, reason in left_out]

    return {
        "activity_unit": rhythm.activity_unit,
        "notes": rhythm.notes,
        "too_few_nights": has_too_few_nights(study),
        "cautions": summary_cautions(study),
        "valid_days": rhythm.valid_days,
        "valid_nights": rhythm.valid_nights,
        "days_left_out": reasons(rhythm.days_left_out),
        "nights_left_out": reasons(rhythm.nights_left_out),
    }
