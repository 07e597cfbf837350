"""A POST that is repeated with the same Idempotency-Key gets its first answer again.

Only a success is kept: after a refusal, the same key may carry a corrected request.
"""

import hashlib
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.utils.timezone import now

from sleepweb.api.authentication import bearer_secret
from sleepweb.api.models import KeyedRequest
from sleepweb.clinic.models import Token, User
from sleepweb.common.errors import error_response
from sleepweb.common.middleware import Handler

HEADER = "Idempotency-Key"
KEPT_FOR = timedelta(hours=24)


def idempotent_posts(get_response: Handler) -> Handler:
    """Middleware that carries out a POST with an Idempotency-Key at most once."""

    def middleware(request: HttpRequest) -> HttpResponse:
        key = request.headers.get(HEADER)
        if key is None or request.method != "POST" or not request.path.startswith("/api/"):
            return get_response(request)
        user = _user_who_may_write(request)
        if user is None:
            return get_response(request)  # The view refuses, in its own words.
        if not (0 < len(key) <= 255 and key.isascii() and key.isprintable()):
            return error_response(400, "invalid", f"{HEADER} takes 1 to 255 ASCII characters.")
        return _respond_once(get_response, request, user, key)

    return middleware


def forget_old_keys() -> None:
    """Delete the keys and stored answers that are older than KEPT_FOR."""
    KeyedRequest.objects.filter(created_at__lt=now() - KEPT_FOR).delete()


def _user_who_may_write(request: HttpRequest) -> User | None:
    secret = bearer_secret(request)
    if secret is None:
        return request.user if isinstance(request.user, User) else None
    token = Token.find(secret)
    return token.user if token and not token.read_only else None


def _fingerprint(request: HttpRequest) -> str:
    """A digest of the request's meaning: a client draws a new multipart boundary each time."""
    parts: list[Any] = [request.get_full_path()]
    if request.content_type == "multipart/form-data":
        parts += sorted(request.POST.lists())
        for field in sorted(request.FILES):
            for upload in request.FILES.getlist(field):
                parts += [field, upload.name, hashlib.file_digest(upload, "sha256").digest()]
                upload.seek(0)
    else:
        parts.append(request.body)
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _respond_once(
    get_response: Handler, request: HttpRequest, user: User, key: str
) -> HttpResponse:
    fingerprint = _fingerprint(request)
    rows = KeyedRequest.objects.filter(user=user, key=key)
    rows.filter(created_at__lt=now() - KEPT_FOR).delete()
    # Storing a file is too slow to do inside a transaction. It is safe outside one, because
    # a file that arrives twice is known by its content.
    response = get_response(request) if request.FILES and not rows.exists() else None
    # The work and its answer commit together, so a crash leaves both or neither. A repeat that
    # arrives meanwhile waits at the unique key.
    with transaction.atomic():
        row, new = rows.get_or_create(user=user, key=key, defaults={"fingerprint": fingerprint})
        if not new:
            return response or _answer_again(row, fingerprint)
        response = response or get_response(request)
        if response.status_code >= 400:
            transaction.set_rollback(True)
        elif response.status_code >= 300 or response.streaming:
            rows.delete()
        else:
            kept = {n: response[n] for n in ("Content-Type", "Location") if n in response}
            rows.update(status=response.status_code, headers=kept, body=response.content)
    return response


def _answer_again(first: KeyedRequest, fingerprint: str) -> HttpResponse:
    if first.fingerprint != fingerprint:
        return error_response(422, "key_reused", f"This {HEADER} was used for another request.")
    if first.status == 410:
        message = "This request was carried out, but its answer went when a patient was erased."
        return error_response(410, "answer_erased", message)
    headers = {**first.headers, "Idempotent-Replayed": "true"}
    return HttpResponse(bytes(first.body), status=first.status, headers=headers)
