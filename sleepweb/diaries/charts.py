"""What the diary's charts draw: a row for each noon-to-noon day, in hours on the wall clock."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from typing import Any

from diary.event_types import MORNING
from diary.models import Diary, Entry
from scoring.metrics.clock import minute_of_day
from scoring.metrics.diary import CLOCK_MEASURES, MEASURES, NightPair, ReportedNight
from scoring.timeline import NOON
from sleepweb.diaries import wording


def diary_chart(
    diary: Diary, entries: Iterable[Entry], nights: Sequence[ReportedNight]
) -> dict[str, Any]:
    """The marks and bars of one diary."""
    marks = []
    for entry in entries:
        if entry.type != MORNING:
            time = entry.time.astimezone(diary.zone)
            day, hour = _place(time)
            label = diary.label(entry.type)
            text = [f"{label} {time:%H:%M}", wording.details(entry.content)]
            marks.append(
                {"day": day, "hour": hour, "type": entry.type, "label": label, "text": text}
            )
    return {"marks": marks, "sides": {"Diary": _bars(nights)}}


def comparison_chart(pairs: Sequence[NightPair]) -> dict[str, Any]:
    """The bars and nightly figures of the diary beside those of actigraphy."""
    sides: dict[str, list[Any]] = {
        "Diary": [pair.diary for pair in pairs],
        "Actigraphy": [pair.actigraphy for pair in pairs],
    }
    lengths = [name for name in MEASURES if name not in CLOCK_MEASURES]
    return {
        "marks": [],
        "sides": {name: _bars(filter(None, nights)) for name, nights in sides.items()},
        "nights": [f"{pair.date:%a} {pair.date.day} {pair.date:%b}" for pair in pairs],
        "counted": [not pair.problem for pair in pairs],
        "figures": {
            measure: {
                name: [getattr(night, measure, None) for night in nights]
                for name, nights in sides.items()
            }
            for measure in lengths
        },
    }


def _place(time: datetime) -> tuple[date, float]:
    shifted = time - timedelta(hours=NOON)
    return shifted.date(), minute_of_day(shifted) / 60


def _bars(nights: Iterable[Any]) -> dict[str, list[dict[str, Any]]]:
    bars: dict[str, list[dict[str, Any]]] = {"in bed": [], "sleep period": []}
    for night in nights:
        bars["in bed"] += _pieces(night.rest_start, night.rest_end)
        bars["sleep period"] += _pieces(night.sleep_onset, night.final_waking)
    return bars


def _pieces(start: datetime | None, end: datetime | None) -> Iterator[dict[str, Any]]:
    """A span, cut at each noon."""
    if start is None or end is None or end <= start:
        return
    (first, begins), (last, ends) = _place(start), _place(end)
    for n in range((last - first).days + 1):
        day = first + timedelta(days=n)
        yield {
            "day": day,
            "from": begins if day == first else 0,
            "to": ends if day == last else 24,
            "text": f"{start:%H:%M} to {end:%H:%M}",
        }
