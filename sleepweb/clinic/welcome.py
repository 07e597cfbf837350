"""The link that creates the first account. It works until someone has a password."""

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.urls import reverse
from django.utils.crypto import salted_hmac

from sleepweb.clinic.models import User

_SALT = "sleepweb.clinic.welcome"  # Changing it would break a link that has been handed out.


def first_login_secret() -> str | None:
    """The secret in the first-account link, or None once the site has an account."""
    # A login that has been reset has no password, and must not bring the link back.
    if User.objects.exclude(
        password__startswith=UNUSABLE_PASSWORD_PREFIX, last_login=None
    ).exists():
        return None
    return salted_hmac(_SALT, "first account", algorithm="sha256").hexdigest()[:32]


def first_login_path() -> str | None:
    secret = first_login_secret()
    return reverse("welcome", args=[secret]) if secret else None
