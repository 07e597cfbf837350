"""A correction in words, for the history page and the report."""

from datetime import datetime, tzinfo

from scoring.study.kinds import stored_kind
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
    """What was done. An undo or a redo names its target."""
    target = correction.target
    return f"{correction.label}: {target.label.lower()}" if target else correction.label


def state_texts(correction: Correction, zone: tzinfo) -> tuple[str, str]:
    """How things stood before a correction, and after it."""

    def between(start: str, end: str) -> str:
        return span_text(datetime.fromisoformat(start), datetime.fromisoformat(end), zone)

    describe = stored_kind((correction.target or correction).kind).describe
    return describe(correction.before, between), describe(correction.after, between)
