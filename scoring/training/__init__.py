"""Fitting and validating the engines that a clinic trains on its own recordings."""

from scoring.training.suitability import suits

__all__ = ["suits"]
