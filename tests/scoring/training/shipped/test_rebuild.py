import numpy as np
import pytest

from scoring.engines import learned
from scoring.engines.auto import ENGINE
from scoring.engines.shipped import path_of, shipped
from scoring.errors import TrainingError
from scoring.recording import Recording
from scoring.simulate import simulate
from scoring.training.shipped import rest, sleep
from scoring.training.shipped.regression import tuned
from scoring.training.shipped.sources import tables
from tests.realdata import real


def test_the_shipped_sleep_model_is_what_the_code_fits():
    rebuilt, model = sleep.fit(list(tables(real("labelled/walch")).values())), shipped("learned")
    assert rebuilt.facts["asleep_from"] == pytest.approx(model.facts["asleep_from"], abs=0.002)
    for name, weights in model.arrays.items():
        assert rebuilt.arrays[name] == pytest.approx(weights, abs=0.01)


def test_auto_fitted_to_six_weeks_finds_the_nights_of_a_seventh():
    *known, other = list(tables(real("labelled/melidos")).values())[-7:]
    model = rest.fit([rest.examples(week) for week in known])
    recording = Recording(simulate(1).start, 60, other["pim"], temperature_c=other["temp_c"])
    judged = np.isfinite(other["sleep"]) & (other["still_90min"] == 0)
    found = ENGINE.run(recording, other["still_90min"] == 0, model).rest
    assert (found == (other["sleep"] == 1))[judged].mean() > 0.93
    assert {k: v.shape for k, v in model.arrays.items()} == {
        k: v.shape for k, v in shipped("auto").arrays.items()
    }


def test_a_penalty_is_judged_on_subjects_left_out_of_its_fit():
    def fit(subjects, penalty):
        return np.array([penalty, *subjects])

    def loss(subject, weights):
        assert subject not in weights[1:]
        return abs(weights[0] - 0.2)

    assert tuned([1, 2, 3, 4], (0.1, 0.2, 0.4), fit, loss).tolist() == [0.2, 1, 2, 3, 4]


@pytest.mark.parametrize("engine", ["auto", learned.ENGINE.name])
def test_a_shipped_model_is_small_and_credits_its_data(engine):
    assert path_of(engine).stat().st_size < 10_000
    assert "doi:" in shipped(engine).facts["trained_on"]


def test_a_folder_without_recordings_is_refused(tmp_path):
    with pytest.raises(TrainingError, match="holds no recordings"):
        tables(tmp_path)
