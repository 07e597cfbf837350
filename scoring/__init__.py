"""The science of Sleepweb: a plain library that never imports Django or Celery."""

__version__ = "0.1.0"
