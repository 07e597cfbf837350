"""One shape for every error: {"error": a sentence, "code": a word, "fields": {name: [...]}}."""

from collections.abc import Iterator
from typing import Any

from django.core import exceptions as django
from django.http import Http404, JsonResponse
from rest_framework import exceptions
from rest_framework.response import Response
from rest_framework.serializers import as_serializer_error

from scoring.errors import ScoringError

NOT_FOUND = "There is nothing at this address, or it belongs to another clinic."
DISK_FULL = "The server's disk is full, so nothing was saved; tell your administrator."


class Conflict(exceptions.APIException):
    """A 409: the request clashes with what is stored, or with unfinished work."""

    status_code = 409
    default_detail = "This conflicts with what is already stored."
    default_code = "conflict"


def error_response(status: int, code: str, message: str) -> JsonResponse:
    """An error from outside a REST view."""
    return JsonResponse({"error": message, "code": code, "fields": {}}, status=status)


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    """REST framework's exception handler. None leaves the error to Django, as a 500."""
    # Imported here because rest_framework.views loads the authentication classes.
    from rest_framework.views import exception_handler

    error = _translate(error)
    response = exception_handler(error, context)
    if response is not None and isinstance(error, exceptions.APIException):
        response.data = _body(error)
    return response


def _translate(error: Exception) -> Exception:
    if isinstance(error, ScoringError):
        return exceptions.ParseError(str(error), code="refused")
    if isinstance(error, django.ValidationError):
        return exceptions.ValidationError(as_serializer_error(error))
    if isinstance(error, Http404):
        return exceptions.NotFound(NOT_FOUND)
    if isinstance(error, django.PermissionDenied):
        return exceptions.PermissionDenied(str(error) or None)
    return error


def _body(error: exceptions.APIException) -> dict[str, Any]:
    fields: dict[str, list[str]] = {}
    sentences = []
    for name, message in _flatten(error.detail):
        if name:
            fields.setdefault(name, []).append(message)
        sentences.append(f"{name}: {message}" if name else message)
    own_code = None if isinstance(error, exceptions.ValidationError) else error.get_codes()
    code = own_code if isinstance(own_code, str) else error.default_code
    return {"error": sentences[0] if sentences else "Invalid.", "code": code, "fields": fields}


def _flatten(detail: Any, name: str = "") -> Iterator[tuple[str, str]]:
    """Each message with its field's dotted path, which is empty for the request as a whole."""
    if isinstance(detail, dict):
        for key, value in detail.items():
            whole = key in ("non_field_errors", "__all__", "detail")
            yield from _flatten(value, name if whole else f"{name}.{key}".lstrip("."))
    elif isinstance(detail, list):
        for index, value in enumerate(detail):
            nested = isinstance(value, dict | list)
            yield from _flatten(value, f"{name}.{index}".lstrip(".") if nested else name)
    else:
        yield name, str(detail)
