"""A scoring and its corrections, as the periods, nights and days that a clinician signs."""

from scoring.study.nights import Day, Night, Study

__all__ = ["Day", "Night", "Study"]
