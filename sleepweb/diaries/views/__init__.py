"""The staff's diary pages."""
