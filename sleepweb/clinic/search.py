"""Matching names without regard to case or accents, the same on every database."""

import re
import unicodedata
from typing import Any

from django.db import models

# Letters whose accent Unicode does not split off, and apostrophes, which people often omit.
PLAIN = str.maketrans(
    {"ł": "l", "ø": "o", "đ": "d", "ð": "d", "ħ": "h", "ı": "i", "ŧ": "t", "æ": "ae", "œ": "oe"}
    | {"þ": "th", "'": "", "’": "", "ʼ": "", "\0": ""}
)
MAX_WORDS = 10


def fold(text: str) -> str:
    """The text in lower case, without accents or apostrophes."""
    letters = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", text).casefold())
    return "".join(c for c in letters if not unicodedata.combining(c)).translate(PLAIN)


def search_words(query: str) -> list[str]:
    """The first MAX_WORDS folded words of a query."""
    return re.findall(r"[^\s,]+", fold(query))[:MAX_WORDS]


class SearchTextField(models.TextField):
    """A patient's name, identifier and birth date, folded. Bulk inserts fill it too."""

    def pre_save(self, model_instance: Any, add: bool) -> str:
        patient = model_instance
        text = fold(f"{patient.name} {patient.identifier} {patient.birth_date or ''}").strip()
        setattr(patient, self.attname, text)
        return text
