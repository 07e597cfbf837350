"""IANA time zones."""

import zoneinfo
from functools import cache

from django.core.exceptions import ValidationError


@cache
def zone_names() -> list[str]:
    return sorted(zoneinfo.available_timezones() - {"localtime", "Factory"})


def validate_zone(name: str) -> None:
    if name not in zone_names():
        raise ValidationError("Give an IANA time zone, such as Europe/London.")


def local_zone() -> str:
    """This machine's zone: the best first guess at a new clinic's."""
    from tzlocal import get_localzone_name

    try:
        name = get_localzone_name()
    except (LookupError, ValueError, OSError):
        return "UTC"
    return name if name in zone_names() and name != "Etc/UTC" else "UTC"
