from dataclasses import fields, replace
from datetime import UTC, datetime

import numpy as np
import pytest

from scoring.boundaries.diary import DiaryMark
from scoring.errors import ParameterError
from scoring.formats.simulate import regular_sleep, simulate
from scoring.pipeline import score
from scoring.protocols import PROTOCOLS, RULE_PARAMETERS, Protocol, Rules, find_protocol
from scoring.settings import Settings
from scoring.study import Study

WITH_NAPS = simulate(4, sleep=[*regular_sleep(4), (26, 27.5), (50, 51.5)])
UNPRESSED = replace(WITH_NAPS, marker=None)
LOW = Protocol("Low", sleep_engine="oakley", parameters={"oakley": {"threshold": 20}})


def test_rules_and_their_declarations_are_the_same():
    assert [field.name for field in fields(Rules)] == [p.name for p in RULE_PARAMETERS]


@pytest.mark.parametrize("protocol", [*PROTOCOLS.values(), LOW], ids=lambda p: p.name)
def test_a_protocol_is_stored_whole_and_named_by_its_scoring(protocol):
    assert Protocol.from_json(protocol.to_json()) == protocol
    used = score(WITH_NAPS, Settings(protocol=protocol)).provenance
    assert (used.protocol, used.protocol_changed) == (protocol.name, False)
    assert protocol.rules.items() <= used.rules.items()


def test_a_study_overrides_only_what_it_names():
    protocol = replace(LOW, rules={"naps": "none", "least_valid_nights": 5})
    used = score(WITH_NAPS, Settings(protocol=protocol, rules={"naps": "all"})).provenance
    assert (used.rules["naps"], used.rules["least_valid_nights"]) == ("all", 5)
    assert (used.parameters["oakley"], used.protocol_changed) == ({"threshold": 20}, True)
    own = score(WITH_NAPS, Settings(protocol=LOW, parameters={"oakley": {"threshold": 80}}))
    assert own.provenance.parameters["oakley"] == {"threshold": 80}


def test_naming_what_the_protocol_would_choose_is_no_change():
    same = Settings(rest_engine="auto", sleep_engine="oakley", rules={"naps": "all"})
    assert not same.departs_from_protocol(WITH_NAPS, None)


@pytest.mark.parametrize(("naps", "count"), [("all", 2), ("confirmed", 1), ("none", 0)])
@pytest.mark.parametrize("inputs", ["patient-first", "movement"])
def test_naps_follow_the_protocol(naps, count, inputs):
    diary = [DiaryMark("nap", datetime(2025, 6, 3, 14, tzinfo=UTC))]
    study = Study(score(UNPRESSED, Settings(rules={"naps": naps, "inputs": inputs}, diary=diary)))
    assert (len(study.nights), len(study.naps)) == (4, count)


def test_movement_alone_sets_no_end_from_a_press_or_light():
    periods = score(WITH_NAPS, Settings(protocol=PROTOCOLS["movement"])).periods
    assert {source for p in periods for source in (p.start_source, p.end_source)} == {"auto"}


def test_quiet_rest_that_holds_no_sleep_is_no_nap():
    activity = UNPRESSED.activity.copy()
    activity[26 * 60 : 27 * 60 + 30 : 8] = 30  # never still for the 20 minutes that onset needs
    settings = Settings(rules={"onset_minutes": 20})
    scoring = score(replace(UNPRESSED, activity=activity), settings)
    assert scoring.rest_masks["auto"][26 * 60 + 45]
    assert [nap.rest_start.day for nap in Study(scoring).naps] == [4]


def test_a_night_with_little_sleep_is_doubtful_for_that_reason():
    activity = WITH_NAPS.activity.copy()
    activity[35 * 60 : 42 * 60] = np.tile([0, 0, 250], 140)
    night = Study(score(replace(WITH_NAPS, activity=activity))).nights[1]
    assert night.period.confidence < 0.6
    assert any(
        doubt.startswith("only ") and "of sleep in" in doubt for doubt in night.period.doubts
    )


@pytest.mark.parametrize(
    ("stored", "message"),
    [
        ([], "JSON object"),
        ({"name": " "}, "needs a name"),
        ({"name": "A", "nap": "none"}, "no 'nap'"),
        ({"name": "A", "rules": []}, "rules must be an object"),
        ({"name": "A", "rules": {"naps": "some"}}, "naps must be one of"),
        ({"name": "A", "rules": {"nap": "none"}}, "no parameter 'nap'"),
        ({"name": "A", "sleep_engine": "auto"}, "no engine 'auto'"),
        ({"name": "A", "parameters": {"oakley": 20}}, "such as"),
        ({"name": "A", "parameters": {"oakley": {"threshold": 0}}}, "between 1 and 1000"),
    ],
)
def test_a_faulty_protocol_is_refused_with_its_cause(stored, message):
    with pytest.raises(ParameterError, match=message):
        Protocol.from_json(stored)


def test_an_unknown_name_lists_the_choices():
    with pytest.raises(ParameterError, match="standard, agreement"):
        find_protocol("Patel")
