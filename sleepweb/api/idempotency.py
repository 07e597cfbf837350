"""A POST that is repeated with the same Idempotency-Key gets its first answer again.

Only a success is kept: after a refusal, the same key may carry a corrected request.
"""

import hashlib
from datetime import timedelta
from typing import Any

from django.db import IntegrityError, transaction
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.utils.timezone import now

from sleepweb.api.authentication import bearer_secret
from sleepweb.api.errors import error_response
from sleepweb.api.models import KeyedRequest
from sleepweb.clinic.models import Token, User
from sleepweb.middleware import Handler

HEADER = "Idempotency-Key"
KEPT_FOR = timedelta(hours=24)
# A request that has no answer after this long died with its server.
ABANDONED_AFTER = timedelta(minutes=5)


def idempotent_posts(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        key = request.headers.get(HEADER)
        if key is None or request.method != "POST" or not request.path.startswith("/api/"):
            return get_response(request)
        user = _writer(request)
        if user is None:
            return get_response(request)  # The view refuses, in its own words.
        if not (0 < len(key) <= 255 and key.isascii() and key.isprintable()):
            return error_response(400, "invalid", f"{HEADER} takes 1 to 255 ASCII characters.")
        fingerprint = _fingerprint(request)
        claim = _claim(user, key, fingerprint)
        if claim is None:
            return _answer_again(user, key, fingerprint)
        response = get_response(request)
        _settle(claim, response)
        return response

    return middleware


def forget_old_keys() -> None:
    KeyedRequest.objects.filter(created_at__lt=now() - KEPT_FOR).delete()


def _writer(request: HttpRequest) -> User | None:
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


def _claim(user: User, key: str, fingerprint: str) -> KeyedRequest | None:
    abandoned = Q(status=None, created_at__lt=now() - ABANDONED_AFTER)
    expired = Q(created_at__lt=now() - KEPT_FOR)
    KeyedRequest.objects.filter(abandoned | expired, user=user, key=key).delete()
    try:
        with transaction.atomic():
            return KeyedRequest.objects.create(user=user, key=key, fingerprint=fingerprint)
    except IntegrityError:
        return None


def _settle(claim: KeyedRequest, response: HttpResponse) -> None:
    row = KeyedRequest.objects.filter(pk=claim.pk)
    if response.status_code >= 300 or response.streaming:
        row.delete()
        return
    headers = {name: response[name] for name in ("Content-Type", "Location") if name in response}
    row.update(status=response.status_code, headers=headers, body=response.content)


def _answer_again(user: User, key: str, fingerprint: str) -> HttpResponse:
    first = KeyedRequest.objects.filter(user=user, key=key).first()
    if first and first.fingerprint != fingerprint:
        return error_response(422, "key_reused", f"This {HEADER} was used for another request.")
    if first is None or first.status is None:
        message = f"The first request with this {HEADER} is still running; try again shortly."
        return error_response(409, "in_progress", message)
    if first.status == 410:
        message = "This request was carried out, but its answer went when a patient was erased."
        return error_response(410, "answer_erased", message)
    headers = {**first.headers, "Idempotent-Replayed": "true"}
    return HttpResponse(bytes(first.body), status=first.status, headers=headers)
