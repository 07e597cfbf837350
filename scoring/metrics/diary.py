"""Sleep as the patient reports it, and how far it lies from actigraphy."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from scoring.boundaries.diary import DiaryNight
from scoring.metrics.catalogue import NIGHTLY, QUALITY
from scoring.metrics.spread import Spread, clock_spread, spread
from scoring.timeline import NOON, in_zone

if TYPE_CHECKING:
    from scoring.study import Night, Study

LONGEST_BELIEVED_HOURS = 18  # six hours in bed, with AM and PM swapped at one end

# Each is an attribute of both a ReportedNight and a Night. The values are labels.
MEASURES = {name: measure.label for name, measure in NIGHTLY.items() if measure.in_diary}
CLOCK_MEASURES = {name: label for name, label in MEASURES.items() if NIGHTLY[name].is_clock}
STATISTICS = {name: NIGHTLY[name] for name in (*MEASURES, "midpoint")} | {"quality": QUALITY}


@dataclass(frozen=True)
class ReportedNight:
    """A night's figures as the patient reports them. None where the diary does not say."""

    date: dt.date  # of the noon-to-noon day in which it starts
    rest_start: dt.datetime | None
    sleep_onset: dt.datetime | None
    final_waking: dt.datetime | None
    rest_end: dt.datetime | None
    midpoint: dt.datetime | None
    time_in_bed_minutes: float | None
    total_sleep_minutes: float | None
    onset_latency_minutes: float | None
    waso_minutes: float | None
    awakenings: int | None
    efficiency_percent: float | None
    quality: int | None
    day_type: str | None
    approximate: bool  # one of the four times is missing, and its neighbour stands in
    problem: str  # why it stays out of the averages


@dataclass(frozen=True)
class NightPair:
    """A night of the diary and the rest period that it overlaps. Either may be absent."""

    diary: ReportedNight | None
    actigraphy: "Night | None"
    problem: str  # why it stays out of the mean differences
    differences: dict[str, float | None]  # diary minus actigraphy, for each of MEASURES

    @property
    def date(self) -> dt.date:
        return next(side.date for side in (self.actigraphy, self.diary) if side)

    @property
    def circular(self) -> bool:
        """The rest period was set from this diary, so agreement on its ends proves nothing."""
        period = self.actigraphy.period if self.actigraphy else None
        return period is not None and "diary" in (period.start_source, period.end_source)


def diary_nights(nights: Sequence[DiaryNight], zone: dt.tzinfo) -> list[ReportedNight]:
    """The figures of each night that has a time, on the clock of `zone`."""
    return [_figures(night, zone) for night in nights if _stated_times(night)]


def statistics(nights: Sequence[ReportedNight]) -> dict[str, Spread]:
    """Each of STATISTICS, over the nights that have no problem."""
    spreads = {}
    for name, measure in STATISTICS.items():
        values = [getattr(night, name) for night in nights if not night.problem]
        known = [value for value in values if value is not None]
        spreads[name] = clock_spread(known) if measure.is_clock else spread(known)
    return spreads


def compare(nights: Sequence[DiaryNight], study: "Study") -> list[NightPair]:
    """Pair each diary night with the rest period that it overlaps most.

    Dates would not do, because sleep may fall at any hour, or twice a day.
    """
    timeline = study.timeline
    kept = [timeline.time(edge) for edge in study.kept]
    told = [
        night for night in diary_nights(nights, timeline.zone) if _overlap_minutes(night, *kept) > 0
    ]
    rests = study.rests
    overlaps = [
        (minutes, i, j)
        for i, night in enumerate(told)
        for j, rest in enumerate(rests)
        if (minutes := _overlap_minutes(night, rest.rest_start, rest.rest_end)) > 0
    ]
    partner: dict[int, int] = {}
    for _, i, j in sorted(overlaps, reverse=True):
        if i not in partner and j not in partner.values():
            partner[i] = j
    pairs = []
    for i, night in enumerate(told):
        split = any(k == i and j != partner.get(i) and minutes >= 60 for minutes, k, j in overlaps)
        pairs.append(_pair(night, rests[partner[i]] if i in partner else None, split))
    alone = (rest for j, rest in enumerate(rests) if j not in partner.values())
    pairs += [_pair(None, rest) for rest in alone if rest.period.main]
    return sorted(pairs, key=_start)


def mean_differences(pairs: Sequence[NightPair]) -> dict[str, Spread]:
    """Diary minus actigraphy, for each of MEASURES, over the pairs that have no problem."""
    sound = [pair.differences for pair in pairs if not pair.problem]
    return {
        name: spread([value for row in sound if (value := row[name]) is not None])
        for name in MEASURES
    }


def _stated_times(night: DiaryNight) -> list[dt.datetime]:
    return [time for time in (night.bed, night.trying, night.woke, night.up) if time]


def _minutes(start: dt.datetime | None, end: dt.datetime | None) -> float | None:
    return (end.timestamp() - start.timestamp()) / 60 if start and end else None


def _figures(night: DiaryNight, zone: dt.tzinfo) -> ReportedNight:
    def local(time: dt.datetime | None, later_minutes: float = 0) -> dt.datetime | None:
        later = dt.timedelta(minutes=later_minutes)
        return in_zone(time.astimezone(dt.UTC) + later, zone) if time else None

    start, end = local(night.bed or night.trying), local(night.up or night.woke)
    latency = night.latency_minutes
    onset = None if latency is None else local(night.trying or night.bed, latency)
    waking = local(night.woke or night.up)
    waso = 0.0 if night.waso_minutes is None and night.awakenings == 0 else night.waso_minutes
    in_bed, period = _minutes(start, end), _minutes(onset, waking)
    sleep = None if period is None or waso is None else period - waso
    problem = _problem(night, in_bed, period if sleep is None else sleep)
    if problem:
        sleep = period = None
    times = _stated_times(night)
    # With only its end known, a night is dated as if it had lasted eight hours.
    first = in_zone(times[0], zone) - dt.timedelta(hours=0 if start else 8)
    return ReportedNight(
        date=(first - dt.timedelta(hours=NOON)).date(),
        rest_start=start,
        sleep_onset=onset,
        final_waking=waking,
        rest_end=end,
        midpoint=None if period is None else local(onset, period / 2),
        time_in_bed_minutes=in_bed,
        total_sleep_minutes=sleep,
        onset_latency_minutes=latency,
        waso_minutes=waso,
        awakenings=night.awakenings,
        efficiency_percent=100 * sleep / in_bed if sleep is not None and in_bed else None,
        quality=night.quality,
        day_type=night.day_type,
        approximate=len(times) < 4,
        problem=problem,
    )


def _problem(night: DiaryNight, in_bed: float | None, asleep: float | None) -> str:
    instants = [time.timestamp() for time in _stated_times(night)]
    if in_bed is None:
        return "No rising in the diary" if night.bed or night.trying else "No bedtime in the diary"
    if instants != sorted(instants):
        return "The diary's times are out of order"
    if in_bed > LONGEST_BELIEVED_HOURS * 60:
        return f"Over {LONGEST_BELIEVED_HOURS} hours in bed"
    if asleep is not None and asleep < 0:
        return "More time awake than in bed"
    return ""


def _overlap_minutes(night: ReportedNight, start: dt.datetime, end: dt.datetime) -> float:
    """A night with one end missing is taken to cover the three hours next to the other."""
    first, last = (t.timestamp() if t else None for t in (night.rest_start, night.rest_end))
    first = first or (last or 0) - 3 * 3600
    last = last or first + 3 * 3600
    return (min(last, end.timestamp()) - max(first, start.timestamp())) / 60


def _start(pair: NightPair) -> float:
    sides = (side for side in (pair.actigraphy, pair.diary) if side)
    return next(t.timestamp() for side in sides for t in (side.rest_start, side.rest_end) if t)


def _pair(told: ReportedNight | None, rest: "Night | None", split: bool = False) -> NightPair:
    if told is None or rest is None:
        problem = "No rest period at this time" if told else "Not in the diary"
        return NightPair(told, rest, problem, dict.fromkeys(MEASURES))
    differences = {}
    for name in MEASURES:
        ours, theirs = getattr(told, name), getattr(rest, name)
        if name in CLOCK_MEASURES:
            differences[name] = _minutes(theirs, ours)
        else:
            differences[name] = None if ours is None or theirs is None else ours - theirs
    problems = [told.problem, *rest.problems, "Spans more than one rest period" * split]
    return NightPair(told, rest, next(filter(None, problems), ""), differences)
