"""Serving Plotly's script from the installed package."""

import gzip
from functools import cache
from importlib.metadata import distribution
from pathlib import Path

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import cache_control
from django.views.decorators.http import etag, require_safe
from django.views.decorators.vary import vary_on_headers


@cache
def plotly_bytes(compressed: bool) -> bytes:
    """Plotly's script, plain or gzipped."""
    if compressed:
        return gzip.compress(plotly_bytes(False), compresslevel=5)
    bundle = distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    return Path(str(bundle)).read_bytes()


@cache
def _plotly_version() -> str:
    return f'W/"{distribution("plotly").version}"'


@login_not_required
@require_safe
@cache_control(public=True, max_age=3600)
@vary_on_headers("Accept-Encoding")
@etag(lambda request: _plotly_version())
def plotly_bundle(request: HttpRequest) -> HttpResponse:
    """Served from the plotly package, which may be read-only and holds no compressed copy."""
    compressed = "gzip" in request.headers.get("Accept-Encoding", "")
    return HttpResponse(
        plotly_bytes(compressed),
        content_type="text/javascript; charset=utf-8",
        headers={"Content-Encoding": "gzip"} if compressed else {},
    )
