"""The wrist sleep engines against polysomnography (PSG), through the pipeline that an upload runs.

A learned engine never judges a person whom it was fitted to: its weights and its threshold are
fitted again for each fold of people.
"""

from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np

from harness.realdata import real
from scoring import pipeline
from scoring.engines.accuracy import Accuracy, Limits
from scoring.engines.model import Model
from scoring.engines.needs import shipped_model_of
from scoring.engines.registry import SLEEP_ENGINES
from scoring.metrics.agreement import Confusion, limits_of_agreement
from scoring.numerics.arrays import BoolArray
from scoring.numerics.regridding import regrid
from scoring.settings import Settings
from scoring.study import Study
from scoring.training.shipped import posture, sleep
from scoring.training.shipped.laboratory import (
    LABEL_SECONDS,
    LaboratoryNight,
    read_patients,
    volunteer_nights,
)
from scoring.training.shipped.sources import Table, read_tables

FOLDS = 7
PATIENTS, VOLUNTEERS = "sleep-laboratory patients", "adult volunteers"
_SOURCES = {PATIENTS: "Borazio et al. 2014", VOLUNTEERS: "Walch et al. 2019"}


@dataclass(frozen=True)
class Trial:
    """An engine, set one way, on one population."""

    population: str
    engine: str
    epoch_seconds: int
    parameters: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Outcome:
    """One night, over the epochs that PSG scored. The errors are the engine less PSG."""

    subject: str
    confusion: Confusion
    total_sleep_error_minutes: float
    waso_error_minutes: float


def trials() -> Iterator[Trial]:
    """Each engine at every epoch length that the labels allow, and at Actiware's thresholds."""
    for name, engine in SLEEP_ENGINES.items():
        if engine.model == "required":
            continue
        choices = [{"threshold": t} for t in (20.0, 40.0, 80.0)] if name == "oakley" else [{}]
        for parameters in choices:
            for seconds in (s for s in engine.epoch_seconds if s % LABEL_SECONDS == 0):
                for population in _SOURCES:
                    yield Trial(population, name, seconds, parameters)


def run_trial(trial: Trial) -> list[Outcome]:
    """The sleep engine alone: the rest period is the span that PSG scored, worn throughout."""
    settings = Settings("whole", trial.engine, {trial.engine: trial.parameters})
    outcomes = []
    for night in _nights_for(trial):
        recording = night.recording.resampled(trial.epoch_seconds)
        scoring = pipeline.score(recording, settings, held_out_model(trial.engine, night.subject))
        labelled = np.flatnonzero(np.isfinite(night.asleep)) * LABEL_SECONDS // trial.epoch_seconds
        end = min(int(labelled[-1]) + 1, len(recording))
        in_bed = replace(scoring.periods[0], start=int(labelled[0]), end=end)
        outcomes.append(_outcome(night, Study(replace(scoring, periods=(in_bed,)))))
    return outcomes


def run_uploads(engine: str) -> list[Outcome]:
    """The patients' files with wear and rest found as by default, so their errors count too."""
    settings = Settings(sleep_engine=engine)
    return [
        _outcome(n, Study(pipeline.score(n.recording, settings, held_out_model(engine, n.subject))))
        for n in patients()
    ]


def accuracy_of(trial: Trial, outcomes: Sequence[Outcome]) -> Accuracy:
    engine = SLEEP_ENGINES[trial.engine]
    return Accuracy(
        engine=engine.name,
        parameters=engine.resolve(trial.parameters),
        model=shipped_model_of(engine),
        epoch_seconds=trial.epoch_seconds,
        population=trial.population,
        source=_SOURCES[trial.population],
        nights=len(outcomes),
        approximation=_approximation(trial),
        total_sleep_minutes=limits_of([o.total_sleep_error_minutes for o in outcomes]),
        waso_minutes=limits_of([o.waso_error_minutes for o in outcomes]),
    )


def limits_of(errors: Sequence[float]) -> Limits:
    return Limits(**limits_of_agreement(errors))


def pooled(outcomes: Sequence[Outcome]) -> Confusion:
    return Confusion(*map(sum, zip(*(astuple(o.confusion) for o in outcomes), strict=True)))


@cache
def patients() -> list[LaboratoryNight]:
    return read_patients(real("labelled/ichi14"))


def volunteers() -> list[LaboratoryNight]:
    return volunteer_nights(_tables())


def held_out_model(engine: str, subject: str) -> Model | None:
    """None for an engine that learns nothing, and for `learned` on a patient: it saw none."""
    if engine == "posture" or (engine == "learned" and subject in _tables()):
        return _fit_without(engine, _folds()[subject])
    return None


@cache
def _tables() -> dict[str, Table]:
    return read_tables(real("labelled/walch"))


@cache
def _folds() -> dict[str, int]:
    groups = (_tables(), dict.fromkeys(night.subject for night in patients()))
    return {subject: i % FOLDS for group in groups for i, subject in enumerate(group)}


@cache
def _fit_without(engine: str, fold: int) -> Model:
    tables = {subject: table for subject, table in _tables().items() if _folds()[subject] != fold}
    if engine == "learned":
        return sleep.fit(list(tables.values()))
    others = [night for night in patients() if _folds()[night.subject] != fold]
    return posture.fit(others, volunteer_nights(tables))


def _nights_for(trial: Trial) -> list[LaboratoryNight]:
    """Of the volunteers' two kinds of counts, an engine gets those nearest to its own."""
    if trial.population == PATIENTS:
        return patients()
    if trial.engine in ("oakley", "learned"):
        return volunteer_nights(_tables(), "counts_tl", "actiwatch")
    return volunteers()


def _approximation(trial: Trial) -> str:
    if trial.population == VOLUNTEERS:
        lacking = ", without posture" if trial.engine == "posture" else ""
        return f"counts approximated from a consumer watch{lacking}"
    return "" if trial.engine == "posture" else "counts approximated from a research logger"


def _outcome(night: LaboratoryNight, study: Study) -> Outcome:
    def on_labels(mask: BoolArray) -> BoolArray:
        grids = study.timeline.epoch_seconds, LABEL_SECONDS, len(night.asleep)
        return regrid(mask, *grids, beyond=False)

    judged = np.isfinite(night.asleep) & on_labels(study.scoring.scored)
    truth = night.asleep == 1
    in_true_period = np.maximum.accumulate(truth) & np.maximum.accumulate(truth[::-1])[::-1]
    asleep, awake = on_labels(study.asleep), on_labels(study.sleep_period & ~study.asleep)

    def error_minutes(found: BoolArray, true: BoolArray) -> float:
        return float(found[judged].sum() - true[judged].sum()) * LABEL_SECONDS / 60

    return Outcome(
        night.subject,
        Confusion.of(on_labels(study.scoring.asleep)[judged], truth[judged]),
        error_minutes(asleep, truth),
        error_minutes(awake, in_true_period & ~truth),
    )
