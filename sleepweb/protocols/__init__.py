"""A clinic's scoring protocols: those that it saved, beside the shipped ones, and its default."""
