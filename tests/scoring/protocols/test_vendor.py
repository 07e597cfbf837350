"""The protocol that applies what the maker's software stored in the file."""

import numpy as np
import pytest

from harness.realdata import real
from scoring import formats
from scoring.formats.simulate import simulate
from scoring.pipeline import score
from scoring.protocols import PROTOCOLS
from scoring.settings import Settings

VENDOR = Settings(protocol=PROTOCOLS["vendor"])
EXPORT = "devices/actiware_csv/en_gb_30s_actiwatch2.csv"


def export_with(tmp_path, *changes):
    """A real export with other settings written into its header."""
    content = real(EXPORT).read_bytes()
    for old, new in changes:
        assert old in content
        content = content.replace(old, new)
    (tmp_path / "export.csv").write_bytes(content)
    return formats.read(tmp_path / "export.csv")


@pytest.mark.realdata
def test_it_gives_the_makers_intervals_and_epochs():
    recording = formats.read(real(EXPORT))
    scoring = score(recording, VENDOR)
    np.testing.assert_array_equal(scoring.rest_masks["vendor"], recording.vendor_rest)
    both = scoring.scored & np.isfinite(recording.vendor_asleep)
    np.testing.assert_array_equal(scoring.asleep[both], recording.vendor_asleep[both] == 1)
    assert {period.start_source for period in scoring.periods} == {"vendor"}


@pytest.mark.realdata
def test_the_files_threshold_is_applied_instead_of_warned_of(tmp_path):
    recording = export_with(tmp_path, (b'Value:","40.00"', b'Value:","20.00"'))
    usual, applied = score(recording), score(recording, VENDOR)
    assert [s.provenance.parameters["oakley"]["threshold"] for s in (usual, applied)] == [40, 20]
    assert [any("threshold of 20" in n for n in s.notes) for s in (usual, applied)] == [True, False]
    assert not applied.provenance.protocol_changed


@pytest.mark.realdata
@pytest.mark.parametrize(
    ("method", "expected"),
    [
        (b"By minutes scored as immobile", ("immobile", 6, 10)),
        (b"By epochs scored as sleep", ("lasting_sleep", 3, 5)),
    ],
)
def test_the_files_onset_rule_is_applied_and_said_to_be_unchecked(tmp_path, method, expected):
    changes = (
        (b'Onset Setting:","10"', b'Onset Setting:","6"'),
        (b"By minutes scored as immobile", method),
    )
    scoring = score(export_with(tmp_path, *changes), VENDOR)
    used = scoring.provenance
    assert (used.onset_rule, used.rules["onset_minutes"], used.rules["waking_minutes"]) == expected
    assert any("has not been checked" in note for note in scoring.notes)


def test_a_file_with_no_intervals_is_scored_as_usual_and_says_so():
    scoring = score(simulate(2), VENDOR)
    assert scoring.provenance.rest_engine == "auto"
    assert any("no rest intervals of the maker's" in note for note in scoring.notes)
