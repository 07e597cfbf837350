"""Movement per epoch, derived from evenly spaced acceleration in g."""
