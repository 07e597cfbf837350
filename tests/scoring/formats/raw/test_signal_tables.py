from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from scoring.errors import AmbiguousFile, FormatError
from scoring.formats import raw
from scoring.formats.options import ReadOptions
from scoring.formats.raw import text, timeline
from scoring.numerics.arrays import runs

START = datetime(2025, 3, 13, 23, 59, 30)


def iso(time):
    return time.isoformat(timespec="milliseconds")


def rows(rate_hz=30, seconds=60, start=START, stamp=iso, scale=1):
    t = np.arange(round(seconds * rate_hz)) / rate_hz
    g = np.array([0.1 * np.sin(5 * t), 0.3 * np.sin(4 * t) * np.cos(t / 9), 1 + 0.1 * np.cos(t)])
    return [
        [*stamp(start + timedelta(seconds=s)).split("|"), *(f"{v:.3f}" for v in values)]
        for s, values in zip(t.tolist(), g.T * scale, strict=True)
    ]


@pytest.fixture
def read(tmp_path):
    def read(rows, heading="time,x,y,z", save=str.encode, separator=",", **options):
        lines = [heading.replace(",", separator), *map(separator.join, rows), ""]
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}"
        path.write_bytes(save("\n".join(lines)))
        return raw.read(path, raw.detect(path), ReadOptions(**options))

    return read


@pytest.fixture(params=["one chunk", "many chunks"])
def _any_chunks(request, monkeypatch):
    if request.param == "many chunks":
        monkeypatch.setattr(text, "_CHUNK_BYTES", 7001)
        monkeypatch.setattr(timeline, "SAMPLES_TO_JUDGE_RATE", 400)


def assert_same(found, expected, counts=0):
    assert found.start == expected.start
    np.testing.assert_allclose(found.activity, expected.activity, atol=counts)


def warns(recording, words):
    return any(words in warning for warning in recording.warnings)


STAMPS = {
    "time": [
        iso,
        lambda t: f"{t:%d.%m.%Y %H:%M:%S.%f}",
        lambda t: f"{t:%m/%d/%y %I:%M:%S.%f %p}",
        lambda t: f"{t:%d-%b-%Y %H:%M:%S}:{t.microsecond // 1000:03}",
        lambda t: iso(t) + "+01:00",
        lambda t: f"{t.replace(tzinfo=UTC).timestamp():.3f}",
        lambda t: f"{t.replace(tzinfo=UTC).timestamp() * 1000:.0f}",
    ],
    "Date,Time": [lambda t: f"{t:%d/%m/%Y|%H:%M:%S.%f}", lambda t: f"{t:%Y-%m-%d|%H:%M:%S.%f}"],
}


@pytest.mark.usefixtures("_any_chunks")
@pytest.mark.parametrize("seed", range(18))
def test_any_dialect_reads_the_same(read, seed):
    rng = np.random.default_rng(seed)
    name, stamp = [(name, stamp) for name, stamps in STAMPS.items() for stamp in stamps][seed % 9]
    separator, table = str(rng.choice(list(",;\t"))), rows(stamp=stamp)
    if separator != "," and rng.random() < 0.6:
        table = [[*row[:-3], *(cell.replace(".", ",") for cell in row[-3:])] for row in table]
    if rng.random() < 0.3:
        table = [[f'"{cell}"' for cell in row] for row in table]
    if rng.random() < 0.3:
        table.insert(700, [""] * rng.integers(1, 5))
    title = rng.choice(["", "Étude du sommeil\n\n"])
    end = str(rng.choice(["\n", "\r\n", "\r"]))
    encoding = str(rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]))
    heading = f"{name},{rng.choice(['x,y,z', 'X,Y,Z', 'acc_x (g),acc_y (g),acc_z (g)'])}"
    found = read(
        table, heading, lambda t: (title + t).replace("\n", end).encode(encoding), separator
    )
    assert_same(found, read(rows()))


@pytest.mark.parametrize("rate_hz", [12.5, 25, 32, 51.2, 100, 256])
def test_counts_do_not_depend_on_the_rate(read, rate_hz):
    found = read(rows(rate_hz))
    assert found.signals[0].rate_hz == rate_hz
    np.testing.assert_allclose(found.activity, read(rows()).activity, rtol=0.04)


@pytest.mark.parametrize("rate_hz", [0.2, 1, 5])
def test_a_low_rate_gives_mean_magnitude(read, rate_hz):
    found = read(rows(rate_hz, seconds=600))
    assert (found.units, len(found)) == ("mg", 60)
    assert (found.activity > 0).all()


@pytest.mark.usefixtures("_any_chunks")
class TestTimes:
    def test_a_gap_stays_a_gap(self, read):
        table = rows(seconds=200)
        found = read(table[:600] + table[900:1500] + table[4500:])
        assert runs(np.isnan(found.activity)) == [(2, 3), (5, 15)]
        assert runs(np.isnan(found.signals[1].load())) == [(600, 900), (1500, 4500)]
        assert warns(found, "2 gaps")

    def test_repeated_rows(self, read):
        table = rows()
        found = read(table[:900] + table[500:])
        assert_same(found, read(table))
        assert warns(found, "400 samples repeat")

    def test_rows_out_of_order(self, read):
        table = rows(seconds=65)
        for disordered in (table[::-1], table[600:1200] + table[:600] + table[1200:]):
            found = read(disordered)
            np.testing.assert_allclose(found.activity, read(table).activity, rtol=0.2)
            np.testing.assert_array_equal(found.signals[1].load(), read(table).signals[1].load())
            assert found.start == START
            assert warns(found, "out of order")

    @pytest.mark.parametrize(("row", "year"), [(0, "1970"), (900, "2035"), (900, "2001")])
    def test_a_stray_date(self, read, row, year):
        table = rows()
        table[row][0] = table[row][0].replace("2025", year)
        found = read(table)
        assert (found.start, len(found)) == (START, 6)
        assert np.isfinite(found.activity).all()
        assert warns(found, "far from")

    def test_stamps_in_whole_seconds(self, read):
        found = read(rows(stamp=lambda t: f"{t:%Y-%m-%d %H:%M:%S}"))
        assert_same(found, read(rows()))
        assert warns(found, "share each time stamp")

    @pytest.mark.parametrize(
        ("change", "hours"), [(datetime(2025, 3, 30, 2), 1), (datetime(2025, 10, 26, 3), -1)]
    )
    def test_a_clock_change(self, read, change, hours):
        start = change - timedelta(seconds=30)
        civil = rows(start=start, stamp=lambda t: iso(t + timedelta(hours=hours * (t >= change))))
        assert_same(read(civil), read(rows(start=start)))
        assert warns(read(civil), "clock change")

    def test_a_bad_cell_is_refused_by_its_line(self, read):
        for column, cause in ((0, "not a date"), (2, "not a number")):
            table = rows()
            table[1500][column] = "oops"
            with pytest.raises(FormatError, match=f"Line 1502: .*{cause}"):
                read(table)


def test_day_or_month_first_is_asked_only_if_the_file_cannot_tell(read):
    def day(seconds):
        start = datetime(2025, 4, 3, 23, 59)
        return rows(10, seconds, start, lambda t: f"{t:%d/%m/%Y %H:%M:%S.%f}")

    with pytest.raises(AmbiguousFile, match="date_order"):
        read(day(50))
    assert read(day(50), date_order="mdy").start.month == 3
    assert read(day(120)).start.month == 4


def test_a_zone_in_the_heading_is_kept_and_has_no_clock_changes(read):
    before, after = (rows(start=datetime(2025, 3, 30, *at)) for at in ((1, 59), (3, 0)))
    found = read(before + after, "time (UTC+01:00),x,y,z")
    assert (found.utc_offset_seconds, len(found)) == (3600, 372)
    assert len(read(before + after, clock="utc")) == 372
    assert len(read(before + after)) == 12


@pytest.mark.usefixtures("_any_chunks")
@pytest.mark.parametrize("spell", [iso, lambda t: f"{t:%d/%m/%Y %H:%M:%S.%f}"])
def test_a_change_of_offset_loses_nothing_and_is_told(read, spell):
    before = rows(start=datetime(2025, 3, 30, 1, 59), stamp=lambda t: spell(t) + "+01:00")
    after = rows(start=datetime(2025, 3, 30, 3), stamp=lambda t: spell(t) + "+02:00")
    assert not warns(read(before), "change from")
    found = read(before + after)
    assert len(found) == 12 and warns(found, "from UTC+1 to UTC+2")


def test_two_clocks_are_asked_about(read):
    table = rows(stamp=lambda t: f"{iso(t - timedelta(hours=2))}|{iso(t)}")
    heading = "time (UTC),time (local),x,y,z"
    with pytest.raises(AmbiguousFile, match="time_column"):
        read(table, heading)
    assert_same(read(table, heading, time_column="time (local)"), read(rows()))


def test_samples_too_seldom_to_show_movement_are_refused(read):
    with pytest.raises(FormatError, match="every 60 s"):
        read(rows(1 / 60, seconds=6000))


def test_a_time_and_three_axes_need_no_heading(read):
    assert_same(read(rows(), ""), read(rows()))


def test_geneactiv_csv(read):
    header = "Device Type,GENEActiv\nTime Zone,GMT +01\nSensor type,accelerometer x-axis\nUnits,g"
    table = rows(stamp=lambda t: f"{t:%Y-%m-%d %H:%M:%S}:{t.microsecond // 1000:03}")
    found = read([[*row, "12", "0", "30.5"] for row in table], header)
    assert_same(found, read(rows()))
    assert (found.format, found.utc_offset_seconds) == ("geneactiv_raw_csv", 3600)
    assert (found.light_lux[0], found.temperature_c[0]) == pytest.approx((12, 30.5))


def test_times_without_a_date_are_refused(read):
    with pytest.raises(FormatError, match="has no date"):
        read(rows(stamp=lambda t: f"{(t - START).total_seconds():.3f}"))


def test_a_span_beyond_the_limit_is_refused(read):
    with pytest.raises(FormatError, match="limit is 400"):
        read(rows() + rows(start=START.replace(year=2027)))


def test_gravity_checks_the_unit(read):
    expected = read(rows())
    with pytest.raises(FormatError, match="not in g"):
        read(rows(scale=64))
    assert_same(read(rows(scale=9.80665)), expected, counts=3)
    assert warns(read(rows(scale=9.80665)), "read as m/s²")
    with pytest.raises(AmbiguousFile, match="units"):
        read(rows(scale=1000))
    assert_same(read(rows(scale=9.80665), "time,x (m/s²),y (m/s²),z (m/s²)"), expected, counts=3)
    assert_same(read(rows(scale=1000), "time,x_mg,y_mg,z_mg"), expected, counts=3)
    magnitude = read(rows(scale=1000), units="mg").activity
    np.testing.assert_allclose(magnitude, expected.measures["mean_magnitude_mg"], rtol=0.01)


def test_zero_rows_and_impossible_values_are_not_samples(read):
    table = rows()
    table[600:900] = [[row[0], "0", "0", "0"] for row in table[600:900]]
    table[1300][2] = "987"
    found, expected = read(table), read(rows())
    assert runs(np.isnan(found.activity)) == [(2, 3)]
    assert found.activity[4] == pytest.approx(expected.activity[4], abs=2)
    assert warns(found, "beyond what")


def test_an_empty_axis_is_named(read):
    with pytest.raises(FormatError, match="column y is empty"):
        read([[t, x, "", z] for t, x, _, z in rows()])


def test_actilife_exports_with_stamps_titles_or_decimal_commas(read):
    banner = (
        "Study 12\n--- Data File Created By ActiGraph GT3X+ ActiLife v6 date format d/M/yyyy "
        "at 30 Hz ---\nStart Time 23:59:30\nStart Date 13/3/2025\n"
        "Epoch Period (hh:mm:ss) 00:00:00\n----------"
    )
    names = "\nTimestamp,Accelerometer X,Accelerometer Y,Accelerometer Z"
    stamped = rows(stamp=lambda t: f"{t:%d/%m/%Y %H:%M:%S.%f}")
    commas = [[cell.replace(".", ",") for cell in row[1:]] for row in stamped]
    plain = read(rows())
    for found in (
        read(stamped, banner + names),
        read([[*t.split(), *g] for t, *g in stamped], banner),
        read([[f'"{cell}"' for cell in row] for row in commas], banner),
        read([[y, x, z] for _, x, y, z in stamped], banner + "\nTitle\nAxis1,Axis2,Axis3\ng,g,g"),
    ):
        # An ActiGraph's epochs begin on the minute, as ActiLife's do.
        assert found.start == START.replace(second=0)
        np.testing.assert_array_equal(found.activity, [np.nan] * 3 + plain.activity.tolist())
    with pytest.raises(FormatError, match="6 cells where 3"):
        read(commas, banner)


def test_a_sensor_that_does_not_move_along_y_still_counts(read):
    found = read([[t, y, "0.0", z] for t, _, y, z in rows()])
    assert_same(found, read(rows()))
    assert warns(found, "channel x")


@pytest.mark.parametrize(
    ("sensors", "placement", "removed"),
    [
        ([""], "", True),
        (["left_", "pillow_"], "bed (left, pillow)", False),
        (["chest_"], "chest", False),
        (["mattress_", "wrist_"], "wrist", True),
    ],
)
def test_stillness_is_removal_only_for_a_worn_sensor(read, sensors, placement, removed):
    heading = ",".join(["time", *(sensor + axis for sensor in sensors for axis in "xyz")])
    found = read(
        [[row[0], *["0.0", "0.0", "1.0"] * len(sensors)] for row in rows(1, 4000)], heading
    )
    assert found.placement == placement
    assert (found.off_wrist is not None and found.off_wrist.all()) == removed
    assert {signal.label for signal in found.signals} == set(heading.split(",")[1:])


def test_sparse_columns_keep_their_own_rates(read):
    table = [
        [
            time,
            y,
            "" if n % 4 else x,
            *(["", "", ""] if n % 2 else [x, y, z]),
            "" if n % 1500 != 900 else "33",
            "awake" * (n == 5000),
        ]
        for n, (time, x, y, z) in enumerate(rows(100))
    ]
    found = read(table, "time,ecg,resp,x,y,z,skin temp,note")
    signals = {signal.label: signal for signal in found.signals}
    assert [signals[name].rate_hz for name in ("ecg", "resp", "z")] == [100, 25, 50]
    np.testing.assert_allclose(signals["resp"].load(), [float(row[2]) for row in table[::4]])
    assert np.nanmean(found.temperature_c) == 33
    assert found.placement == "chest"
    assert "note" not in signals


def test_epochs_with_axes_are_not_a_signal(tmp_path):
    lines = [f"{iso(START + timedelta(minutes=m))},{m},{2 * m},7\n" for m in range(50)]
    for heading in ("time,x,y,z", "time,activity,resp,light"):
        (tmp_path / "epochs").write_text(f"{heading}\n{''.join(lines)}")
        assert raw.detect(tmp_path / "epochs") is None
