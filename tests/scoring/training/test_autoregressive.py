from dataclasses import replace

import numpy as np
import pytest

from scoring.engines.model import Model
from scoring.errors import ParameterError
from scoring.formats.simulate import regular_sleep, simulate
from scoring.pipeline import score
from scoring.training import suits
from scoring.training.labels import Labels
from scoring.training.registry import train
from tests.scoring.training.examples import example


def days(subject, seed, first_bedtime_hours=11):
    recording = simulate(3, seed=seed, sleep=regular_sleep(3, first_bedtime_hours))
    starts = np.arange(len(recording)) * 60.0
    asleep = (starts / 3600 - first_bedtime_hours) % 24 < 8
    asleep &= starts / 3600 >= first_bedtime_hours
    return example(subject, recording, Labels(None, starts, starts + 60, asleep * 1.0))


def test_the_search_picks_the_most_accurate_order_and_window():
    settings = {"orders": "2, 4", "windows": "30, 200"}
    model = train("autoregressive", [days("a", 0), days("b", 1)], settings)
    card, chosen = model.facts["card"], model.facts["parameters"]
    accuracy = {row["label"]: row["all"]["accuracy"] for row in card["tables"][0]["rows"]}
    assert len(accuracy) == 4
    assert accuracy[f"Order {chosen['order']}, window {chosen['window_minutes']} min"] == max(
        accuracy.values()
    )
    assert card["results"]["model"]["kappa"] > 0.8
    assert card["usual_engine"] == "auto"
    unseen = simulate(3, seed=5)
    scoring = score(unseen, model=Model.from_bytes(model.to_bytes()))
    assert (scoring.provenance.rest_engine, len(scoring.periods)) == ("autoregressive", 3)
    assert suits(model, unseen)
    assert not suits(model, replace(unseen, units="pim"))


@pytest.mark.parametrize("first_bedtime_hours", [11, 21])  # the second sleeps through noon
def test_one_long_recording_is_split_between_sleeps(first_bedtime_hours):
    given = [days("a", 0, first_bedtime_hours)]
    card = train("autoregressive", given, {"orders": "4", "windows": "30"}).facts["card"]
    assert card["split_by"] == "night"
    assert [row["reference"]["sleep_minutes"] for row in card["nights"]].count(480) >= 2


@pytest.mark.parametrize("settings", [{"orders": "many"}, {"orders": "20", "windows": "30"}])
def test_an_impossible_search_is_refused(settings):
    with pytest.raises(ParameterError):
        train("autoregressive", [days("a", 0)], settings)
