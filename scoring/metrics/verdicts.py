"""Every opinion on a study that can be set against another: engines, the file, the clinician.

Rest engines and sleep engines answer different questions, so each level has its own verdicts.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from scoring.boundaries.periods import Period, periods_from
from scoring.engines.base import SleepEngine
from scoring.engines.needs import epoch_seconds_for, has_activity, model_argument
from scoring.engines.registry import REST_ENGINES, SLEEP_ENGINES
from scoring.engines.stated import VENDOR
from scoring.engines.units import in_units
from scoring.errors import ScoringError, TooLittleData
from scoring.numerics.arrays import BoolArray, mask_of
from scoring.numerics.regridding import regrid
from scoring.study import Study
from scoring.study.figures import Epochs, sleep_span
from scoring.study.result import Scoring

CORRECTED = "corrected"
_CORRECTED_LABEL = "corrected scoring"
_FILE_LABEL = "file's own scoring"
_MOVED = "It placed the recording at another time, so its epochs do not line up."


@dataclass(frozen=True, eq=False)
class Verdict:
    """What one engine, scoring or person says of each epoch, on the study's own timeline."""

    label: str
    positive: BoolArray  # at rest, or asleep
    judged: BoolArray  # where it has an opinion and the data is valid
    spans: list[tuple[int, int]]  # each rest period, or each onset to its final waking
    nights: list[tuple[date, int, int]]  # those of the spans that are valid main sleeps
    note: str = ""


@dataclass(frozen=True)
class Refusal:
    """In place of a verdict: why an engine or a scoring cannot be compared."""

    label: str
    reason: str


Verdicts = dict[str, Verdict | Refusal]


def rest_verdicts(study: Study, earlier: Mapping[int, Scoring]) -> Verdicts:
    """Each opinion on rest, judged on the worn time of valid days.

    `earlier` holds other scorings of the recording, by their numbers.
    """
    scoring, timeline = study.scoring, study.timeline
    days = {day.date: (day.start, day.end) for day in study.days if day.valid}
    judged = mask_of(days.values(), timeline.length) & study.worn

    def of_study(label: str, own: Study) -> Verdict:
        nights = [
            (n.date, n.period.start, n.period.end) for n in own.nights if n.valid and n.date in days
        ]
        return Verdict(label, own.rest, judged, [(p.start, p.end) for p in own.periods], nights)

    def of_periods(label: str, periods: list[Period]) -> Verdict:
        return of_study(label, Study(replace(scoring, periods=tuple(periods), worn=study.worn)))

    def of_mask(label: str, mask: BoolArray, name: str) -> Verdict:
        stated = REST_ENGINES[name].stated_periods
        return of_periods(label, periods_from(mask, scoring.worn, timeline, name, stated))

    chosen = scoring.provenance.rest_engine
    found: Verdicts = {CORRECTED: of_study(_CORRECTED_LABEL, study)}
    for name in dict.fromkeys((chosen, *scoring.provenance.parameters)):
        if name == chosen and (name in scoring.rest_masks or scoring.periods):
            found[name] = of_periods(name, list(scoring.periods))
        elif name in scoring.rest_masks:
            found[name] = of_mask(name, scoring.rest_masks[name], name)
        elif name in REST_ENGINES:
            found[name] = Refusal(name, "The recording is too short, flat or little worn for it.")
    stored = study.recording.vendor_rest
    if stored is not None and stored.any() and VENDOR.name not in found:
        found[VENDOR.name] = of_mask(_FILE_LABEL, stored, VENDOR.name)
    for number, other in earlier.items():
        key, label = f"scoring-{number}", f"{other.provenance.rest_engine} (scoring {number})"
        if other.timeline.start != timeline.start:
            found[key] = Refusal(label, _MOVED)
        elif other.provenance.rest_engine not in other.rest_masks and not other.periods:
            found[key] = Refusal(label, "The engine refused the recording.")
        else:
            scale = other.timeline.epoch_seconds / timeline.epoch_seconds
            moved = [
                replace(p, start=round(p.start * scale), end=round(p.end * scale))
                for p in other.periods
            ]
            found[key] = of_periods(label, moved)
    return found


def sleep_verdicts(study: Study, earlier: Mapping[int, Scoring]) -> Verdicts:
    """Each opinion on sleep, judged inside the valid nights.

    Engines that need no model are run now, with their defaults.
    """
    scoring, provenance = study.scoring, study.scoring.provenance
    corrected = _sleep_verdict(study, _CORRECTED_LABEL, study.epochs, provenance.onset_rule)
    found: Verdicts = {
        CORRECTED: corrected,
        provenance.sleep_engine: _of_scoring(study, provenance.sleep_engine, scoring),
    }
    for name, engine in SLEEP_ENGINES.items():
        if name not in found and engine.model != "required" and engine.compared_on(study.recording):
            try:
                found[name] = _of_engine(study, engine)
            except ScoringError as refusal:
                found[name] = Refusal(name, str(refusal))
    stored = study.recording.vendor_asleep
    if stored is not None and np.isfinite(stored).any():
        judged = _in_valid_nights(study) & np.isfinite(stored)
        note = "Only its epochs are compared, not its onset or final waking."
        found[VENDOR.name] = Verdict(_FILE_LABEL, stored == 1, judged, [], [], note)
    for number, other in earlier.items():
        label = f"{other.provenance.sleep_engine} (scoring {number})"
        lined_up = other.timeline.start == study.timeline.start
        verdict = _of_scoring(study, label, other) if lined_up else Refusal(label, _MOVED)
        found[f"scoring-{number}"] = verdict
    return found


def _of_scoring(study: Study, label: str, scoring: Scoring) -> Verdict:
    masks = scoring.scored, scoring.asleep, scoring.mobile
    epochs = _on_timeline(study, scoring.timeline.epoch_seconds, *masks)
    return _sleep_verdict(study, label, epochs, scoring.provenance.onset_rule)


def _of_engine(study: Study, engine: SleepEngine) -> Verdict:
    if not has_activity(study.recording):
        raise TooLittleData("The recording has no activity channel.")
    seconds = epoch_seconds_for(engine, study.recording)
    if seconds is None:
        raise TooLittleData(f"It cannot score epochs of {study.timeline.epoch_seconds} s.")
    recording = study.recording.resampled(seconds)
    worn = regrid(study.scoring.worn, study.timeline.epoch_seconds, seconds, len(recording))
    recording, guess = in_units(recording, engine.units, worn)
    result = engine.run(recording, **model_argument(engine, None), **engine.resolve())
    epochs = _on_timeline(study, seconds, result.scored, result.asleep, result.mobile)
    return replace(_sleep_verdict(study, engine.name, epochs, engine.onset_rule), note=guess)


def _on_timeline(study: Study, seconds: int, *masks: BoolArray) -> Epochs:
    """From the masks `scored`, `asleep` and `mobile` on epochs of another length."""
    grids = seconds, study.timeline.epoch_seconds, study.timeline.length
    scored, asleep, mobile = (regrid(mask, *grids, beyond=False) for mask in masks)
    known = scored & study.worn
    return Epochs(known, known & asleep, mobile, forced=np.zeros_like(known))


def _sleep_verdict(study: Study, label: str, epochs: Epochs, onset_rule: str) -> Verdict:
    nights = [
        (night.date, *span)
        for night in study.nights
        if night.valid
        and (
            span := sleep_span(
                night.period.start,
                night.period.end,
                epochs,
                study.timeline,
                onset_rule,
                study.rules,
            )
        )
    ]
    spans = [(start, end) for _, start, end in nights]
    return Verdict(label, epochs.asleep, _in_valid_nights(study) & epochs.known, spans, nights)


def _in_valid_nights(study: Study) -> BoolArray:
    spans = [(night.period.start, night.period.end) for night in study.nights if night.valid]
    return mask_of(spans, study.timeline.length) & study.worn
