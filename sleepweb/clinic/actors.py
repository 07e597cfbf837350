"""Who is doing something. Services and the audit trail take an Actor, never a request."""

from dataclasses import dataclass

from sleepweb.clinic.models import User


@dataclass(frozen=True)
class Actor:
    """A user, and the way in that they took. A view gets one from `access.actor_of`."""

    user: User
    via: str = "system"  # or "page", or "token" and its number, as the audit trail keeps it
