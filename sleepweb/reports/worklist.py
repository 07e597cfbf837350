"""What awaits review and signature."""

from django.core.paginator import Paginator
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from sleepweb.clinic import audit
from sleepweb.clinic.access import actor_of, signed_in_user
from sleepweb.recordings.models import JOB_STATES, Recording
from sleepweb.reports.models import Status, recordings_with_status

_OPEN = (Status.REVIEW, Status.READY, Status.CHANGED)
_TABS = {status.value: status.label for status in _OPEN} | {
    "failed": "Not scored",
    Status.SIGNED.value: Status.SIGNED.label,
}


@require_safe
def worklist(request: HttpRequest) -> HttpResponse:
    user = signed_in_user(request)
    scored = recordings_with_status(user)
    failed = Recording.objects.visible_to(user).filter(
        scoring=None, withdrawn=False, job__state__in=JOB_STATES["failed"]
    )
    counts = dict(scored.values_list("report_status").annotate(Count("pk")))
    counts["failed"] = failed.count()
    shown = request.GET.get("status", "")
    if shown not in _TABS:
        own = (Status.READY, Status.CHANGED, Status.REVIEW) if user.is_clinician else _OPEN
        shown = next((status for status in own if counts.get(status)), Status.REVIEW).value
    rows = failed if shown == "failed" else scored.filter(report_status=shown)
    # Whatever has waited longest comes first.
    rows = rows.order_by("-updated_at" if shown == Status.SIGNED else "pk")
    # Prefetched, because a join would be sorted along with every row before the page.
    pages = Paginator(rows.prefetch_related("patient", "report", "job"), 25)
    pages.count = counts.get(shown, 0)
    page = pages.get_page(request.GET.get("page"))
    audit.record_list(actor_of(request), dict.fromkeys(recording.patient for recording in page))
    tabs = [(name, label, counts.get(name, 0)) for name, label in _TABS.items()]
    return render(request, "reports/worklist.html", {"page": page, "tabs": tabs, "shown": shown})
