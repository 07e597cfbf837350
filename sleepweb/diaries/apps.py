from django.apps import AppConfig

from diary.signals import actigraphy_wanted


class DiariesConfig(AppConfig):
    name = "sleepweb.diaries"

    def ready(self) -> None:
        from sleepweb.diaries.actigraphy import movement

        actigraphy_wanted.connect(movement)
