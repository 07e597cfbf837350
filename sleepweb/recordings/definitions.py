"""The manual's page of definitions, shown in the site so that each figure can link to its own."""

from functools import cache

import markdown
from django.utils.safestring import SafeString, mark_safe

from sleepweb.common.datadir import ASSETS


@cache
def definitions_html() -> SafeString:
    pages = ("definitions.md", "rhythm.md")
    text = "\n\n".join(
        (ASSETS / "docs/clinician" / page).read_text(encoding="utf-8") for page in pages
    )
    text = text.replace("](definitions.md#", "](#")  # The two pages are one here.
    return mark_safe(markdown.markdown(text, extensions=["tables", "toc", "fenced_code"]))
