"""Recording -> wear mask -> rest periods -> sleep and wake per epoch."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from scoring import __version__, wear
from scoring.boundaries import confidence
from scoring.boundaries.periods import Period, demote_dozes, periods_from
from scoring.boundaries.placing import Placing
from scoring.engines.base import RestEngine, RestResult, SleepEngine, SleepResult
from scoring.engines.model import Model
from scoring.engines.needs import (
    epoch_seconds_for,
    has_activity,
    is_body_or_bed_sensor,
    model_argument,
    shipped_model_of,
)
from scoring.engines.registry import PUBLISHED, REST_ENGINES
from scoring.engines.units import in_units
from scoring.errors import ParameterError, TooLittleData
from scoring.numerics.arrays import BoolArray, FloatArray
from scoring.numerics.regridding import regrid
from scoring.placement import Placement
from scoring.protocols.rules import Rules, resolve_rules
from scoring.recording import Recording
from scoring.settings import Settings
from scoring.study import Study
from scoring.study.content import judge_by_content
from scoring.study.result import Provenance, Scoring
from scoring.study.validity import duration_text
from scoring.timeline import Timeline, in_zone

Progress = Callable[[str, float], None]


def score(
    recording: Recording,
    settings: Settings | None = None,
    model: Model | None = None,
    progress: Progress | None = None,
) -> Scoring:
    """Run the chosen engines, and those that always run for their evidence.

    `progress` is called with a stage and a fraction. Raises a ScoringError that names the cause
    if the recording cannot be scored.
    """
    asked = settings or Settings()
    settings = asked.fill_from_protocol(recording, model)
    report = progress or (lambda stage, fraction: None)
    sleep_engine = settings.sleep_engine_for(recording, model)
    if sleep_engine.placement and recording.placement_kind is Placement.UNSTATED:
        # A bare x, y, z is read as a wrist's, where an hour of stillness would mean removal.
        recording = replace(recording, placement=sleep_engine.placement, off_wrist=None)
    rest_engine = settings.rest_engine_for(recording, model)
    if model and model.engine not in (rest_engine.name, sleep_engine.name):
        raise ParameterError(f"The model is for {model.engine}, which is not a chosen engine.")
    run = _Run(recording, settings, model, sleep_engine, rest_engine)
    report("Finding time not worn", 0.0)
    run.find_wear()
    for number, name in enumerate(dict.fromkeys((*PUBLISHED, rest_engine.name))):
        report(f"Finding rest: {name}", 0.1 + 0.8 * number / (len(PUBLISHED) + 1))
        run.find_rest(REST_ENGINES[name])
    report(f"Scoring sleep: {sleep_engine.name}", 0.9)
    return run.finish(run.find_sleep(), asked.departs_from_protocol(recording, model))


class _Run:
    """One scoring in the making."""

    def __init__(
        self,
        recording: Recording,
        settings: Settings,
        model: Model | None,
        sleep_engine: SleepEngine,
        rest_engine: RestEngine,
    ) -> None:
        self.settings, self.model = settings, model
        self.sleep_engine, self.rest_engine = sleep_engine, rest_engine
        self.recording = _on_sleep_grid(recording, sleep_engine, bool(settings.sleep_engine))
        self.minutes = recording.resampled(60)
        self.timeline = Timeline.of(self.recording, settings.timezone)
        self.worn = np.isfinite(self.recording.activity)
        self.evidence: dict[str, RestResult] = {}  # on each engine's own grid
        self.parameters: dict[str, dict[str, Any]] = {}
        self.notes = _file_notes(recording, settings)
        self.notes += _context_notes(recording, self.timeline, model)
        self.rules = Rules.from_values(settings.rules)
        self.approximate = False

    def find_wear(self) -> None:
        if not self.rest_engine.one_night and self.worn.any():
            self.worn = wear.worn(self.recording)

    def find_rest(self, engine: RestEngine) -> None:
        chosen = engine is self.rest_engine
        recording = self._grid_of(engine)
        worn = regrid(
            self.worn, self.timeline.epoch_seconds, recording.epoch_seconds, len(recording)
        )
        worn &= np.isfinite(recording.activity)
        self.parameters[engine.name] = self.settings.parameters_of(engine)
        arguments: dict[str, Any] = model_argument(engine, self.model)
        try:
            if engine.epoch_seconds and not worn.any():
                raise TooLittleData("No part of the recording shows the device being worn.")
            recording = self._in_units(recording, engine.units, worn)
            result = engine.run(recording, worn, **arguments, **self.parameters[engine.name])
        except TooLittleData as refusal:
            if chosen:
                self.notes.append(f"No rest periods were found. {refusal}")
            return
        self.evidence[engine.name] = result
        if chosen:
            self.notes += result.notes

    def find_sleep(self) -> SleepResult:
        engine = self.sleep_engine
        if self.recording.epoch_seconds not in engine.epoch_seconds:
            nothing = np.zeros(len(self.recording), dtype=bool)
            note = f"No sleep engine can score epochs of {self.recording.epoch_seconds} s."
            return SleepResult(nothing, nothing, nothing, notes=(note,))
        self.parameters[engine.name] = self.settings.parameters_of(engine)
        recording = self._in_units(self.recording, engine.units, self.worn)
        model = model_argument(engine, self.model)
        return engine.run(recording, **model, **self.parameters[engine.name])

    def _grid_of(self, engine: RestEngine) -> Recording:
        return self.minutes if engine.epoch_seconds else self.recording

    def _in_units(self, recording: Recording, units: str | None, worn: BoolArray) -> Recording:
        recording, guess = in_units(recording, units, worn)
        if guess:
            self.approximate = True
            self.notes.append(f"{guess} The results are approximate.")
        return recording

    def finish(self, sleep: SleepResult, protocol_changed: bool) -> Scoring:
        if not has_activity(self.recording):
            self.worn = sleep.scored
        masks, traces = self._regrid_evidence()
        periods = self._engine_periods(masks)
        placing = None
        if self.rest_engine.infers and self.rest_engine.name in masks:
            context = self.recording, self.worn, self.timeline, self.settings.diary
            placing = Placing(periods, self.rest_engine, self.rules.inputs, *context)
            periods = placing.explain(self._assess(placing.place(), masks, traces))
        if self.rest_engine.from_file:
            periods = [self._count_as_the_maker_did(period) for period in periods]
        scoring = Scoring(
            recording=replace(self.recording, signals=()),
            timeline=self.timeline,
            provenance=self._provenance(protocol_changed),
            worn=self.worn,
            asleep=sleep.asleep,
            scored=sleep.scored,
            mobile=sleep.mobile,
            periods=tuple(periods),
            rest_masks=masks,
            traces=traces | sleep.traces,
            day_types={
                in_zone(rising, self.timeline.zone).date().isoformat(): night.day_type
                for night in self.settings.diary_nights
                if night.day_type and (rising := night.up or night.woke)
            },
            notes=tuple(dict.fromkeys([*self.notes, *sleep.notes])),
        )
        confirmed = placing.confirmed_naps(periods) if placing else []
        periods = judge_by_content(Study(scoring), confirmed)
        unused = placing.notes(periods) if placing else []
        return replace(scoring, periods=tuple(periods), notes=(*scoring.notes, *unused))

    def _regrid_evidence(self) -> tuple[dict[str, BoolArray], dict[str, FloatArray]]:
        """Each rest engine's mask, and all their traces, on the scoring's own epochs."""
        masks: dict[str, BoolArray] = {}
        traces: dict[str, FloatArray] = {}
        for name, result in self.evidence.items():
            seconds = self._grid_of(REST_ENGINES[name]).epoch_seconds
            grids = seconds, self.timeline.epoch_seconds, self.timeline.length
            masks[name] = regrid(result.rest, *grids)
            traces |= {trace: regrid(values, *grids) for trace, values in result.traces.items()}
        for engine in REST_ENGINES.values():
            for trace in engine.standing_traces:
                traces.setdefault(trace, np.full(len(self.recording), np.nan))
        return masks, traces

    def _provenance(self, protocol_changed: bool) -> Provenance:
        ran, asked_rule = self.sleep_engine.name in self.parameters, self.rules.onset_rule
        own_rule = self.sleep_engine.onset_rule if ran else "first_sleep"
        return Provenance(
            rest_engine=self.rest_engine.name,
            sleep_engine=self.sleep_engine.name if ran else "none",
            parameters=self.parameters,
            onset_rule=own_rule if asked_rule == "engine" else asked_rule,
            version=__version__,
            model=self.model.fingerprint if self.model else "",
            approximate=self.approximate,
            protocol=self.settings.protocol.name,
            rules=resolve_rules(self.settings.rules),
            protocol_changed=protocol_changed,
            shipped_sleep_model=shipped_model_of(self.sleep_engine, self.model) if ran else "",
        )

    def _engine_periods(self, masks: dict[str, BoolArray]) -> list[Period]:
        engine = self.rest_engine
        if engine.one_night:
            return [Period(0, len(self.recording), True, engine.name, engine.name)]
        if engine.name not in masks:
            return []
        periods = periods_from(
            masks[engine.name], self.worn, self.timeline, engine.name, engine.stated_periods
        )
        return demote_dozes(periods, self.worn, self.timeline) if engine.infers else periods

    def _assess(
        self, periods: list[Period], masks: dict[str, BoolArray], traces: dict[str, FloatArray]
    ) -> list[Period]:
        """By the movement alone: `Placing` says more exactly where the diary disagrees."""
        return confidence.assess_confidence(
            periods, self.recording, self.timeline.start, self.worn, masks, traces, diary=()
        )

    def _count_as_the_maker_did(self, period: Period) -> Period:
        """Count an inferred removal as worn, with a warning, so that the maker's figures hold."""
        part, off_wrist = slice(period.start, period.end), self.recording.off_wrist
        inferred = np.isfinite(self.recording.activity[part]) & ~self.worn[part]
        if off_wrist is not None:
            inferred &= ~off_wrist[part]
        if not inferred.any():
            return period
        self.worn[part] |= inferred
        length = duration_text(self.timeline.minutes(inferred.sum()))
        self.notes.append(
            f"{length} of the rest from {self.timeline.time(period.start):%Y-%m-%d %H:%M} looks "
            "not worn. It is counted, as the maker's software counted it: exclude it if you agree."
        )
        return replace(period, doubts=(f"watch may be off for {length}",))


def _on_sleep_grid(recording: Recording, engine: SleepEngine, chosen: bool) -> Recording:
    if "activity" in engine.channels and not has_activity(recording):
        raise TooLittleData(
            "The file has no activity channel. Its other signals can be scored only with a "
            "trained model."
            if recording.signals
            else "The file holds no activity values."
        )
    if "signals" in engine.channels and not recording.signals:
        raise ParameterError(f"{engine.name} needs raw signals, and this file holds epochs.")
    epoch_seconds = epoch_seconds_for(engine, recording)
    if epoch_seconds is None and chosen:
        lengths = " or ".join(str(seconds) for seconds in engine.epoch_seconds)
        raise ParameterError(
            f"{engine.name} needs epochs of {lengths} s, which cannot be made from this "
            f"file's {recording.epoch_seconds} s."
        )
    recording = recording.resampled(epoch_seconds or recording.epoch_seconds)
    if len(recording) * recording.epoch_seconds < 60:
        raise TooLittleData("The recording is too short to score: it lasts under a minute.")
    return recording


def _file_notes(recording: Recording, settings: Settings) -> list[str]:
    """The reader's warnings, less those about the maker's settings where these are applied."""
    if not settings.protocol.use_file_settings:
        return list(recording.warnings)
    stored = recording.vendor_settings
    notes = [warning for warning in recording.warnings if warning not in stored.warnings]
    if recording.vendor_rest is None:
        notes.append("The file holds no rest intervals of the maker's, so Sleepweb found its own.")
    return [*notes, *stored.notes]


def _context_notes(recording: Recording, timeline: Timeline, model: Model | None) -> list[str]:
    notes = []
    stated, local = recording.utc_offset_seconds, timeline.offsets()[0][1]
    if stated and stated != local:
        notes.append(
            f"The device's clock was set to UTC{stated / 3600:+g}. Times are shown in "
            f"{timeline.zone_name}, {abs(stated - local) / 3600:g} h "
            f"{'earlier' if local < stated else 'later'} than on the device. If the patient was "
            "in another time zone, score again with that one."
        )
    if is_body_or_bed_sensor(recording) and model is None:
        notes.append(
            "This scoring rests on movement alone, by an engine made for the wrist. It will miss "
            "quiet wakefulness; a model trained for this sensor can do better."
        )
    return notes
