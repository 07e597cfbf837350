"""A report as a PDF."""

from sleepweb.reports.pdf.document import render
from sleepweb.reports.pdf.fonts import undrawable

__all__ = ["render", "undrawable"]
