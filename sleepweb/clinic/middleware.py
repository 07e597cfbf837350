from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from sleepweb.clinic.models import User
from sleepweb.middleware import Handler


def clinic_time_zone(get_response: Handler) -> Handler:
    """Pages show when things were done on the clinic's clock."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path.startswith("/api/") or not isinstance(request.user, User):
            return get_response(request)
        with timezone.override(request.user.clinic.timezone):
            return get_response(request)

    return middleware
