"""Real recordings of people who sleep badly, oddly or by day."""

from datetime import date

import pytest

from harness.realdata import real
from scoring import formats
from scoring.metrics.summary import summarise
from scoring.pipeline import score
from scoring.study import Study

pytestmark = pytest.mark.realdata


def study_of(path):
    return Study(score(formats.read(real(path))))


def test_latency_runs_from_the_press():
    nights = {night.date: night for night in study_of("devices/awd/aw4_60s_22d.AWD").nights}
    waits = [nights[date(2011, *day)] for day in ((2, 24), (2, 26), (3, 2), (3, 3), (3, 4))]
    assert [night.onset_latency_minutes for night in waits] == [51, 55, 91, 46, 56]
    assert not any(night.estimated for night in waits)


def test_a_shift_workers_weekends_are_not_assumed_free():
    summary = summarise(study_of("devices/actiware_csv/en_us_30s_table_only_dst.csv"))
    assert summary["needs_work_days"] and summary["all"]["nights"] > 14
    assert summary["work"]["nights"] == summary["free"]["nights"] == 0


def test_a_watch_that_was_off_at_night_has_too_little_to_report():
    study = study_of("devices/condor/actlumus_10s_7d.txt")
    assert summarise(study)["cautions"][0].startswith("Too little to report")
    assert study.rests and not any(rest.valid for rest in study.rests)


def test_a_night_with_little_sleep_is_doubtful_for_that_reason():
    study = study_of("devices/actiware_csv/en_iso_120s_actiwatch2_dst.csv")
    thin = [night for night in study.nights if night.valid and night.efficiency_percent < 50]
    assert thin and study.counted_naps
    assert all(n.period.confidence < 0.6 and n.period.doubts[0].startswith("only") for n in thin)
    assert all(nap.total_sleep_minutes >= 5 for nap in study.counted_naps)


def test_a_night_stands_though_the_watch_was_off_that_day():
    study = study_of("labelled/melidos/221.csv.gz")
    off_by_day = {day.date for day in study.days if "of the day is not worn" in day.problem}
    assert any(night.valid and night.date in off_by_day for night in study.nights)


def test_no_day_counts_a_nap_that_is_left_out():
    study = study_of("devices/awd/es_1digit_hour.AWD")
    assert not all(nap.valid for nap in study.naps)
    assert sum(day.naps for day in study.days) == sum(nap.valid for nap in study.naps)
