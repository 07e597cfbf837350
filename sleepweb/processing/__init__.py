"""The work that joins diaries, recordings and training: reading, scoring and training."""
