"""The login backend. Sessions store its path: see LOGIN_BACKEND in the settings."""

from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.http import HttpRequest

from sleepweb.clinic import totp
from sleepweb.clinic.models import Role


class StaffBackend(ModelBackend):
    """A password, and a code from those who have a second factor.

    Both are checked here, so that a wrong code counts towards the lock-out.
    """

    def authenticate(
        self,
        request: HttpRequest | None,
        username: str | None = None,
        password: str | None = None,
        **kwargs: Any,
    ) -> Any:
        user = super().authenticate(request, username, password, **kwargs)
        if user is None or not user.totp_secret:
            return user
        code = request.POST.get("code", "") if request else ""
        return user if totp.spend_code(user, user.totp_secret, code) else None

    def user_can_authenticate(self, user: Any) -> bool:
        """A service account has only its tokens."""
        return user.is_active and user.role != Role.SERVICE
