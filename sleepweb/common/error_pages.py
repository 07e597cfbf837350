"""The pages for errors. Under /api/ they answer in the REST API's error shape."""

import errno
import sys

from django.db import OperationalError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string

from scoring.errors import ScoringError
from sleepweb.common.errors import DISK_FULL, NOT_FOUND, error_response


def _error(request: HttpRequest, status: int, code: str, title: str, message: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return error_response(status, code, message)
    context = {"title": title, "message": message}
    if status in (403, 404):
        return render(request, "error.html", context, status=status)
    # Without the request, the page needs neither session nor database.
    return HttpResponse(render_to_string("error.html", context), status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = (
        "The request is malformed or too large, or it names a host that is not in "
        "SLEEPWEB_ALLOWED_HOSTS."
    )
    return _error(request, 400, "bad_request", "That request was not understood", message)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = str(exception) or "Your role does not allow this."
    return _error(request, 403, "permission_denied", "Not allowed", message)


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    message = "Nothing was saved. Go back, reload the page and try again, with cookies allowed."
    return _error(request, 403, "permission_denied", "That form had expired", message)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _error(request, 404, "not_found", "Page not found", NOT_FOUND)


def server_error(request: HttpRequest) -> HttpResponse:
    error = sys.exception()
    if _disk_is_full(error):
        return _error(request, 507, "disk_full", "The disk is full", DISK_FULL)
    if isinstance(error, ScoringError):  # a stored scoring or correction that cannot be read
        return _error(request, 500, "refused", "This cannot be shown", str(error))
    if isinstance(error, OperationalError):
        message = "The database is not answering; try again in a moment."
        return _error(request, 503, "unavailable", "Sleepweb is unavailable", message)
    message = "The server failed and has logged why; try again, then tell your administrator."
    return _error(request, 500, "server_error", "Something went wrong", message)


def _disk_is_full(error: BaseException | None) -> bool:
    if isinstance(error, OSError):
        return error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    cause = error.__cause__ if error else None
    sqlite, postgresql = getattr(cause, "sqlite_errorname", ""), getattr(cause, "sqlstate", "")
    return sqlite == "SQLITE_FULL" or postgresql == "53100"
