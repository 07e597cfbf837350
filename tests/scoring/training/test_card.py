from dataclasses import replace

import numpy as np
import pytest

from harness import slpdb
from scoring.engines.bed import ENGINE
from scoring.recording import Recording
from scoring.training.card import Verdict, make_card
from scoring.training.labels import Labels
from scoring.training.nights import folds_of, nights_of, read_sources
from tests.scoring.training.examples import START, example

TRUTH = np.array([0, 0, 1, 1, 1, 0, 1, 1, 1, 1, 1, 0.0])


def card_of(verdicts, activity=100 * (1 - TRUTH)):
    starts = np.arange(12) * 30.0
    recording = Recording(START, 30, activity, units="actiwatch")
    given = [
        example(
            subject,
            replace(recording, activity=activity + n),
            Labels(None, starts, starts + 30, TRUTH),
        )
        for n, subject in enumerate("ab")
    ]
    sources = read_sources(given, ENGINE, lambda r: r.activity[:, None], lambda *_: None)
    nights = nights_of(sources, lambda source: source.features, 2)
    pairs = zip(nights, map(np.array, verdicts), strict=True)
    return make_card("", folds_of(nights, 5), {night: Verdict(v == 1, v) for night, v in pairs})


def test_the_figures_of_a_case_worked_by_hand():
    card = card_of([TRUTH, [0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0.0]])
    result = card["results"]["model"]
    assert result["confusion"] == {
        "both_asleep": 16,
        "both_awake": 6,
        "false_sleep": 2,
        "false_wake": 0,
    }
    assert (result["sleep_recall"], result["wake_recall"], result["kappa"]) == (1, 0.75, 0.8)
    assert card["roc"]["area"] == 0.875
    assert card["nights"][1]["reference"] == {"sleep_minutes": 4, "waso_minutes": 0.5}
    assert card["nights"][1]["model"] == {"sleep_minutes": 5, "waso_minutes": 0}
    assert card["bland_altman"]["sleep_minutes"]["model"] == {"bias": 0.5, "low": -0.9, "high": 1.9}
    assert card["results"]["always_asleep"]["kappa"] == 0
    assert card["usual_engine"] == "oakley"


def test_labels_that_look_inverted_and_a_useless_model_are_pointed_out():
    notes = " ".join(card_of([1 - TRUTH] * 2, activity=100 * TRUTH)["notes"])
    assert "a.edf moves more when labelled asleep" in notes
    assert "no better than" in notes


@pytest.mark.realdata
def test_heart_rate_agrees_with_psg_better_than_chance_on_unseen_subjects():
    card = slpdb.cross_validate(slpdb.load_annotated_beats, restarts=3)
    assert len(card["folds"]) == 16
    assert card["roc"]["area"] == pytest.approx(0.69, abs=0.05)
