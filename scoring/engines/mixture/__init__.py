"""The `mixture` rest engine (Pires 2008)."""

from scoring.engines.mixture.engine import ENGINE

__all__ = ["ENGINE"]
