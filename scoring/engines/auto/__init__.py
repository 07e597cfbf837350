"""The default rest engine."""

from scoring.engines.auto.engine import ENGINE

__all__ = ["ENGINE"]
