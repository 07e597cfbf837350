"""Judging a new scoring's periods by the sleep that they hold, and by the protocol's naps."""

from collections.abc import Collection

from scoring.boundaries.doubts import Doubt, add_doubts
from scoring.boundaries.periods import Period
from scoring.study.nights import Night, Study
from scoring.study.validity import LEAST_NAP_SLEEP_MINUTES, duration_text

_LEAST_NIGHT_SLEEP_MINUTES = 120
_LEAST_EFFICIENCY_PERCENT = 50


def judge_by_content(study: Study, confirmed: Collection[Period] = ()) -> list[Period]:
    """The scoring's periods without quiet rest and unwanted naps, and with doubt on thin nights.

    `confirmed` are the naps that a press or the diary speaks of, though neither set their ends.
    """
    rests = {rest.period: rest for rest in study.rests}
    kept = []
    for period in study.scoring.periods:
        rest = rests.get(period)  # None if none of it was worn
        if period.main:
            kept.append(add_doubts(period, _little_sleep(rest) if rest else []))
        elif _is_wanted(period, study.rules.naps, confirmed) and not (
            rest and _is_quiet_rest(rest)
        ):
            kept.append(period)
    return kept


def _is_wanted(nap: Period, policy: str, confirmed: Collection[Period]) -> bool:
    is_confirmed = nap in confirmed or not all(nap.inferred)
    return policy == "all" or (policy == "confirmed" and is_confirmed)


def _is_quiet_rest(nap: Night) -> bool:
    """A nap that somebody stated stays in view even then, left out with its reason."""
    asleep = nap.total_sleep_minutes
    return all(nap.period.inferred) and asleep is not None and asleep < LEAST_NAP_SLEEP_MINUTES


def _little_sleep(night: Night) -> list[Doubt]:
    asleep, efficiency = night.total_sleep_minutes, night.efficiency_percent
    if asleep is None or efficiency is None:
        return []
    short = asleep < _LEAST_NIGHT_SLEEP_MINUTES and any(night.period.inferred)
    if short or efficiency < _LEAST_EFFICIENCY_PERCENT:
        in_bed = duration_text(night.time_in_bed_minutes)
        return [Doubt(f"only {duration_text(asleep)} of sleep in {in_bed}", True)]
    return []
