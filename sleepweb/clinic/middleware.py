"""Middleware for the clinic's time zone and the idle time-out."""

import time

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import logout
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone

from sleepweb.clinic.models import User
from sleepweb.common.middleware import Handler

# Activity is noted once this share of the idle time is left, to spare a write on every request.
NOTE_BELOW = 0.98


def clinic_time_zone(get_response: Handler) -> Handler:
    """Pages show when things were done on the clinic's clock."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path.startswith("/api/") or not isinstance(request.user, User):
            return get_response(request)
        with timezone.override(request.user.clinic.timezone):
            return get_response(request)

    return middleware


def idle_time_out(get_response: Handler) -> Handler:
    """Log out a user who has been idle for IDLE_SECONDS. Polling does not count as activity."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.user.is_authenticated:
            left = seconds_left(request)
            if left <= 0:
                logout(request)
                messages.info(request, "You were logged out because the page was left idle.")
            elif "active_at" not in request.session or (
                not _is_polling(request) and left < settings.IDLE_SECONDS * NOTE_BELOW
            ):
                request.session["active_at"] = time.time()
        return get_response(request)

    return middleware


def idle_context(request: HttpRequest) -> dict[str, str]:
    """Give templates the idle time-out."""
    return {"idle_seconds": f"{settings.IDLE_SECONDS:f}"}


def seconds_left(request: HttpRequest) -> float:
    """Seconds until the session times out; negative once it has."""
    return request.session.get("active_at", time.time()) + settings.IDLE_SECONDS - time.time()


def _is_polling(request: HttpRequest) -> bool:
    by_script = request.headers.get("Sec-Fetch-Dest") == "empty"  # Not sent without TLS.
    background = by_script or request.path.startswith(("/api/", reverse("session")))
    return background and request.method == "GET"
