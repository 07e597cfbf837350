"""Uploads, their scorings and corrections, and the pages on which they are reviewed."""
