"""A correction in words, for the history page and the report."""

from datetime import datetime, tzinfo
from typing import Any

from scoring.study.validity import duration_text
from sleepweb.recordings.models import Correction


def span_text(start: datetime, end: datetime, zone: tzinfo) -> str:
    def clock(time: datetime) -> str:
        return f"{time:%H:%M:%S}" if time.second else f"{time:%H:%M}"

    start, end = start.astimezone(zone), end.astimezone(zone)
    first = f"{start:%d %b} {clock(start)}"
    if end.timestamp() == start.timestamp():
        return first
    return f"{first} – {'' if end.date() == start.date() else f'{end:%d %b} '}{clock(end)}"


def action_text(correction: Correction) -> str:
    label = correction.get_kind_display()
    return (
        f"{label}: {correction.target.get_kind_display().lower()}" if correction.target else label
    )


def state_text(state: dict[str, Any], zone: tzinfo) -> str:
    """A correction's `before` or `after`."""

    def between(start: str, end: str) -> str:
        return span_text(datetime.fromisoformat(start), datetime.fromisoformat(end), zone)

    if "periods" in state:
        periods = [
            between(period["start"], period["end"]) + ("" if period["main"] else " (nap)")
            for period in state["periods"]
        ]
        return "; ".join(periods) or "no rest period"
    if "kept" in state:
        return between(*state["kept"])
    if "day_type" in state:
        return f"{state['date']} {state['day_type']}"
    for name in ("asleep", "worn"):
        if f"{name}_minutes" in state:
            return f"{duration_text(state[f'{name}_minutes'])} {name}"
    return "reviewed" if "night" in state else state.get("text", "")
