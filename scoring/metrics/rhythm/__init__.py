"""The circadian rhythm of a study. docs/clinician/rhythm.md defines each figure."""

from scoring.metrics.rhythm.figures import Figure
from scoring.metrics.rhythm.summary import Rhythm, rhythm_of

__all__ = ["Figure", "Rhythm", "rhythm_of"]
