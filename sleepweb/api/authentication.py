"""`Authorization: Bearer TOKEN`."""

from django.http import HttpRequest
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, PermissionDenied
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request

from sleepweb.clinic.models import Token, User


def bearer_secret(request: HttpRequest) -> str | None:
    """The token in the Authorization header, or None if that holds no bearer token."""
    scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
    return secret.strip() if scheme.lower() == "bearer" else None


class BearerAuthentication(BaseAuthentication):
    """Finds a token's user, and refuses a write with a read-only token."""

    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        secret = bearer_secret(request)
        if secret is None:
            return None
        token = Token.find(secret)
        if token is None:
            raise AuthenticationFailed("This token is unknown, expired or revoked.")
        # Checked here, so that no view can lose the rule by naming its own permissions.
        if token.read_only and request.method not in SAFE_METHODS:
            raise PermissionDenied("This token can only read.", code="read_only_token")
        token.note_use()
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"
