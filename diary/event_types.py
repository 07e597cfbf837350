"""What a patient can record. A list of types is stored as JSON on each diary and clinic."""

import re
import unicodedata
from collections.abc import Iterable
from typing import TypedDict

MORNING = "morning"  # the morning form is stored as an entry of this type
REQUIRED = ("bed", "up")
KEY_LENGTH = 40


class EventType(TypedDict):
    key: str
    label: str
    label_pt: str
    intensity: bool
    shown: bool  # a hidden type keeps its name, and events queued on a phone still arrive


def default_types() -> list[EventType]:
    rows = [
        ("bed", "To bed", "Deitar", False),
        ("trying", "Trying to sleep", "A tentar dormir", False),
        ("woke", "Woke", "Acordar", False),
        ("up", "Up", "Levantar", False),
        ("nap", "Nap", "Sesta", False),
        ("meal", "Meal", "Refeição", False),
        ("caffeine", "Caffeine", "Cafeína", False),
        ("alcohol", "Alcohol", "Álcool", False),
        ("medication", "Medication", "Medicação", False),
        ("exercise", "Exercise", "Exercício", False),
        ("watch_off", "Watch off", "Tirar o relógio", False),
        ("watch_on", "Watch on", "Pôr o relógio", False),
        ("headache", "Headache", "Dor de cabeça", True),
        ("sleepiness", "Sleepiness", "Sonolência", True),
        ("fatigue", "Fatigue", "Fadiga", True),
    ]
    return [
        EventType(key=key, label=label, label_pt=label_pt, intensity=intensity, shown=True)
        for key, label, label_pt, intensity in rows
    ]


def plain(text: str) -> str:
    """Lower case, with no accents, and underscores between words."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "_".join(re.findall(r"[^\W_]+", re.sub(r"[\u0300-\u036f]", "", letters)))


def new_key(label: str, taken: Iterable[str]) -> str:
    stem = re.sub(r"[^a-z0-9_]", "", plain(label)).strip("_")[: KEY_LENGTH - 4] or "event"
    used = {*taken, MORNING}
    keys = (stem, *(f"{stem}_{n}" for n in range(2, len(used) + 2)))
    return next(key for key in keys if key not in used)
