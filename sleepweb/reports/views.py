"""The Report tab, and the export of ticked patients."""

from copy import copy

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_safe
from rest_framework.exceptions import APIException

from sleepweb.clinic.access import actor_of
from sleepweb.recordings.models import Recording
from sleepweb.recordings.views import open_recording
from sleepweb.reports import exports, signing
from sleepweb.reports.current import CurrentReport
from sleepweb.reports.forms import ReportForm
from sleepweb.reports.serializers import PatientSelection
from sleepweb.reports.stored import stored_sections

_DONE = {
    "save": "Saved.",
    "ready": "Handed over: the report now awaits a clinician's signature.",
    "back": "Taken back: the report no longer awaits signature.",
    "sign": "Signed.",
}


@require_http_methods(["GET", "HEAD", "POST"])
def report(request: HttpRequest, pk: int) -> HttpResponse:
    recording = open_recording(request, pk, "report")
    if recording.scoring is None:
        return redirect(recording)
    current = CurrentReport(recording)
    typed: dict[str, str] = {}
    errors: list[str] = []
    status = 200
    if request.method == "POST":
        posted = ReportForm(request.POST, instance=copy(current.report))
        errors, status = _carry_out(request, recording, posted)
        if not errors:
            return redirect("recording-report", pk)
        typed = posted.edited_fields()
        # What the user typed stays in the form, beside the report as it now is.
        recording.refresh_from_db()
        current = CurrentReport(recording)
    form = ReportForm(instance=current.report, initial=typed | {"fingerprint": current.fingerprint})
    form.fields["placement"].widget.attrs["placeholder"] = current.draft.study.recording.placement
    signed = current.standing
    context = {
        "recording": recording,
        "current": current,
        "sections": signed.sections if signed else stored_sections(current.sections),
        "versions": recording.signed_reports.defer("figures", "sections").order_by("-version"),
        "form": form,
        "errors": errors,
        "unsaved": bool(typed),
    }
    return render(request, "reports/report.html", context, status=status)


def _carry_out(
    request: HttpRequest, recording: Recording, form: ReportForm
) -> tuple[list[str], int]:
    """Why it was refused, if it was, and the HTTP status for that."""
    action = request.POST.get("action", "")
    if not form.is_valid() or action not in _DONE:
        errors = [f"{field.label}: {error}" for field in form for error in field.errors]
        return errors or ["Use one of the form's buttons."], 400
    fingerprint = form.cleaned_data["fingerprint"]
    try:
        if action == "sign":
            signing.sign(actor_of(request), recording, fingerprint, form.edited_fields())
        else:
            ready = {"ready": True, "back": False}.get(action)
            signing.prepare(actor_of(request), recording, form.edited_fields(), ready, fingerprint)
    except APIException as refusal:
        detail = refusal.detail
        texts = (
            [text for part in detail.values() for text in part]
            if isinstance(detail, dict)
            else [detail]
        )
        return list(map(str, texts)), refusal.status_code
    messages.success(request, _DONE[action])
    return [], 200


@require_safe
def nights_of_selection(request: HttpRequest) -> HttpResponse:
    selection = PatientSelection(data=request.GET)
    if not selection.is_valid():
        messages.error(request, f"Tick from 1 to {exports.MAX_PATIENTS} patients to export.")
        return redirect("patients")
    return exports.nights_of_patients(actor_of(request), selection.validated_data["patient"])
