"""The manual's definitions as one page of the site, so that each figure can link to its own."""

import re
from functools import cache

import markdown
from django.utils.safestring import SafeString, mark_safe

from scoring.metrics.manual import measures_page
from sleepweb.common.datadir import ASSETS

_PAGES = ("definitions.md", "rhythm.md")
_LINK_TO_A_PAGE = re.compile(r"\[([^]]+)\]\(([\w./-]+\.md)(#[\w-]+)?\)")


@cache
def definitions_html() -> SafeString:
    pages = [(ASSETS / "docs/clinician" / page).read_text(encoding="utf-8") for page in _PAGES]
    text = _LINK_TO_A_PAGE.sub(_link_within, "\n\n".join([measures_page(), *pages]))
    return mark_safe(markdown.markdown(text, extensions=["tables", "toc", "fenced_code"]))


def _link_within(link: re.Match[str]) -> str:
    """A link between these pages stays on this one. The site serves no other page of the manual."""
    words, page, anchor = link.groups()
    here = page in (*_PAGES, "measures.md")
    return f"[{words}]({anchor or '#' + page.removesuffix('.md')})" if here else words
