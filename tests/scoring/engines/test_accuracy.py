from dataclasses import astuple, replace

import numpy as np
import pytest

from harness import psg
from scoring.engines.accuracy import declared_accuracy, find_accuracy
from scoring.engines.needs import shipped_model_of
from scoring.engines.registry import SLEEP_ENGINES
from scoring.engines.shipped import load_shipped_model
from scoring.metrics.agreement import limits_of_agreement
from scoring.training.shipped import posture

STALE = "Run `./run benchmark psg --write`."
# Each engine as it runs by default. The benchmark writes its other settings with the same code.
DEFAULTS = [
    trial
    for trial in psg.trials()
    if trial.epoch_seconds == (60 if trial.engine in ("cole-kripke", "sadeh") else 30)
    and trial.parameters in ({}, {"threshold": 40})
]


def declared_for(trial):
    engine = SLEEP_ENGINES[trial.engine]
    parameters, model = engine.resolve(trial.parameters), shipped_model_of(engine)
    rows = find_accuracy(engine.name, parameters, model, trial.epoch_seconds)
    wanted = trial.population, trial.epoch_seconds
    return next((row for row in rows if (row.population, row.epoch_seconds) == wanted), None)


def test_limits_of_agreement_by_hand():
    assert limits_of_agreement([0, 10, 20]) == {"bias": 10, "low": -9.6, "high": 29.6}


def test_every_wrist_engine_has_figures_for_the_model_that_ships():
    assert [declared_for(trial) for trial in psg.trials()] == list(declared_accuracy()), STALE


@pytest.mark.realdata
@pytest.mark.parametrize("trial", DEFAULTS, ids=lambda t: f"{t.engine}-{t.population}")
def test_the_declared_figures_are_what_is_measured(trial):
    declared, measured = declared_for(trial), psg.accuracy_of(trial, psg.run_trial(trial))
    limits = {name: getattr(measured, name) for name in ("total_sleep_minutes", "waso_minutes")}
    assert replace(declared, **limits) == measured, STALE
    for name, found in limits.items():
        assert astuple(getattr(declared, name)) == pytest.approx(astuple(found), abs=1), STALE


@pytest.mark.realdata
def test_posture_agrees_with_psg_in_patients_it_has_not_seen():
    for outcomes in (
        psg.run_trial(psg.Trial(psg.PATIENTS, "posture", 30)),
        psg.run_uploads("posture"),
    ):
        assert len(outcomes) == 30 and psg.pooled(outcomes).kappa >= 0.33
        assert abs(np.mean([outcome.total_sleep_error_minutes for outcome in outcomes])) <= 30


@pytest.mark.realdata
def test_learned_agrees_with_psg_in_volunteers_it_has_not_seen():
    assert psg.pooled(psg.run_trial(psg.Trial(psg.VOLUNTEERS, "learned", 30))).kappa >= 0.585


@pytest.mark.realdata
def test_the_shipped_posture_model_is_what_the_code_fits():
    """Here, not with the other rebuilds, so that the patients' files are read once."""
    rebuilt, model = posture.fit(psg.patients(), psg.volunteers()), load_shipped_model("posture")
    assert rebuilt.facts["asleep_from"] == pytest.approx(model.facts["asleep_from"], abs=0.002)
    for name, weights in model.arrays.items():
        assert rebuilt.arrays[name] == pytest.approx(weights, abs=0.02)
