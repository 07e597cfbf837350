import pytest

from harness import vendors
from harness.realdata import real
from scoring import formats
from scoring.pipeline import score
from scoring.settings import Settings


@pytest.fixture
def exports():
    return vendors.actiware_exports()


@pytest.mark.realdata
def test_oakley_gives_actiwares_verdict_at_every_epoch_length(exports):
    lengths = set()
    for name, vendor in exports.items():
        cut = vendor["edge_epochs_differing_because_file_was_cut"]
        seconds, equal, total = vendors.epoch_agreement(name, "oakley", cut)
        assert equal == total, name
        lengths.add(seconds)
    assert lengths == {15, 30, 60, 120}


@pytest.mark.realdata
def test_actiwares_intervals_give_actiwares_nights(exports):
    compared = [
        comparison
        for name, vendor in exports.items()
        if "nights" in vendor
        for comparison in vendors.night_comparisons(name, vendor["nights"])
    ]
    assert len(compared) > 300
    assert [row for row in compared if row[2] != row[3]] == []


@pytest.mark.realdata
def test_a_removal_inside_actiwares_interval_is_reported():
    recording = formats.read(real("devices/actiware_csv/en_gb_30s_actiwatch2.csv"))
    scoring = score(recording, Settings(rest_engine="vendor"))
    assert [bool(period.doubts) for period in scoring.periods].index(True) == 4
    assert any("2015-07-08 19:14 looks not worn" in note for note in scoring.notes)


@pytest.mark.realdata
@pytest.mark.parametrize(("engine", "name"), vendors.ACTILIFE.items())
def test_every_epoch_equals_actilifes(engine, name):
    assert vendors.epoch_agreement(name, engine) == (60, 1500, 1500)
