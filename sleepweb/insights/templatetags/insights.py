"""Formatting for the pages that explain a scoring."""

from django import template
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString

from scoring.metrics.rhythm.figures import Metric

register = template.Library()
_NO_VALUE = "–"


@register.simple_tag
def defined(label: str, anchor: str) -> SafeString:
    """A label that links to its definition."""
    link = '<a class="defined" target="definitions" href="{}#{}">{}</a>'
    return format_html(link, reverse("definitions"), anchor, label)


@register.filter
def percent(share: float | None) -> str:
    return _NO_VALUE if share is None else f"{100 * share:.1f}%"


@register.filter
def hundredths(value: float | None) -> str:
    return _NO_VALUE if value is None else Metric("", "", decimals=2).text(value)


@register.filter
def signed_minutes(value: float | None) -> str:
    return _NO_VALUE if value is None else Metric("", "", "min", signed=True).text(value)
