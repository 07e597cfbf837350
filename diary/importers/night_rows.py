"""A row a night, as on a paper diary."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone, tzinfo
from itertools import pairwise

from diary.event_types import MORNING, EventType
from diary.importers import cells
from diary.importers.base import ReadRow, Unusable
from diary.nights import HOUR, PHASES
from scoring.formats.text.cells import is_missing, quote_cell
from scoring.metrics.diary import LONGEST_BELIEVED_HOURS
from scoring.timeline import in_zone

DAY = 24 * HOUR
TIMES = ("bed", "trying", "onset", "woke", "up")
_NAMES = {
    "bed": "going to bed",
    "trying": "trying to sleep",
    "onset": "falling asleep",
    "woke": "waking",
    "up": "getting up",
}
_OTHER_EVENT = re.compile(r"(?i)(.+?)\s+(\d[\d:.h]*(?:\s*[ap]\.?m?\.?)?)(?:\s+(\d))?")


@dataclass(frozen=True)
class NightReader:
    """Reads rows that each hold one night. `order` is that of day and month."""

    zone: tzinfo
    types: list[EventType]
    order: str
    date_means: str  # the row's date is that of "bed" or of "up"

    def read(self, row: ReadRow, values: dict[str, str]) -> None:
        """Add the night's times, morning form and other events to `row`, or raise Unusable."""
        times = self._times(row, values)
        answers = cells.parse_answers(values)
        onset, start = times.pop("onset", None), times.get("trying") or times.get("bed")
        if onset and start:
            answers.setdefault("latency_minutes", (onset - start) / timedelta(minutes=1))
        end = times.get("up") or times.get("woke")
        if not times and (answers or not values.get("others")):
            raise Unusable("It has no bedtime and no rising.")
        if times and not (start and end):
            row.notes.append(f"It has no {'rising' if start else 'bedtime'}.")
        awake = answers.get("latency_minutes", 0) + answers.get("waso_minutes", 0)
        if start and end and timedelta(minutes=min(awake, 1e6)) > end - start:
            raise Unusable("It has more minutes awake than in bed.")
        for name, time in times.items():
            row.add(name, time)
        comment = values.get("comment", "")
        if times and (answers or comment):
            row.add(MORNING, end or max(times.values()) + 8 * HOUR, comment=comment, **answers)
        for text in filter(str.strip, re.split("[,;]", values.get("others", ""))):
            self._other_event(row, text.strip(), self._date(values))

    def _times(self, row: ReadRow, values: dict[str, str]) -> dict[str, datetime]:
        written = self._times_as_written(values)
        zone = self._clock_zone(row, values, written)
        times: dict[str, datetime] = {}
        for name, time in written.items():
            instant = cells.place_in_zone(time, zone, row, max(times.values(), default=None))
            times[name] = instant if time.tzinfo else in_zone(instant, self.zone)
        for (before, a), (after, b) in pairwise((n, t) for n, t in times.items() if n in PHASES):
            if b < a:
                raise Unusable(
                    f"{_NAMES[after].capitalize()} ({b:%d %b %H:%M}) comes before "
                    f"{_NAMES[before]} ({a:%d %b %H:%M})."
                )
        hours = (max(times.values()) - min(times.values())) / HOUR if times else 0
        if hours > LONGEST_BELIEVED_HOURS:
            raise Unusable(
                f"These times make {hours:.0f} hours in bed. Check their order, AM and PM."
            )
        return times

    def _times_as_written(self, values: dict[str, str]) -> dict[str, datetime]:
        """Times of day with no date are laid out from the row's date, each next to the last."""
        texts = {name: values[name] for name in TIMES if not is_missing(values.get(name, ""))}
        if all(map(cells.holds_date, texts.values())):
            return {
                name: cells.parse_date_and_time(text, self.order) for name, text in texts.items()
            }
        clocks = {name: cells.parse_time_of_day(text) for name, text in texts.items()}
        names = list(clocks)
        since_first = {names[0]: timedelta()}
        for before, after in pairwise(names):
            since_first[after] = since_first[before] + (clocks[after] - clocks[before]) % DAY
        first = self._date(values) + clocks[names[0]]
        if self.date_means == "up" and names[-1] in PHASES[2:]:
            first = self._date(values) + clocks[names[-1]] - since_first[names[-1]]
        elif self.date_means == "up":
            first -= DAY * (first.hour >= 15)
        else:  # 00:30 on the night of the 14th is on the 15th
            first += DAY * (first.hour < 6 or names[0] in PHASES[2:])
        return {name: first + since for name, since in since_first.items()}

    def _date(self, values: dict[str, str]) -> datetime:
        text = values.get("morning") or values.get("evening") or values.get("date", "")
        if is_missing(text):
            raise Unusable("It has a time of day but no date.")
        day = cells.parse_date_and_time(text, self.order)
        return datetime(day.year, day.month, day.day)

    def _clock_zone(
        self, row: ReadRow, values: dict[str, str], written: dict[str, datetime]
    ) -> tzinfo:
        """A shifted row is on the clock of a device that missed the last clock change."""
        shift = cells.parse_number(values.get("shift", ""), "Clock shift")
        if not shift or not written:
            return self.zone
        if abs(shift) > 120:
            raise Unusable(f"A clock shift of {shift:g} minutes is no clock change.")
        moved = timedelta(minutes=shift)
        end = cells.place_in_zone(list(written.values())[-1] - moved, self.zone, ReadRow(row.line))
        device = (end.utcoffset() or timedelta()) + moved
        if any(in_zone(end - n * DAY, self.zone).utcoffset() == device for n in range(1, 200)):
            row.notes.append(f"Read on the device's clock, {shift:+g} minutes from local time.")
            return timezone(device)
        row.notes.append(
            f"Its times were shifted for a clock change that {self.zone} did not have. "
            "They are taken as written: check the patient's time zone."
        )
        return self.zone

    def _other_event(self, row: ReadRow, text: str, day: datetime) -> None:
        parts = _OTHER_EVENT.fullmatch(text)
        if parts is None:
            raise Unusable(f"Write {quote_cell(text)} as a type and a time, like: nap 14:30.")
        time = cells.place_in_zone(day + cells.parse_time_of_day(parts[2]), self.zone, row)
        row.add(cells.find_type_key(parts[1], self.types), time, intensity=parts[3])
