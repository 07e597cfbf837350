import csv
import gzip
from contextlib import suppress
from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from harness.realdata import real
from scoring.errors import FormatError
from tests.scoring.formats.tables import as_csv, as_xlsx, as_zip, table, times

seeded = settings(
    derandomize=True,
    database=None,
    deadline=timedelta(seconds=20),  # catches a hang; it does not measure speed
    suppress_health_check=list(HealthCheck),
)
one_of = st.sampled_from
DATES = ["%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%m/%d/%y", "%d-%m-%y"]
DATES += ["%d-%b-%Y", "%d %B %Y", "%b %d, %Y", "%a %d %b %y", "%Y%m%d"]
CLOCKS = ["%H:%M:%S", "%I:%M:%S %p", "%H:%M:%S.000"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp850"]
WRAPPERS = [bytes, gzip.compress, lambda content: as_zip({"a/b.txt": content})]


@settings(seeded, max_examples=250)
@given(
    day=st.dates(datetime(2001, 1, 1).date(), datetime(2060, 1, 1).date()),
    epoch=one_of([1, 5, 15, 30, 60, 120]),
    hundredths=st.lists(st.none() | st.integers(0, 900_000), min_size=5, max_size=30),
    data=st.data(),
)
def test_a_recording_reads_back_the_same_in_every_dialect(read, day, epoch, hundredths, data):
    def choose(choices):
        return data.draw(one_of(choices))

    values = [np.nan if value is None else value / 100 for value in [1, *hundredths]]
    # It crosses midnight, which is what tells the day from the month.
    start = datetime(day.year, day.month, day.day) - timedelta(seconds=3 * epoch)
    date, clock, mark, gap = choose(DATES), choose(CLOCKS), choose(".,"), choose(["", "NaN", "NA"])
    two_columns, case = choose([True, False]), choose([str, str.upper, str.lower])
    rows = [["Date", "Time"] if two_columns else ["Timestamp"]]
    rows[0].append(choose(["Activity", "Activité", "Aktivität (counts)"]))
    for time, value in zip(times(len(values), epoch, start), values, strict=True):
        stamp = [f"{time:{date}}", f"{time:{clock}}"]
        number = gap if np.isnan(value) else f"{value:.2f}".replace(".", mark)
        rows.append([*(stamp if two_columns else [" ".join(stamp)]), number])
    rows.insert(choose(range(len(rows))), choose([[], ["", ""]]))
    rows = choose([[], [["Étude 12"], ["Exported", "2024-01-05"], []]]) + rows
    padding = choose([[], ["", ""]])
    rows = [[case(cell) for cell in row] + padding for row in rows]
    quoting = choose([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    text = as_csv(rows, choose(",;\t|"), choose(["\n", "\r\n", "\r"]), quoting)
    content = as_xlsx(rows) if choose(range(10)) == 9 else text.encode(choose(ENCODINGS))
    recording = read(choose(WRAPPERS)(content))
    assert (recording.start, recording.epoch_seconds, recording.warnings) == (start, epoch, ())
    np.testing.assert_array_equal(recording.activity, values)


GENERATED = {
    "table": table(times(60)).encode(),
    "gzip": gzip.compress(table(times(60)).encode(), mtime=0),
    "zip": as_zip({"a.csv": table(times(60))}),
    "xlsx": as_xlsx([["time", "activity"]] + [[time, 1] for time in times(20)]),
    "somnowatch": b"Start Time: 04.03.2024 23:30:00\nUnit: mg\n\n23:30:00; 1\n23:30:01; 2\n",
}
REAL_BYTES = {
    "awd/aw7_60s_decimal_comma.AWD": 500,
    "actiware_csv/nl_15s_spectrum_plus_truncated.csv": None,
    "actilife_csv/mode61_5s_no_column_names.csv": 1000,
    "agd/link_1s_3min.agd": None,
    "condor/acttrust1_60s_1d_states.txt": 3000,
    "daqtix/daqtometer_1s_12h.csv": 1000,
    "motionwatch_mtn/mw8_5s_light.mtn": 4000,
}
INSERTS = st.binary(max_size=6) | one_of([b'"', b"\n", b",", b";", b"-", b":", b"9" * 30, b"e999"])


@pytest.mark.parametrize(
    "name", [*GENERATED, *(pytest.param(name, marks=pytest.mark.realdata) for name in REAL_BYTES)]
)
def test_damaged_bytes_give_only_our_own_error(read, name):
    whole = GENERATED.get(name) or real(f"devices/{name}").read_bytes()[: REAL_BYTES[name]]

    @settings(seeded, max_examples=40)
    @given(st.randoms(use_true_random=True), st.lists(INSERTS, min_size=1, max_size=4))
    def damage(random, inserts):
        content = bytearray(whole)
        for insert in inserts:
            at = random.randrange(len(content) + 1)
            content[at : at + random.choice([len(insert), len(insert), 0, 40, len(content)])] = (
                insert
            )
        with suppress(FormatError):
            activity = read(bytes(content)).activity
            assert np.isfinite(activity).any() and np.nanmin(activity) >= 0

    damage()
