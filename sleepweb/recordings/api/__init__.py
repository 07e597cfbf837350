"""Recordings over REST. The pages make their changes through these same calls."""
