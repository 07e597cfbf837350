"""Lets pages show a report's status and lay out its tables."""

from typing import Any

from django import template

from sleepweb.recordings.models import Recording
from sleepweb.reports.models import Report, status_of

register = template.Library()


@register.filter
def beside(first: list[Any], second: list[Any]) -> list[tuple[Any, Any]]:
    """The two lists, zipped."""
    return list(zip(first, second, strict=True))


@register.simple_tag(takes_context=True)
def report_status(context: template.Context, recording: Recording) -> dict[str, Any]:
    report = _report(context, recording) or Report()
    status = status_of(recording, report)
    return {"name": status.value, "label": status.label, "amended": report.signed_versions > 1}


def _report(context: template.Context, recording: Recording) -> Report | None:
    """From `select_related("report")`, or else from one query for all of a patient's rows."""
    if Report._meta.get_field("recording").remote_field.is_cached(recording):
        return getattr(recording, "report", None)
    page: dict[Any, Any] = context.render_context.dicts[0]  # lasts across includes
    key = (Report, recording.patient_id)
    if key not in page:
        reports = Report.objects.filter(recording__patient=recording.patient_id)
        page[key] = {report.recording_id: report for report in reports}
    return page[key].get(recording.pk)
