"""What a protocol's rules do to a study, and that a scoring without one keeps its figures."""

from dataclasses import replace
from datetime import UTC, datetime

import pytest

from scoring.boundaries.diary import DiaryNight
from scoring.errors import CorrectionError
from scoring.metrics.comparison import find_cautions
from scoring.metrics.diary import compare
from scoring.metrics.rhythm import rhythm_of
from scoring.metrics.summary import summarise
from scoring.protocols.rules import resolve_rules
from scoring.study import Study
from tests.scoring.cases import edited, scoring_of, three_nights

NIGHTS = [(660, 1140), (2100, 2580), (3540, 4020)]


def ruled(scoring, **rules):
    onset = {"onset_rule": rules["onset_rule"]} if "onset_rule" in rules else {}
    provenance = replace(scoring.provenance, protocol="test", rules=resolve_rules(rules), **onset)
    return Study(replace(scoring, provenance=provenance))


def sleeps_at(bedtimes_hours):
    """Eight hours from each bedtime, which counts from noon on successive days from a Monday."""
    starts = [day * 1440 + hour * 60 for day, hour in enumerate(bedtimes_hours)]
    spans = [(start, start + 480) for start in starts]
    return scoring_of(spans, spans, days=len(starts) + 1)


def test_a_night_stands_though_the_watch_was_off_by_day():
    scoring = three_nights(not_worn=[(1500, 1900)]).scoring
    study = ruled(scoring)
    assert (study.nights[1].valid, study.days[1].valid) == (True, False)
    assert not Study(scoring).nights[1].valid


def test_the_limits_of_validity_are_the_protocols():
    scoring = three_nights(not_worn=[(800, 820), (1500, 1600)]).scoring
    assert ruled(scoring).nights[0].valid and ruled(scoring).days[1].valid
    strict = ruled(scoring, most_missing_per_night_minutes=2, most_missing_per_day_minutes=60)
    assert strict.nights[0].problems == ("20 min of it is not worn or excluded",)
    assert not strict.days[1].valid


@pytest.mark.parametrize(
    ("asleep", "not_worn", "problem"),
    [
        ([(1560, 1620)], [(1620, 1680)], "Its end is hidden by time not worn"),
        ([(1570, 1572)], [], "It is quiet rest, with too little sleep for a nap"),
    ],
)
def test_a_nap_that_is_left_out_is_counted_nowhere(asleep, not_worn, problem):
    scoring = scoring_of(sorted([*NIGHTS, (1560, 1620)]), NIGHTS + asleep, not_worn=not_worn)
    study = ruled(scoring)
    assert study.naps[0].problems == (problem,)
    day = study.days[1]
    assert (day.naps, day.nap_minutes, day.sleep_minutes, summarise(study)["naps"]) == (
        0,
        0,
        480,
        0,
    )
    assert Study(scoring).days[1].naps == 1


@pytest.mark.parametrize(
    ("rules", "span"),
    [
        ({"onset_rule": "first_sleep"}, (670, 1132)),
        ({"onset_rule": "lasting_sleep", "onset_minutes": 3, "waking_minutes": 5}, (680, 1100)),
        ({"onset_rule": "lasting_sleep", "onset_minutes": 5, "waking_minutes": 3}, (700, 1124)),
        ({"onset_rule": "immobile", "onset_minutes": 10, "waking_minutes": 10}, (699, 1100)),
        ({"onset_rule": "immobile", "onset_minutes": 4, "waking_minutes": 4}, (679, 1124)),
    ],
)
def test_onset_rules(rules, span):
    asleep = [(670, 672), (680, 683), (700, 1100), (1120, 1124), (1130, 1132)]
    study = ruled(scoring_of(NIGHTS[:1], asleep), **rules)
    night = study.nights[0]
    assert tuple(map(study.timeline.index, (night.sleep_onset, night.final_waking))) == span


def test_too_few_valid_nights_are_said():
    scoring = three_nights().scoring
    assert summarise(ruled(scoring))["cautions"] == []
    summary = summarise(ruled(scoring, least_valid_nights=5))
    assert summary["too_few_nights"]
    assert summary["cautions"] == [
        "Too little to report: only 3 nights are valid, and the protocol asks for 5."
    ]


@pytest.mark.parametrize(
    ("bedtimes", "why"),
    [
        ([11, 11, 11, 11, 14, 14, 11], ""),
        ([15, 15, 15, 15, 17, 17, 15], ""),  # a delayed phase
        ([11, 11, 20, 11, 12, 12, 11], ""),  # one night out
        ([11, 11, 20, 20, 20, 11, 11], "Sleep moves between night and day"),
        ([20] * 7, "The patient sleeps through working hours on weekdays"),
        ([13, 13, 13, 13, 10, 10, 13], "The patient rises earlier at weekends than on weekdays"),
    ],
)
def test_weekends_are_free_unless_the_sleep_says_otherwise(bedtimes, why):
    scoring = sleeps_at(bedtimes)
    study, summary = ruled(scoring), summarise(ruled(scoring))
    assert (study.weekend_doubt, summary["needs_work_days"]) == (why, bool(why))
    assert summary["all"]["nights"] == 7
    assert (summary["work"]["nights"], summary["free"]["nights"]) == ((0, 0) if why else (5, 2))
    assert (rhythm_of(study).figures["social_jet_lag_minutes"].value is None) == bool(why)
    assert summarise(Study(scoring))["work"]["nights"] == 5


def test_giving_the_work_days_brings_those_means_back():
    study = ruled(sleeps_at([11, 11, 20, 20, 20, 11, 11]))
    summary = summarise(edited(study, "work_days", text="2025-06-05, 2025-06-06,2025-06-07"))
    assert (summary["work"]["nights"], summary["free"]["nights"], summary["cautions"]) == (3, 4, [])
    assert summary["work"]["rest_start"]["mean"] == "08:00"
    assert summarise(edited(study, "work_days", text="none"))["free"]["nights"] == 7
    for text in ("", "Monday", "2024-01-01"):
        with pytest.raises(CorrectionError, match="dates from 2025-06-02 to 2025-06-10"):
            edited(study, "work_days", text=text)


def test_a_trimmed_night_leaves_the_diary_comparison():
    diary = [
        DiaryNight(datetime(2025, 6, d, 23, tzinfo=UTC), up=datetime(2025, 6, d + 1, 7, tzinfo=UTC))
        for d in (2, 3, 4)
    ]
    pairs = compare(diary, edited(three_nights(), "trim", start=1440))
    assert [(pair.date.day, pair.problem) for pair in pairs] == [(3, ""), (4, "")]


def test_studies_side_by_side_say_when_their_protocols_differ():
    scoring = three_nights().scoring
    assert not any("protocol" in c for c in find_cautions([ruled(scoring), ruled(scoring)]))
    for other in (Study(scoring), ruled(scoring, naps="none")):
        assert any("protocols" in c for c in find_cautions([ruled(scoring), other]))
