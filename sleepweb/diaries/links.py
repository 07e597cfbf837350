"""The patient's link, as staff hand it out."""

import io

import segno
from django.http import HttpRequest

from diary.models import Diary


def link_for(request: HttpRequest, diary: Diary) -> str | None:
    # The link can write, so a token that can only read must not learn it.
    if diary.link_status != "active" or getattr(getattr(request, "auth", None), "read_only", False):
        return None
    return request.build_absolute_uri(diary.link_path)


def qr_code(link: str) -> str:
    """As SVG."""
    drawn = io.BytesIO()
    segno.make(link, error="m").save(drawn, "svg", scale=6, light="#fff", xmldecl=False)
    return drawn.getvalue().decode()
