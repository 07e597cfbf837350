"""A diary's entries and figures as text."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

from diary.event_types import MORNING
from diary.importers.base import ReadRow
from diary.models import Diary
from scoring.metrics.clock import clock_text
from scoring.metrics.diary import CLOCK_MEASURES, MEASURES
from scoring.metrics.spread import Spread

UNKNOWN = "–"
_HOURS = ("time_in_bed_minutes", "total_sleep_minutes")
_DETAILS = {
    "intensity": "intensity {:g} of 5",
    "latency_minutes": "{:g} min to fall asleep",
    "awakenings": "woke {:g}×",
    "waso_minutes": "{:g} min awake",
    "quality": "quality {:g} of 5",
}


def details(content: Mapping[str, Any]) -> str:
    parts = [
        text.format(float(content[name]))
        for name, text in _DETAILS.items()
        if content.get(name) is not None
    ]
    parts += [f"{content['day_type']} day"] if content.get("day_type") else []
    return ", ".join(parts + ([f"“{content['comment']}”"] if content.get("comment") else []))


def row_summary(row: ReadRow, diary: Diary) -> str:
    parts, day = [], None
    for entry in row.entries:
        time = datetime.fromisoformat(entry["time"]).astimezone(diary.zone)
        date = "" if time.date() == day else f"{time:%a} {time.day} {time:%b %Y} "
        event = f"{diary.label(entry['type'])} {date}{time:%H:%M}"
        is_bare_form = entry["type"] == MORNING and day
        parts += [details(entry)] if is_bare_form else [event, details(entry)]
        parts += ["deleted"] * (str(entry.get("deleted")).lower() == "true")
        day = time.date()
    return " · ".join(filter(None, parts))


def delay(lapse: timedelta) -> str:
    minutes = round(lapse.total_seconds() / 60)
    if minutes < 120:
        return f"{minutes} min"
    return f"{minutes / 60:.0f} h" if minutes < 48 * 60 else f"{minutes / 1440:.0f} days"


def figure(name: str, value: Any) -> str:
    if value is None:
        return UNKNOWN
    if isinstance(value, datetime):
        return f"{value:%H:%M}"
    if name in _HOURS:
        return "{} h {:02d}".format(*divmod(round(value), 60))
    return f"{value:.0f}" + "%" * (name == "efficiency_percent")


def difference(value: float | None, decimals: int = 0) -> str:
    if value is None:
        return UNKNOWN
    return f"{value:+.{decimals}f}".replace("-", "−") if round(value, decimals) else "0"


def mean(name: str, spread: Spread) -> str:
    if spread.mean is None:
        return "varies" if spread.n else UNKNOWN
    if name in (*CLOCK_MEASURES, "midpoint"):
        return clock_text(spread.mean)
    return f"{spread.mean:.1f}" if name in ("awakenings", "quality") else figure(name, spread.mean)


def deviation(name: str, spread: Spread) -> str:
    if spread.sd is None:
        return ""
    if name in ("awakenings", "quality", "efficiency_percent"):
        return f"± {spread.sd:.1f}"
    return f"± {spread.sd:.0f} min"


def night_figures(night: Any) -> list[str]:
    return [figure(name, getattr(night, name, None)) for name in MEASURES]
