"""A figure of the rhythm: its value, or why it has none."""

from dataclasses import dataclass

from scoring.errors import TooLittleData


@dataclass(frozen=True)
class Figure:
    """A metric's value, or the reason why it has none."""

    label: str
    anchor: str
    unit: str
    value: float | None
    text: str  # the value for a reader, with its unit unless that is the unit of activity
    reason: str


def count_with_noun(number: int, noun: str) -> str:
    """Such as "1 night" or "3 nights"."""
    return f"{number} {noun}{'' if number == 1 else 's'}"


def require_at_least(found: int, least: int, noun: str) -> None:
    """Raises TooLittleData, saying how many of `noun` are needed."""
    if found < least:
        raise TooLittleData(
            f"Needs {count_with_noun(least, noun)}; the recording has {found or 'none'}."
        )
