"""The embedded font, and text made fit for it. Roboto covers Latin, Greek and Cyrillic."""

import unicodedata
from functools import cache
from xml.sax.saxutils import escape

from font_roboto import font_files
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

REGULAR, BOLD = "Roboto", "RobotoBold"


@cache
def load() -> frozenset[int]:
    """Register both faces, and give the characters that both can draw."""
    regular, bold = (TTFont(name, font_files[name]) for name in (REGULAR, BOLD))
    pdfmetrics.registerFont(regular)
    pdfmetrics.registerFont(bold)
    pdfmetrics.registerFontFamily(REGULAR, normal=REGULAR, bold=BOLD)
    return frozenset(regular.face.charToGlyph) & frozenset(bold.face.charToGlyph)


def undrawable_characters(text: str) -> list[str]:
    """Each character of `text` that the font lacks, once."""
    return list(dict.fromkeys(c for c in _clean(text) if c != "\n" and ord(c) not in load()))


def make_drawable(text: str) -> str:
    """The text, with each character that the font lacks written as its Unicode number."""
    known = load()
    return "".join(c if ord(c) in known or c == "\n" else f"[U+{ord(c):04X}]" for c in _clean(text))


def one_line(text: str) -> str:
    """Drawable text with its line breaks turned into spaces."""
    return " ".join(make_drawable(text).split())


def markup(text: str) -> str:
    """Drawable text, escaped so that a Paragraph obeys no tag that a user typed."""
    return escape(make_drawable(text)).replace("\n", "<br/>")


def _clean(text: str) -> str:
    """Accents joined to their letters, one kind of space, and no invisible controls."""
    lines = unicodedata.normalize("NFC", text).splitlines()
    spaced = (" ".join(line.split()) for line in lines)
    return "\n".join("".join(filter(str.isprintable, line)) for line in spaced)
