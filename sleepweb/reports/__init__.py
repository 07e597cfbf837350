"""Preparing, signing and exporting the report of a recording."""
