"""Alarms on the real MeLiDos diaries: as they were kept, and with one mistake put in at a time."""

import csv
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta, timezone
from uuid import uuid4
from zoneinfo import ZoneInfo

from diary import alarms
from diary.alarms.base import Alarm, Rules
from diary.nights import HOUR, PHASES, Moment
from harness.realdata import real
from scoring.timeline import in_zone

BERLIN = ZoneInfo("Europe/Berlin")
SUMMER_TIME = timezone(timedelta(hours=2))  # the table's shifted rows stay on it
COLUMNS = dict(zip(PHASES, ("in_bed", "try_sleep", "final_wake", "out_of_bed"), strict=True))


def load_diaries() -> list[list[Moment]]:
    """Each subject's diary, if none of its nights is marked as impossible or missing."""
    found: dict[str, list[Moment]] = defaultdict(list)
    flawed = set()
    with real("labelled/melidos/diary.csv").open() as file:
        for row in csv.DictReader(file):
            if row["ordered"] != "1":
                flawed.add(row["subject"])
                continue
            zone = SUMMER_TIME if float(row["clock_shift_min"]) else BERLIN
            times = {
                type: in_zone(datetime.fromisoformat(row[column]).replace(tzinfo=zone), BERLIN)
                for type, column in COLUMNS.items()
            }
            typed = times["up"] + HOUR
            found[row["subject"]] += [
                Moment(uuid4(), type, time, typed, typed, transcribed=True)
                for type, time in times.items()
            ]
    return [moments for subject, moments in found.items() if subject not in flawed]


def find_alarms(moments: list[Moment]) -> list[Alarm]:
    return alarms.find_alarms(moments, Rules(), BERLIN, moments[-1].entered_at + 24 * HOUR)


def split_around_each(kept: list[list[Moment]], size: int) -> Iterator[tuple[list[Moment], ...]]:
    """Yield (before, group, after) for each group of `size` consecutive moments of each diary."""
    for moments in kept:
        for n in range(0, len(moments), size):
            yield moments[:n], moments[n : n + size], moments[n + size :]


def main() -> None:
    kept = load_diaries()
    nights = sum(map(len, kept)) // len(PHASES)
    raised = Counter(alarm.kind for moments in kept for alarm in find_alarms(moments))
    print(f"{len(kept)} diaries, {nights} nights as kept: {raised.total()} alarms {dict(raised)}")
    for size, what in ((1, "One time"), (2, "Both times of a bedtime or rising")):
        slips = Counter[str]()
        for before, right, after in split_around_each(kept, size):
            for hours in (12, -12):
                wrong = [replace(moment, time=moment.time + hours * HOUR) for moment in right]
                found = find_alarms(before + wrong + after)
                moves = {step.id: step.time for alarm in found for step in alarm.fix}
                slips["made"] += 1
                slips["noticed"] += bool(found)
                slips["fixed exactly"] += moves == {moment.id: moment.time for moment in right}
        print(f"{what} moved by 12 hours: {dict(slips)}")
    noticed = [bool(find_alarms(before + after)) for before, _, after in split_around_each(kept, 2)]
    print(f"A bedtime or rising left out: {sum(noticed)} of {len(noticed)} noticed")


if __name__ == "__main__":
    main()
