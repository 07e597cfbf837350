from dataclasses import replace

import numpy as np
import pytest

from harness import walch
from scoring.engines.bed import ENGINE
from scoring.engines.bed.forest import Forest
from scoring.engines.model import Model
from scoring.errors import FormatError, ParameterError, TooLittleData, TrainingError
from scoring.training import suits
from scoring.training.rebalancing import COMPARED, Rebalancing
from scoring.training.registry import train
from tests.scoring.training.examples import changed, example, examples, night

QUICK = {"trees": 10, "restarts": 2}
UNSEEN, UNSEEN_LABELS = night("bed", 9)[0].resampled(30), night("bed", 9)[1]


@pytest.fixture(scope="module")
def watched():
    """A model, and for each forest that was tested: its rows before and after rebalancing, and
    the rows that it was tested on."""
    fits, tests = [], []
    apply, predict = Rebalancing.apply, Forest.sleep_probability

    def spy_on_apply(self, rows, asleep, seed):
        result = apply(self, rows, asleep, seed)
        fits.append((rows, result[0]))
        return result

    def spy_on_predict(self, rows):
        tests.append((*fits[-1], rows))
        return predict(self, rows)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Rebalancing, "apply", spy_on_apply)
        patch.setattr(Forest, "sleep_probability", spy_on_predict)
        return train("bed", examples("bed"), QUICK), tests


@pytest.fixture
def model(watched):
    return Model.from_bytes(watched[0].to_bytes())


def test_no_resampled_row_reaches_a_test_fold(watched):
    def moving(rows):  # wholly still epochs are alike in every night
        return {row.tobytes() for row in rows if row.any()}

    tests = watched[1]
    assert len(tests) == 3 * (2 + 3 + len(COMPARED))
    assert any(moving(resampled) - moving(given) for given, resampled, _ in tests)
    for given, resampled, tested in tests:
        assert (len(given), len(tested)) == (240, 120)  # two whole nights, and the third
        assert not moving(tested) & (moving(given) | moving(resampled))


def test_a_stored_model_scores_a_new_night(model):
    result = ENGINE.run(UNSEEN, model=model)
    assert np.mean(result.asleep == UNSEEN_LABELS.asleep) > np.mean(UNSEEN_LABELS.asleep)
    assert result.scored.all()
    assert 0 < result.mobile.mean() < 0.5


def test_the_card_holds_the_papers_two_tables(model):
    positions, schemes = model.facts["card"]["tables"]
    assert [row["label"] for row in positions["rows"]] == ["left", "right", "pillow"]
    assert schemes["rows"][12]["label"] == "SMOTE +200%, undersampling to 1:1"
    assert list(schemes["rows"][0]["subjects"]) == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("scheme", "sleep", "wake"),
    [
        (Rebalancing(), 900, 100),
        (Rebalancing("smote", 25), 900, 125),
        (Rebalancing("borderline-smote", 100), 900, 200),
        (Rebalancing(ratio=3), 300, 100),
        (Rebalancing(ratio=20), 900, 100),
        (Rebalancing("smote", 200, 1), 300, 300),
    ],
)
def test_rebalancing_gives_the_stated_counts(scheme, sleep, wake):
    asleep = np.arange(1000) >= 100
    rows = np.random.default_rng(0).normal(size=(1000, 3)) + asleep[:, None]
    _, after = scheme.apply(rows, asleep, 0)
    assert (after.sum(), (~after).sum()) == (sleep, wake)


@pytest.mark.parametrize("wake", [1, 2])
def test_rebalancing_copes_with_hardly_any_wake(wake):
    rows = np.random.default_rng(0).normal(size=(50, 3))
    assert all(np.ptp(s.apply(rows, np.arange(50) >= wake, 0)[1] * 1) for s in COMPARED)


@pytest.mark.realdata
def test_rebalancing_trades_sleep_recall_for_wake_recall_on_real_nights():
    plain, even = walch.compare_rebalancing([Rebalancing(), Rebalancing(ratio=1)]).values()
    assert plain["kappa"] > 0.35
    assert even["wake_recall"] > plain["wake_recall"] + 0.2
    assert even["sleep_recall"] < plain["sleep_recall"] - 0.1


def test_a_sensor_that_one_night_lacks_is_left_out_and_named():
    recording, labels = night("bed", 1)
    only_left = changed(recording, lambda label, values: values if "left" in label else None)
    trained = train("bed", [*examples("bed", "a"), example("b", only_left, labels)], QUICK)
    assert trained.facts["positions"] == ["left"]
    assert "pillow, right" in trained.facts["card"]["notes"][-1]
    no_left = changed(night("bed", 0)[0], lambda label, v: None if "left" in label else v)
    with pytest.raises(
        TrainingError, match=r"b\.edf has no signal from a sensor at right or pillow"
    ):
        train("bed", [example("a", no_left, night("bed", 0)[1]), example("b", only_left, labels)])


def test_a_missing_or_dead_sensor_is_named(model):
    with pytest.raises(TooLittleData, match="No sensor is at position pillow"):
        ENGINE.run(changed(UNSEEN, lambda label, v: None if "pillow" in label else v), model=model)
    with pytest.raises(TooLittleData, match="at pillow gave no signal"):
        ENGINE.run(changed(UNSEEN, lambda label, v: v * ("pillow" not in label)), model=model)


def test_a_bed_model_does_not_claim_a_wrist_or_a_chest():
    trained = train("bed", examples("bed", "ab"), QUICK | {"positions": "left"})
    wrist = replace(
        UNSEEN, signals=tuple(replace(s, label=s.label[-1]) for s in UNSEEN.signals[:3])
    )
    assert suits(trained, UNSEEN)
    assert suits(trained, replace(wrist, placement="bed"))
    assert not suits(trained, wrist)
    assert not suits(trained, night("chest", 0)[0])


def test_a_damaged_or_foreign_model_is_refused(model):
    with pytest.raises(ParameterError, match="not one for cardiorespiratory"):
        ENGINE.run(UNSEEN, model=replace(model, engine="cardiorespiratory"))
    arrays = model.arrays
    for damage in (
        {"left": np.zeros_like(arrays["left"])},  # a walk that never ends
        {"feature": arrays["feature"] + 1000},
        {"threshold": arrays["threshold"][:-1]},
        {"unknown": arrays["roots"]},
    ):
        with pytest.raises(FormatError, match="damaged"):
            ENGINE.run(UNSEEN, model=replace(model, arrays=arrays | damage))
