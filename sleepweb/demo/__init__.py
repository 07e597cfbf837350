"""Simulated patients, so that the site can be tried without real data."""
