"""The pages: title, signature, and the patient's name and the report's state on each."""

import io
import threading
from dataclasses import asdict
from typing import Any

from reportlab.lib import pagesizes
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, HRFlowable, PageTemplate

from sleepweb.reports import wording
from sleepweb.reports.blocks import Section
from sleepweb.reports.contents import INTERPRETATION
from sleepweb.reports.draft import Draft, Signature
from sleepweb.reports.models import Paper
from sleepweb.reports.pdf import fonts, layout, styles

_SIZES = {Paper.A4.value: pagesizes.A4, Paper.LETTER.value: pagesizes.LETTER}
_SIDE, _TOP, _BOTTOM, _SMALL = 44, 54, 48, 7.5
_PAGE_COUNT = "pages"
# Embedding a font moves a read position that every document shares.
_one_at_a_time = threading.Lock()


def render(draft: Draft, sections: list[Section], signature: Signature | None = None) -> bytes:
    """The report as a PDF. Without a signature, it is marked as a draft."""
    fonts.load()
    width, height = size = _SIZES[draft.report.paper]
    paddings = dict.fromkeys(("leftPadding", "rightPadding", "topPadding", "bottomPadding"), 0)
    frame = Frame(_SIDE, _BOTTOM, width - 2 * _SIDE, height - _TOP - _BOTTOM, **paddings)
    story = _opening(draft, sections, signature)
    for section in sections:
        story += layout.section(section, draft, frame.width)
        if section.title == INTERPRETATION:
            story.append(_signature(draft, signature))
    out = io.BytesIO()
    document = BaseDocTemplate(
        out,
        pagesize=size,
        pageTemplates=[
            PageTemplate(frames=[frame], onPage=lambda page, _: _border(page, draft, signature))
        ],
        title=f"Actigraphy report, {fonts.one_line(draft.patient.identifier)}",
        author=fonts.one_line(draft.clinic.name),
        subject=_state(draft, signature),
        creator="Sleepweb",
        lang="en",
        initialFontName=fonts.REGULAR,
    )
    with _one_at_a_time:
        document.build(story, canvasmaker=_CountingCanvas)
    return out.getvalue()


def _state(draft: Draft, signature: Signature | None) -> str:
    if signature is None:
        return "DRAFT of an amendment, not signed" if draft.previous else "DRAFT, not signed"
    return f"Amended report, version {draft.version}" if draft.previous else "Final report"


def _opening(draft: Draft, sections: list[Section], signature: Signature | None) -> list[Flowable]:
    story = [
        layout.paragraph("Actigraphy report", styles.TITLE),
        layout.paragraph(f"{draft.clinic.name} · {_state(draft, signature)}"),
        HRFlowable("100%", 0.8, color=styles.ACCENT, spaceBefore=2, spaceAfter=6),
    ]
    names = [draft.clinic.name, draft.report.prepared_by, signature.name if signature else ""]
    labels = [mark.label for mark in draft.diary.marks]
    if fonts.undrawable_characters(
        " ".join([*names, *labels, *_texts([asdict(s) for s in sections])])
    ):
        in_name = fonts.undrawable_characters(draft.patient.name)
        notice = (
            f"{'The name of the patient' if in_name else 'Some text'} has characters that this "
            "report's font cannot draw. Each is printed as its Unicode number, in brackets."
        )
        notice += " Identify the patient by identifier and birth date." if in_name else ""
        story.append(layout.paragraph(notice, styles.CAUTION))
    return story


def _texts(value: Any) -> list[str]:
    if isinstance(value, dict | list | tuple):
        parts = value.values() if isinstance(value, dict) else value
        return [text for part in parts for text in _texts(part)]
    return [value] if isinstance(value, str) else []


def _signature(draft: Draft, signature: Signature | None) -> Flowable:
    prepared = f" Prepared by {draft.report.prepared_by}." if draft.report.prepared_by else ""
    if signature is None:
        return layout.paragraph(f"Not signed.{prepared}", styles.SIGNATURE)
    return layout.paragraph(
        f"Signed electronically by {signature.name} (account {signature.username}) on "
        f"{draft.clinic_time(signature.time)}.{prepared}",
        styles.SIGNATURE,
    )


def _border(canvas: Canvas, draft: Draft, signature: Signature | None) -> None:
    """Draw the header and footer, so that a loose page still names its patient and report."""
    width, height = _SIZES[draft.report.paper]
    patient = draft.patient
    flags = {
        "WITHDRAWN": draft.recording.withdrawn,
        "DRAFT": signature is None,
        "SIMULATED DATA": draft.simulated,
    }
    marks = [flag for flag, applies in flags.items() if applies]
    canvas.saveState()
    if marks and marks[0] != "SIMULATED DATA":
        _watermark(canvas, marks[0], width, height)
    canvas.setFont(fonts.BOLD, _SMALL + 1)
    canvas.setFillColor(styles.ALERT)
    canvas.drawRightString(width - _SIDE, height - 36, " · ".join(marks))
    room = width - 2 * _SIDE - stringWidth(" · ".join(marks), fonts.BOLD, _SMALL + 1) - 12
    born = f"born {wording.full_date(patient.birth_date)}" if patient.birth_date else ""
    who = " · ".join(filter(None, [patient.identifier, born, patient.name]))
    canvas.setFont(fonts.REGULAR, _SMALL)
    canvas.setFillColor(styles.MUTED)
    canvas.drawString(_SIDE, height - 36, _shorten(who, room))
    what = f"Actigraphy from {wording.full_date(draft.start)} · {_state(draft, signature)}"
    what += f" · signed by {signature.name}" if signature else ""
    canvas.drawString(_SIDE, 30, _shorten(what, width - 2 * _SIDE - 70))
    canvas.translate(width - _SIDE - 9, 30)
    canvas.drawRightString(0, 0, f"Page {canvas.getPageNumber()} of ")
    canvas.doForm(_PAGE_COUNT)
    canvas.restoreState()


def _watermark(canvas: Canvas, word: str, width: float, height: float) -> None:
    canvas.saveState()
    canvas.translate(width / 2, height / 2)
    canvas.rotate(50)
    canvas.setFont(fonts.BOLD, 520 / stringWidth(word, fonts.BOLD, 1))
    canvas.setFillGray(0.955)
    canvas.drawCentredString(0, -40, word)
    canvas.restoreState()


def _shorten(text: str, room: float) -> str:
    line = fonts.one_line(text)
    while stringWidth(line, fonts.REGULAR, _SMALL) > room:
        line = line[:-4] + "…"
    return line


class _CountingCanvas(Canvas):
    """Each page refers to the number of pages, which is drawn once it is known."""

    def save(self) -> None:
        self.beginForm(_PAGE_COUNT, 0, -3, 40, 12)
        self.setFont(fonts.REGULAR, _SMALL)
        self.setFillColor(styles.MUTED)
        self.drawString(0, 0, str(self.getPageNumber() - 1))
        self.endForm()
        super().save()
