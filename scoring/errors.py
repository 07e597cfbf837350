"""Refusals. Each message is written for the clinician who will read it."""


class ScoringError(ValueError):
    """The input cannot give a trustworthy answer."""


class FormatError(ScoringError):
    """A file cannot be read. `line` counts from 1."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause if line is None else f"Line {line}: {cause}")
        self.line = line


class ParameterError(ScoringError):
    """An engine or one of its parameters is unknown or out of range."""


class TooLittleData(ScoringError):
    """The recording is too short, too flat or too little worn for a method."""


class CorrectionError(ScoringError):
    """A manual edit is impossible."""
