"""The clinic's site: settings, URLs, Celery, the command line and the Django apps."""
