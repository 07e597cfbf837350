"""Nights, circadian rhythm, and agreement with a reference."""
