"""Epoch numbers to instants and back, and the patient's days."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import cached_property
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np

from scoring.errors import ParameterError
from scoring.numerics.arrays import IntArray
from scoring.recording import Recording

NOON = 12


def zone_named(name: str) -> tzinfo:
    """An IANA zone, or a fixed offset written as "UTC+01:00"."""
    try:
        if name.startswith(("UTC+", "UTC-")):
            return timezone(datetime.strptime(name[3:], "%z").utcoffset() or timedelta())
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError) as error:
        raise ParameterError(
            f"{name!r} is not a time zone. Use a name such as Europe/Lisbon."
        ) from error


def in_zone(instant: datetime, zone: tzinfo) -> datetime:
    """The local time, carrying a fixed offset instead of the zone.

    Python subtracts two times of one zone as wall clocks, which is wrong across a clock change.
    """
    return instant.astimezone(_fixed(instant.astimezone(zone)))


def _fixed(local: datetime) -> timezone:
    """In whole minutes, as ISO 8601 needs. Shifted dates can fall in years of local mean time."""
    minute = timedelta(minutes=1)
    return timezone(round((local.utcoffset() or timedelta()) / minute) * minute)


@dataclass(frozen=True)
class Timeline:
    """A grid of epochs in real time, and the zone in which the patient reads it."""

    start: datetime  # in UTC
    epoch_seconds: int
    length: int
    zone_name: str

    @classmethod
    def of(cls, recording: Recording, zone_name: str | None = None) -> "Timeline":
        """A recording's timeline, in `zone_name` or else the file's own offset, or else UTC.

        Devices ignore clock changes, so the offset in force at the start holds to the end.
        """
        stated = recording.utc_offset_seconds
        device_zone = None if stated is None else timezone(timedelta(seconds=stated))
        zone_name = zone_name or str(device_zone or UTC)
        zone = zone_named(zone_name)
        clock = device_zone or _fixed(recording.start.replace(tzinfo=zone))
        start = recording.start.replace(tzinfo=clock).astimezone(UTC)
        return cls(start, recording.epoch_seconds, len(recording), zone_name)

    @cached_property
    def zone(self) -> tzinfo:
        return zone_named(self.zone_name)

    @property
    def end(self) -> datetime:
        return self.start + timedelta(seconds=self.length * self.epoch_seconds)

    def time(self, index: float) -> datetime:
        """When an epoch begins, on the patient's clock."""
        return in_zone(self.start + timedelta(seconds=index * self.epoch_seconds), self.zone)

    def index(self, instant: datetime) -> int:
        """The epoch boundary nearest to an instant. It may lie outside the recording."""
        return int(((instant - self.start).total_seconds() / self.epoch_seconds + 0.5) // 1)

    def minutes(self, epochs: float) -> float:
        return round(float(epochs) * self.epoch_seconds / 60, 4)

    def epochs(self, minutes: float) -> int:
        return round(minutes * 60 / self.epoch_seconds)

    def day_of(self, index: int, start_hour: int = NOON) -> date:
        """The date on which the day that holds this epoch began."""
        return (self.time(index) - timedelta(hours=start_hour)).date()

    def days(self, start_hour: int = NOON) -> list[tuple[date, int, int]]:
        """Each day as (date, first epoch, epoch after its last). The ends overhang the data."""
        first, last = self.day_of(0, start_hour), self.day_of(self.length - 1, start_hour)
        dates = [first + timedelta(days=n) for n in range((last - first).days + 2)]
        edges = [self.index(datetime.combine(day, time(start_hour), self.zone)) for day in dates]
        return list(zip(dates, edges, edges[1:], strict=False))

    def offsets(self) -> list[tuple[int, int]]:
        """(first epoch, UTC offset in seconds) at the start and at each clock change."""

        def offset(index: int) -> int:
            return int((self.time(index).utcoffset() or timedelta()).total_seconds())

        found = [(0, offset(0))]
        day = max(self.epochs(24 * 60), 1)
        for first in range(0, self.length, day):
            last = min(first + day, self.length - 1)
            if offset(last) != found[-1][1]:
                change = next(i for i in range(first, last + 1) if offset(i) != found[-1][1])
                found.append((change, offset(change)))
        return found

    def wall_seconds(self) -> IntArray:
        """Each epoch's start as the patient's clock read it, in seconds from 1970-01-01 00:00."""
        elapsed = int(self.start.timestamp()) + np.arange(self.length) * self.epoch_seconds
        firsts, offsets = zip(*self.offsets(), strict=True)
        return elapsed + np.repeat(offsets, np.diff([*firsts, self.length]))
