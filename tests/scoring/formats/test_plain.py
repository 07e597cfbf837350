from datetime import datetime

import numpy as np
import pytest

from scoring.errors import AmbiguousFile, FormatError
from tests.scoring.formats.tables import START, as_xlsx, table, times, warned


def question(read, content):
    with pytest.raises(AmbiguousFile) as caught:
        read(content)
    return caught.value


def test_time_and_activity_need_no_question(read):
    recording = read(table(times(3), [5, "", 7]))
    assert (recording.start, recording.epoch_seconds, recording.units) == (START, 60, "unknown")
    assert (recording.utc_offset_seconds, recording.warnings) == (None, ())
    np.testing.assert_array_equal(recording.activity, [5, np.nan, 7])


def test_options_state_units_and_clock(read):
    recording = read(table(times(3)), units="actiwatch", clock="utc")
    assert (recording.units, recording.utc_offset_seconds) == ("actiwatch", 0)


def test_dates_of_one_day_are_asked_about_once_per_layout(read):
    text = table(times(5), spelling="%d/%m/%Y %H:%M")
    doubt = question(read, text)
    assert (doubt.option, list(doubt.choices)) == ("date_order", ["dmy", "mdy"])
    assert doubt.preview[:2] == [["time", "activity"], ["04/03/2024 23:30", "0"]]
    assert question(read, text.replace("04/03/2024", "1/12/2025")).layout == doubt.layout
    assert question(read, text.replace("activity", "counts")).layout != doubt.layout
    assert read(text, date_order="mdy").start == datetime(2024, 4, 3, 23, 30)


def test_a_date_order_that_the_file_contradicts_is_refused(read):
    with pytest.raises(FormatError, match=r"Line 32: .*other way round"):
        read(table(times(60), spelling="%d/%m/%Y %H:%M"), date_order="mdy")


def test_unknown_columns_are_asked_about(read):
    text = table(times(3), ["1,2,3"] * 3, header="time,left,right,steps")
    assert list(question(read, text).choices) == ["left", "right"]
    assert read(text, activity_column="Right").activity.tolist() == [2, 2, 2]
    with pytest.raises(FormatError, match="No column is named 'up'"):
        read(text, activity_column="up")


def test_two_clocks_are_asked_about(read):
    text = "device,server,activity\n" + "".join(
        f"2024-01-01 10:0{n},2024-01-01 09:0{n},1\n" for n in range(3)
    )
    assert question(read, text).option == "time_column"
    assert read(text, time_column="server").start.hour == 9


def test_units_are_asked_for_acceleration_and_read_from_a_name(read):
    assert question(read, table(times(3), header="time,acceleration")).option == "units"
    assert read(table(times(3), header="time,Activity (mg)")).units == "mg"
    in_g = read(table(times(3), [0.01, 0.02, 0.03], header="time,ENMO"))
    assert in_g.activity.tolist() == [10, 20, 30]


def test_zone_is_asked_when_only_the_title_mentions_it(read):
    text = "All times are in UTC\n" + table(times(3))
    assert question(read, text).option == "clock"
    assert read(text, clock="local").utc_offset_seconds is None


@pytest.mark.parametrize("name", ["steps", "Step count", "Activity (steps)"])
def test_steps_are_not_activity(read, name):
    with pytest.raises(FormatError, match="Steps are not activity"):
        read(table(times(3), header=f"time,{name}"))


@pytest.mark.parametrize(
    ("stamps", "offset"),
    [
        (("1709595000", "1709595060"), 0),
        (("1709595000000", "1709595060000"), 0),
        (("1.709595E9", "1.70959506E9"), 0),
        (("04MAR2024:23:30:00", "04MAR2024:23:31:00"), None),
        (("2024-03-04_23-30-00", "2024-03-04_23-31-00"), None),
        (("2024年3月4日 23時30分", "2024年3月4日 23時31分"), None),
        (("2024-03-04T23:30Z", "2024-03-04T23:31Z"), 0),
        (("45355.9791666667", "45355.9798611111"), None),
        (("20240304T233000", "20240304T233100"), None),
        (("Mon Mar 4 23:30:00 2024", "Mon Mar 4 23:31:00 2024"), None),
        (("4 mars 2024 23h30", "4 mars 2024 23h31"), None),
        (("2024/3/4 下午 11:30", "2024/3/4 下午 11:31"), None),
        (("4.3.2024 23.30.00", "4.3.2024 23.31.00"), None),
        (("2024-03-04T23:30:00.000-05:00", "2024-03-04T23:31:00.000-05:00"), -18_000),
    ],
)
def test_rarer_spellings_of_time(read, stamps, offset):
    recording = read("time,activity\n{},1\n{},2\n".format(*stamps))
    assert (recording.start, recording.epoch_seconds) == (START, 60)
    assert recording.utc_offset_seconds == offset


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234", "17", "2,500"], [1234, 17, 2500]),
        (["1,234", "17", "2,5"], [1.234, 17, 2.5]),
        (["1,234", "0,000", "2,500"], [1.234, 0, 2.5]),
        (["1.234,5", "1 200", "2,35E+02"], [1234.5, 1200, 235]),
        (["-999", "NaN", "3"], [np.nan, np.nan, 3]),
    ],
)
def test_a_column_settles_how_its_numbers_are_spelt(read, cells, values):
    recording = read(table(times(3), [f'"{cell}"' for cell in cells]))
    np.testing.assert_array_equal(recording.activity, values)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2024-03-04 23:32:00,high", "'high' is not a number"),
        ("2024-03-04 23:32:00,inf", "'inf' is not a number"),
        ("2024-03-04 23:32:00,12,5", "more cells than the header"),
        ("2024-13-04 23:32:00,2", "not a date"),
        ("2024-03-04 25:32:00,2", "not a time of day"),
        (",2", "under 'time' cannot be read"),
        ('2024-03-04 23:32:00,"2', "quotation mark"),
        ("2042-03-04 23:32:00,2", "the limit is 400"),
    ],
)
def test_a_bad_row_is_refused_with_its_line(read, row, cause):
    with pytest.raises(FormatError, match=cause) as caught:
        read(table(times(9)).replace("2024-03-04 23:32:00,2", row))
    assert caught.value.line == 4


def test_half_of_day_and_offset_may_have_columns_of_their_own(read):
    header = "date,time,half,offset,activity"
    recording = read(table(times(60), spelling="%m/%d/%Y,%I:%M,%p,-05:00", header=header))
    assert (recording.start, len(recording), recording.utc_offset_seconds) == (START, 60, -18_000)


@pytest.mark.parametrize(
    ("header", "spelling", "offset"),
    [
        ("time (UTC+05:30)", "%Y-%m-%d %H:%M", 19_800),
        ("date (UTC),time", "%Y-%m-%d,%H:%M", 0),
        ("time_utc,offset", "%Y-%m-%d %H:%M,-05:00", 0),
    ],
)
def test_a_heading_may_state_the_zone(read, header, spelling, offset):
    recording = read(table(times(3), spelling=spelling, header=f"{header},activity"))
    assert (recording.start, recording.utc_offset_seconds) == (START, offset)


def test_a_declared_separator_that_the_rows_lack_is_ignored(read):
    assert len(read("sep=;\n" + table(times(3)))) == 3


def test_a_column_of_wear_is_kept(read):
    recording = read(table(times(3), ["1,1", "0,0", "2,"], header="time,activity,worn"))
    assert recording.off_wrist.tolist() == [False, True, False]


def test_a_table_is_of_one_subject(read):
    header = "time,activity,subject"
    assert read(table(times(40), ["1,P7"] * 40, header=header)).subject == "P7"
    with pytest.raises(FormatError, match="2 subjects"):
        read(table(times(40), ["1,P7"] * 20 + ["1,P8"] * 20, header=header))


def test_units_row_comments_and_totals_are_not_epochs(read):
    text = table(times(4), header="time,activity\nlocal,counts\n# worn left") + "Total,6\n"
    recording = read(text)
    assert recording.activity.tolist() == [0, 1, 2, 3] and warned(recording, "not epochs")


def test_spaces_may_separate_and_the_header_may_be_missing(read):
    assert read(table(times(4)).replace(",", "   ")).activity.tolist() == [0, 1, 2, 3]
    nameless = read(table(times(4), header=""))
    assert len(nameless) == 4 and warned(nameless, "no name")


def test_a_bad_side_column_is_left_out_with_a_warning(read):
    recording = read(table(times(2), ["1,dim,TRUE", "2,3,FALSE"], header="time,act,lux,marker"))
    assert recording.light_lux is None and warned(recording, "'lux' was left out")
    assert recording.marker.tolist() == [True, False]


def test_the_longest_sheet_of_a_workbook_is_read(read):
    rows = [["time", "activity"]] + [[time, 3] for time in times(60)]
    assert len(read(as_xlsx([["About this study"]], rows))) == 60
    assert warned(read(as_xlsx(rows[:30], rows)), "several sheets")
