"""Who may reach what."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from rest_framework.generics import get_object_or_404
from rest_framework.permissions import BasePermission

from sleepweb.clinic.actors import Actor
from sleepweb.clinic.models import Patient, Token, User

View = Callable[..., HttpResponseBase]


def patient_or_404(user: User | AnonymousUser, id: int | str) -> Patient:
    """The patient, if the user may see them. Another clinic's patient gives the same 404."""
    return get_object_or_404(Patient.objects.visible_to(user), pk=id)


def signed_in_user(request: HttpRequest) -> User:
    """The request's user. Raises PermissionDenied if nobody is logged in."""
    if not isinstance(request.user, User):
        raise PermissionDenied("Log in first.")
    return request.user


def actor_of(request: HttpRequest) -> Actor:
    """The request's user, and whether they came by a token or by a page."""
    token = getattr(request, "auth", None)
    return Actor(signed_in_user(request), str(token) if isinstance(token, Token) else "page")


def requires(*roles: str) -> Callable[[View], View]:
    """Limit a page to these roles."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
            if not signed_in_user(request).has_role(*roles):
                raise PermissionDenied(_refusal(roles))
            return view(request, *args, **kwargs)

        return guarded

    return decorate


def HasRole(*roles: str) -> type[BasePermission]:
    """A permission class that limits a REST view to these roles."""

    class Permission(BasePermission):
        message = _refusal(roles)

        def has_permission(self, request: Any, view: Any) -> bool:
            return isinstance(request.user, User) and request.user.has_role(*roles)

    return Permission


def _refusal(roles: tuple[str, ...]) -> str:
    return f"This needs the {' or '.join(roles)} role."
