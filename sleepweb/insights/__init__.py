"""Views that explain a scoring: rhythm, evidence, agreement and comparisons."""
