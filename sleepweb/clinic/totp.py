"""The optional second factor: six-digit codes from an authenticator app (RFC 6238)."""

import time

import pyotp
from django.utils.crypto import constant_time_compare

from sleepweb.clinic.models import User

STEP_SECONDS = 30


def spend_code(user: User, secret: str, code: str) -> bool:
    """Whether `code` is right, allowing one step of clock drift. A code works only once."""
    current = int(time.time()) // STEP_SECONDS
    for step in (current, current - 1, current + 1):
        if constant_time_compare(pyotp.TOTP(secret).generate_otp(step), "".join(code.split())):
            unspent = User.objects.filter(pk=user.pk, totp_last_step__lt=step)
            return bool(unspent.update(totp_last_step=step))
    return False


def qr_code(user: User, secret: str) -> str:
    """A data URI of the picture that an authenticator app scans."""
    import segno

    uri = pyotp.TOTP(secret).provisioning_uri(user.username, issuer_name="Sleepweb")
    return segno.make(uri).svg_data_uri(scale=4, light="#fff")
