"""Diaries over REST."""
