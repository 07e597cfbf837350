"""The science of Sleepweb: a plain library that never imports Django or Celery."""

from scoring.moved import keep_old_names

__version__ = "0.2.0"

keep_old_names(__name__)
