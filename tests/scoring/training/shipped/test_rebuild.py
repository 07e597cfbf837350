import numpy as np
import pytest

from harness.realdata import real
from scoring.engines import learned
from scoring.engines.auto import ENGINE
from scoring.engines.auto.network import Network
from scoring.engines.shipped import load_shipped_model, path_of
from scoring.errors import TrainingError
from scoring.formats.simulate import regular_sleep, simulate
from scoring.numerics.arrays import runs
from scoring.recording import Recording
from scoring.training.shipped import rest, sleep
from scoring.training.shipped.network import fit_network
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


def test_presses_teach_nights_and_a_week_without_them_teaches_nothing():
    recording = simulate(4)
    week = {"activity": recording.activity, "light": recording.light_lux}
    week["device_off_wrist"] = np.zeros(len(recording))
    pressed = rest.make_pressed_examples(week | {"marker": recording.marker})
    assert np.array(runs(pressed.weeks[0].asleep)) / 60 == pytest.approx(
        np.array(regular_sleep(4)), abs=0.2
    )
    assert rest.make_pressed_examples(week | {"marker": np.zeros(len(recording))}).weeks == []


def test_the_boundary_network_learns_what_no_weighted_sum_can_and_survives_storing():
    random = np.random.default_rng(0)
    inputs = random.normal(size=(400, 10, 3)).astype(np.float32)
    right = np.abs(inputs[:, :, 0]).argmin(axis=1)
    nearness = np.eye(10, dtype=np.float32)[right]
    network = Network.from_array(fit_network(inputs[:300], nearness[:300]).to_array())
    assert (network.scores(inputs[300:]).argmax(axis=1) == right[300:]).mean() > 0.7
