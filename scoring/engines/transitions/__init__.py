"""Rest from a rank threshold, with each transition refined by a network (González et al. 2014)."""

from scoring.engines.transitions.engine import ENGINE

__all__ = ["ENGINE"]
