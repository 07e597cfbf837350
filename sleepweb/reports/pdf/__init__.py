"""A report as a PDF."""

from sleepweb.reports.pdf.document import render
from sleepweb.reports.pdf.fonts import undrawable_characters

__all__ = ["render", "undrawable_characters"]
