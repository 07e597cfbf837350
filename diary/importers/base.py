"""What every importer is told, and what it gives back."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any
from uuid import UUID, uuid5

_IMPORTS = UUID("5e0d1a4e-6a1b-4a57-9d0c-1f6f3f1c7b42")


@dataclass(frozen=True)
class Options:
    """The user's answers about a file. An empty one is worked out from the file, or asked."""

    subject: str = ""
    date_order: str = ""
    date_means: str = ""  # "bed" or "up"
    clock: str = ""  # "utc" or "local"


class Question(Exception):
    """The file can be read in more than one way."""

    def __init__(self, text: str, option: str, choices: dict[str, str]) -> None:
        super().__init__(text)
        self.text, self.option, self.choices = text, option, choices


class Unusable(ValueError):
    """One row cannot be used. The others still can."""


@dataclass
class ReadRow:
    """One row of a file: the entries read from it, or the problem that stopped it."""

    line: int
    entries: list[dict[str, Any]] = field(default_factory=list)  # as the API takes them
    problem: str = ""
    notes: list[str] = field(default_factory=list)

    def add(self, type: str, time: datetime, **fields: Any) -> None:
        """Add an entry. Its id comes from its type and time, so a second import adds nothing."""
        id = uuid5(_IMPORTS, f"{type} {time.timestamp()}")
        self.entries.append({"id": str(id), "type": type, "time": time.isoformat(), **fields})
