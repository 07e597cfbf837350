import numpy as np
import pytest

from harness.realdata import real
from scoring.engines import learned
from scoring.engines.auto import ENGINE
from scoring.engines.shipped import load_shipped_model, path_of
from scoring.errors import TrainingError
from scoring.formats.simulate import simulate
from scoring.recording import Recording
from scoring.training.shipped import rest, sleep
from scoring.training.shipped.regression import fit_with_best_penalty
from scoring.training.shipped.sources import read_tables


@pytest.mark.realdata
def test_the_shipped_sleep_model_is_what_the_code_fits():
    rebuilt, model = (
        sleep.fit(list(read_tables(real("labelled/walch")).values())),
        load_shipped_model("learned"),
    )
    assert rebuilt.facts["asleep_from"] == pytest.approx(model.facts["asleep_from"], abs=0.002)
    for name, weights in model.arrays.items():
        assert rebuilt.arrays[name] == pytest.approx(weights, abs=0.01)


@pytest.mark.realdata
def test_auto_fitted_to_six_weeks_finds_the_nights_of_a_seventh():
    *known, other = list(read_tables(real("labelled/melidos")).values())[-7:]
    model = rest.fit([rest.make_examples(week) for week in known])
    recording = Recording(simulate(1).start, 60, other["pim"], temperature_c=other["temp_c"])
    judged = np.isfinite(other["sleep"]) & (other["still_90min"] == 0)
    found = ENGINE.run(recording, other["still_90min"] == 0, model).rest
    assert (found == (other["sleep"] == 1))[judged].mean() > 0.93
    assert {k: v.shape for k, v in model.arrays.items()} == {
        k: v.shape for k, v in load_shipped_model("auto").arrays.items()
    }


def test_a_penalty_is_judged_on_subjects_left_out_of_its_fit():
    def fit(subjects, penalty):
        return np.array([penalty, *subjects])

    def loss(subject, weights):
        assert subject not in weights[1:]
        return abs(weights[0] - 0.2)

    assert fit_with_best_penalty([1, 2, 3, 4], (0.1, 0.2, 0.4), fit, loss).tolist() == [
        0.2,
        1,
        2,
        3,
        4,
    ]


@pytest.mark.parametrize("engine", ["auto", learned.ENGINE.name, "posture"])
def test_a_shipped_model_is_small_and_credits_its_data(engine):
    assert path_of(engine).stat().st_size < 10_000
    assert "doi:" in load_shipped_model(engine).facts["trained_on"]


def test_a_folder_without_recordings_is_refused(tmp_path):
    with pytest.raises(TrainingError, match="holds no recordings"):
        read_tables(tmp_path)
