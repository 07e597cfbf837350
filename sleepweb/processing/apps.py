"""Connects this app's work to the job queue and to the patient's diary.

The handlers import their modules when called, so that starting Django loads no scoring engine.
"""

from typing import TYPE_CHECKING

from django.apps import AppConfig

from diary.signals import actigraphy_wanted
from sleepweb.jobs import kinds

if TYPE_CHECKING:
    from sleepweb.jobs.running import RunningJob


class ProcessingConfig(AppConfig):
    name = "sleepweb.processing"

    def ready(self) -> None:
        from sleepweb.processing.movement import movement_for_diary

        actigraphy_wanted.connect(movement_for_diary)
        kinds.register(kinds.SCORE_RECORDING, kinds.Handler(_score_recording, _warm_up))
        kinds.register(kinds.TRAIN_MODEL, kinds.Handler(_train_model))


def _score_recording(job: "RunningJob") -> None:
    from sleepweb.processing.score import score_recording

    score_recording(job)


def _warm_up() -> None:
    from sleepweb.processing.score import warm_up

    warm_up()


def _train_model(job: "RunningJob") -> None:
    from sleepweb.processing.train import train_model

    train_model(job)
