"""Turns the errors that a damaged file causes into refusals that a user can read."""

from collections.abc import Iterator
from contextlib import contextmanager

from scoring.errors import FormatError, ScoringError


@contextmanager
def refusing_damage() -> Iterator[None]:
    """Raise FormatError in place of the low-level errors that damaged content causes."""
    try:
        yield
    except ScoringError:
        raise
    except OSError as error:
        raise FormatError(f"The file cannot be read: {error.strerror or error}.") from error
    except (ValueError, LookupError, ArithmeticError, EOFError) as error:
        raise FormatError("The file is damaged, or is not laid out as its format is.") from error
