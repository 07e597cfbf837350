from django.apps import AppConfig


class ApiConfig(AppConfig):
    name = "sleepweb.api"

    def ready(self) -> None:
        from sleepweb.api import schema  # noqa: F401 (importing it registers the token's scheme)
