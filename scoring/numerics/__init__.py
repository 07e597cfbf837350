"""Runs, regridding and solvers: arrays in, arrays out. Nothing here knows of sleep studies."""
