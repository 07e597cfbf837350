"""Handing over a file under a name that is safe on any system."""

import re

from django.http import HttpResponse
from django.utils.http import content_disposition_header

from sleepweb.recordings.models import Recording


def file_stem(recording: Recording) -> str:
    """The patient's identifier, cut down to letters and digits, and the first day."""
    identifier = "-".join(re.findall(r"[^\W_]+", recording.patient.identifier))[:40]
    day = recording.start.astimezone(recording.zone).date() if recording.start else "undated"
    return f"{identifier or recording.patient_id}-{day}"


def download(content: bytes, media_type: str, name: str, attached: bool = True) -> HttpResponse:
    """A response that a browser saves as `name` or, unless `attached`, shows."""
    headers = {"Content-Disposition": content_disposition_header(attached, name) or ""}
    return HttpResponse(content, content_type=media_type, headers=headers)
