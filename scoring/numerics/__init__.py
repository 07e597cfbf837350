"""Runs, regridding and solvers: arrays in, arrays out."""
