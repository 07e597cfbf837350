from dataclasses import replace

import numpy as np
import pytest

from scoring.engines.cardiorespiratory import ENGINE, decide_sleep
from scoring.engines.model import Model
from scoring.errors import FormatError, ParameterError, TooLittleData, TrainingError
from scoring.timeline import Timeline
from scoring.training import cardiorespiratory, suits
from scoring.training.registry import train
from tests.scoring.training.examples import changed, example, examples, night, signal

NAME = "cardiorespiratory"
UNSEEN, UNSEEN_LABELS = night("chest", 9)[0].resampled(20), night("chest", 9)[1]


@pytest.fixture(scope="module")
def model():
    return Model.from_bytes(train(NAME, examples("chest"), {"restarts": 2}).to_bytes())


def agreement(model, recording=UNSEEN, **parameters):
    asleep = ENGINE.run(recording, model=model, **parameters).asleep
    return np.mean(asleep == UNSEEN_LABELS.on(Timeline.of(recording)))


def test_a_stored_model_scores_a_new_night(model):
    assert model.facts["architecture"] == "A2"
    assert agreement(model) > 0.9 > np.mean(UNSEEN_LABELS.asleep)


@pytest.mark.parametrize("architecture", ["A1", "A3", "A4", "A5", "HRV"])
def test_every_architecture_learns(architecture):
    trained = train(NAME, examples("chest"), {"architecture": architecture, "restarts": 1})
    assert trained.facts["card"]["results"]["model"]["kappa"] > 0.3


def test_sleep_of_under_a_minute_is_wake_unless_as_published():
    output = np.array([-1, 1, 1, -1, 0, 1, 1, np.nan, 1])
    assert np.flatnonzero(decide_sleep(output, 60)).tolist() == [4, 5, 6]
    assert np.flatnonzero(decide_sleep(output, 0)).tolist() == [1, 2, 4, 5, 6, 8]


def test_it_runs_as_published():
    card = train(
        NAME, examples("chest"), {"architecture": "A4", "restarts": 1}, as_published=True
    ).facts["card"]
    assert (card["parameters"]["weight_decay"], card["parameters"]["same_gain"]) == (0, False)
    assert card["roc"]["area"] > 0.6


def test_the_card_gives_folds_restarts_and_baselines(model):
    card = model.facts["card"]
    assert (card["split_by"], [fold["held_out"] for fold in card["folds"]]) == (
        "subject",
        [["a"], ["b"], ["c"]],
    )
    assert card["restarts"]["count"] == 2
    assert card["restarts"]["mean"]["accuracy"] <= card["restarts"]["best"]["accuracy"]
    assert sum(card["results"]["model"]["confusion"].values()) == 3 * 180
    assert card["results"]["always_asleep"]["accuracy"] == pytest.approx(
        1 - card["data"]["wake_share"], abs=1e-3
    )


def test_one_patients_nights_each_go_whole_to_one_set(monkeypatch):
    splits, set_aside = [], cardiorespiratory._set_aside
    monkeypatch.setattr(
        cardiorespiratory, "_set_aside", lambda n: splits.append(set_aside(n)) or splits[-1]
    )
    card = train(NAME, examples("chest", "aaa"), {"architecture": "A5", "restarts": 1}).facts[
        "card"
    ]
    assert card["split_by"] == "night"
    for fold, (fitting, validating) in zip(card["folds"], splits, strict=False):
        dates = [*fold["held_out"], *(n.date for n in fitting), *(n.date for n in validating)]
        assert sorted(dates) == ["2025-06-02", "2025-06-03", "2025-06-04"]


def test_segments_with_no_signal_are_left_unscored(model):
    def unplug(label, values):
        return np.where((np.arange(len(values)) > len(values) / 2) & (label == "ECG"), 0, values)

    result = ENGINE.run(changed(UNSEEN, unplug), model=model)
    assert result.scored.tolist() == [True] * 90 + [False] * 90
    assert not result.asleep[90:].any()
    assert "30.0 min with no signal" in " ".join(result.notes)


def test_an_unrecognised_channel_can_be_named(model):
    odd = replace(UNSEEN, signals=(replace(UNSEEN.signals[0], label="Ch1"), *UNSEEN.signals[1:]))
    assert suits(model, UNSEEN)
    assert not suits(model, odd)
    assert agreement(model, odd, ecg_channel="Ch1") == agreement(model)


def test_a_slower_channel_trains_but_does_not_fit_a_faster_model(model):
    def slowed(recording):
        slow = signal("Resp", recording.signals[1].load()[::4], 6.4, "")
        return replace(recording, signals=(recording.signals[0], slow, *recording.signals[2:]))

    with pytest.raises(TooLittleData, match="sampled more slowly"):
        ENGINE.run(slowed(UNSEEN), model=model)
    mixed = [
        *examples("chest", "ab"),
        example("c", slowed(night("chest", 2)[0]), night("chest", 2)[1]),
    ]
    assert agreement(train(NAME, mixed, {"restarts": 1}), slowed(UNSEEN)) > 0.85


def test_a_chest_model_of_acceleration_does_not_claim_a_wrist():
    trained = train(NAME, examples("chest"), {"architecture": "A5", "restarts": 1})
    axes = [replace(s, label=s.label[-1]) for s in UNSEEN.signals[2:]]
    assert not suits(trained, replace(UNSEEN, signals=tuple(axes)))


def test_a_damaged_or_foreign_model_is_refused(model):
    with pytest.raises(ParameterError, match="not one for bed"):
        ENGINE.run(UNSEEN, model=replace(model, engine="bed"))
    for damaged in (
        replace(model, arrays=model.arrays | {"weights": np.ones(5)}),
        replace(model, arrays=model.arrays | {"bias": np.array([np.nan])}),
        replace(model, arrays=model.arrays | {"bias": np.array(["a"])}),
        replace(model, facts={}),
    ):
        with pytest.raises(FormatError, match="damaged"):
            ENGINE.run(UNSEEN, model=damaged)


def relabelled(seed, **changes):
    recording, labels = night("chest", seed)
    return example(f"s{seed}", recording, replace(labels, **changes))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (lambda: [], "Too few recordings"),
        (lambda: examples("chest", "ab"), "at least 3 labelled nights.*Supply 1 more"),
        (
            lambda: [relabelled(n, asleep=np.ones(120)) for n in range(3)],
            "one class only.*include wake",
        ),
        (
            lambda: [relabelled(0), *(relabelled(n, asleep=np.ones(120)) for n in (1, 2))],
            "s0.edf held out",
        ),
        (lambda: [relabelled(0, origin=UNSEEN.start)], "s0.edf: The labels do not overlap"),
        (lambda: [*examples("chest"), relabelled(0)], "same signals as night 0"),
        (lambda: examples("bed"), "night 0: Architecture A2 needs ECG and respiration"),
    ],
)
def test_what_cannot_train_says_what_to_supply(given, message):
    with pytest.raises(TrainingError, match=message):
        train(NAME, given())
