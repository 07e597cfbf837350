"""When the device was worn."""

from scoring.wear.detection import worn

__all__ = ["worn"]
