from importlib import import_module

from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "sleepweb.reports"

    def ready(self) -> None:
        import_module("sleepweb.reports.changes")  # connects its receivers
