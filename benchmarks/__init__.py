"""Measurements of accuracy and speed. Run one with `./run benchmark NAME`."""
