"""The product's settings, for a site whose workers also run the jobs of handlers.py."""

from sleepweb.settings import *  # noqa: F403
from sleepweb.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "tests.sleepweb.jobs"]
