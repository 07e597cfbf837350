"""The marks of the actogram. They differ in shape, so that grey print loses nothing."""

import math
from collections.abc import Iterable
from itertools import chain, repeat

from reportlab.pdfgen.canvas import Canvas

from scoring.boundaries.diary import DiaryMark

Outline = tuple[tuple[float, float], ...]  # within the unit circle


def _polygon(corners: int, turn_degrees: float, waist: float | None = None) -> Outline:
    """A regular polygon or, with a `waist`, a star."""
    radii = [1.0] * corners if waist is None else [1.15, waist] * corners
    angles = (math.radians(turn_degrees + 360 * i / len(radii)) for i in range(len(radii)))
    return tuple((r * math.cos(a), r * math.sin(a)) for r, a in zip(radii, angles, strict=True))


MARKER = _polygon(3, 270)
# As on the review page.
_KNOWN = {
    "bed": _polygon(3, 0),
    "trying": _polygon(3, 270),
    "woke": _polygon(3, 90),
    "up": _polygon(3, 180),
    "nap": ((-0.7, 0.9), (0.7, 0.9), (-0.7, -0.9), (0.7, -0.9)),
    "meal": tuple((0.85 * x, 0.85 * y) for x, y in _polygon(16, 0)),
    "caffeine": _polygon(4, 0),
    "medication": _polygon(4, 0, 0.35),
}
_SPARE = (
    _polygon(4, 45),
    _polygon(5, 90, 0.5),
    _polygon(4, 45, 0.35),
    ((-0.9, 0.7), (0.9, -0.7), (0.9, 0.7), (-0.9, -0.7)),
    ((-0.35, 1), (0.35, 1), (0.35, -1), (-0.35, -1)),
    ((-1, 0.35), (1, 0.35), (1, -0.35), (-1, -0.35)),
    _polygon(3, 90, 0.3),
)
_OTHER = _polygon(5, 90)


def diary_symbols(marks: Iterable[DiaryMark]) -> dict[str, tuple[Outline, str]]:
    """By type, its outline and its name in the key. Types beyond the spare shapes share one."""
    labels = {mark.type: mark.label or mark.type for mark in marks}
    spare = chain(_SPARE, repeat(_OTHER))
    found = {name: (shape, labels[name]) for name, shape in _KNOWN.items() if name in labels}
    for name in (name for name in labels if name not in _KNOWN):
        shape = next(spare)
        found[name] = shape, "Other events" if shape is _OTHER else labels[name]
    return found


def draw(canvas: Canvas, outline: Outline, x: float, y: float, radius: float) -> None:
    first, *others = ((x + radius * dx, y + radius * dy) for dx, dy in outline)
    path = canvas.beginPath()
    path.moveTo(*first)
    for point in others:
        path.lineTo(*point)
    path.close()
    canvas.drawPath(path, stroke=1, fill=1)
