"""Labelled recordings, cut into nights and dealt into folds."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from scoring import pipeline
from scoring.engines.base import RestEngine, SleepEngine
from scoring.engines.stated import WHOLE
from scoring.errors import ScoringError, TrainingError
from scoring.numerics.arrays import BoolArray, FloatArray, IntArray
from scoring.placement import Placement
from scoring.recording import Recording
from scoring.settings import Settings
from scoring.study import Study
from scoring.timeline import Timeline
from scoring.training.labels import Labels

Progress = Callable[[str, float], None]
_SHORTEST_NIGHT_MINUTES = 5


@dataclass(frozen=True)
class Example:
    """A labelled recording to train on, not yet read."""

    subject: str
    name: str  # for messages and the model card
    load: Callable[[], tuple[Recording, Labels]]  # called once: raw signals are too large to keep
    timezone: str = ""


@dataclass(frozen=True, eq=False)
class Source:
    """An example on the engine's grid. `truth` and `usual` are 1 asleep, 0 awake or NaN."""

    example: Example
    recording: Recording  # without its signals
    timeline: Timeline
    features: Any  # whatever the trainer extracted
    truth: FloatArray
    labelled_by: str
    usual: FloatArray  # what the recording is scored as with no model
    usual_engine: str


@dataclass(frozen=True, eq=False)
class Night:
    """Up to 24 hours of a source: the least that is held out for testing."""

    source: Source
    epochs: IntArray  # those with both a label and a signal

    @property
    def subject(self) -> str:
        return self.source.example.subject

    @property
    def asleep(self) -> BoolArray:
        return self.source.truth[self.epochs] == 1

    @property
    def date(self) -> str:
        return self.source.timeline.day_of(int(self.epochs[0])).isoformat()


@contextmanager
def name_example_in_errors(example: Example) -> Iterator[None]:
    """Turn any refusal inside into a TrainingError that says which recording caused it."""
    try:
        yield
    except ScoringError as error:
        raise TrainingError(f"{example.name}: {error}") from error


def read_sources(
    examples: Sequence[Example],
    engine: RestEngine | SleepEngine,
    extract: Callable[[Recording], Any],
    progress: Progress,
) -> list[Source]:
    """Read each example onto the engine's grid, keeping what `extract` makes of its signals."""
    seconds = 60 if isinstance(engine, RestEngine) else engine.epoch_seconds[0]
    sources = []
    for number, example in enumerate(examples):
        progress(f"Reading recording {number + 1} of {len(examples)}", number / len(examples))
        with name_example_in_errors(example):
            original, labels = example.load()
            recording = original.resampled(seconds)
            if len(recording) * seconds < _SHORTEST_NIGHT_MINUTES * 60:
                raise TrainingError(f"It lasts under {_SHORTEST_NIGHT_MINUTES} minutes.")
            own_clock = recording.utc_offset_seconds is not None
            zone = example.timezone or ("" if own_clock else labels.zone_name)
            timeline = Timeline.of(recording, zone)
            features = extract(recording)
            truth = labels.on(timeline)
        unplaced = original.placement_kind is Placement.UNSTATED
        if isinstance(engine, SleepEngine) and original.signals and unplaced:
            original = replace(original, placement=engine.placement, off_wrist=None)
        usual = _usual_scoring(original, timeline, isinstance(engine, RestEngine))
        bare = replace(recording, signals=())
        sources.append(Source(example, bare, timeline, features, truth, labels.source, *usual))
    return sources


def _usual_scoring(recording: Recording, timeline: Timeline, rest: bool) -> tuple[FloatArray, str]:
    try:
        settings = Settings(rest_engine="" if rest else WHOLE.name, timezone=timeline.zone_name)
        study = Study(pipeline.score(recording, settings))
        verdict = Labels.of_study(study, "rest" if rest else "epochs", "").on(timeline)
    except ScoringError:  # such as an ECG with no acceleration
        return np.full(timeline.length, np.nan), ""
    used = study.scoring.provenance
    return verdict, used.rest_engine if rest else used.sleep_engine


def nights_of(
    sources: Sequence[Source], rows_of: Callable[[Source], np.ndarray], fewest: int
) -> list[Night]:
    """Cut the sources into at least `fewest` nights, or raise TrainingError.

    `rows_of` gives a row per epoch, whose first value is NaN where there is no signal.
    """
    nights: list[Night] = []
    seen: dict[bytes, Source] = {}
    for source in sources:
        rows = rows_of(source)
        usable = np.flatnonzero(np.isfinite(source.truth) & np.isfinite(rows[:, 0]))
        parts = _by_day(usable, source)
        with name_example_in_errors(source.example):
            if not parts:
                raise TrainingError(
                    f"Under {_SHORTEST_NIGHT_MINUTES} minutes have both a label and a signal. "
                    "Supply labels for the time when the sensors were recording."
                )
            first = seen.setdefault(hashlib.sha256(rows[usable].tobytes()).digest(), source)
            if first is not source:
                raise TrainingError(
                    f"It holds the same signals as {first.example.name}, so the model would be "
                    "tested on what it was trained on. Give each recording once."
                )
        nights += [Night(source, epochs) for epochs in parts]
    require_both_states(nights, "The labels")
    if len(nights) < fewest:
        raise TrainingError(
            f"Too few recordings: training needs at least {fewest} labelled nights, so that the "
            f"model can be tested on one it has not seen. Supply {fewest - len(nights)} more."
        )
    return nights


def _by_day(epochs: IntArray, source: Source) -> list[IntArray]:
    """Cut every 24 hours, at the time of day farthest from this patient's sleep."""
    day = source.timeline.epochs(24 * 60)
    parts = [epochs]
    if len(epochs) and np.ptp(epochs) > day:
        sleep = epochs[source.truth[epochs] == 1]
        middle = np.angle(np.exp(2j * np.pi * sleep / day).sum()) / (2 * np.pi) * day
        days = (epochs - middle + day / 2) // day
        parts = np.split(epochs, np.flatnonzero(np.diff(days)) + 1)
    return [p for p in parts if source.timeline.minutes(len(p)) >= _SHORTEST_NIGHT_MINUTES]


def require_both_states(nights: Sequence[Night], what: str) -> None:
    """Raises TrainingError unless the labels hold both sleep and wake. `what` opens the message."""
    states = set(np.unique(np.concatenate([night.asleep for night in nights])).tolist())
    if len(states) < 2:
        only, absent = ("sleep", "wake") if True in states else ("wake", "sleep")
        raise TrainingError(
            f"{what} hold one class only: all {only} and no {absent}. Supply more recordings "
            f"whose labels include {absent}."
        )


@dataclass(frozen=True, eq=False)
class Fold:
    training: list[Night]
    test: list[Night]


def split_by(nights: Sequence[Night]) -> str:
    """What is held out: each "subject", or each "night" if there is only one subject."""
    return "subject" if len({night.subject for night in nights}) > 1 else "night"


def deal_folds(nights: Sequence[Night], most_folds: int, by: str) -> list[Fold]:
    """Whole subjects or nights go to each test set, the largest first, to even out the sizes."""
    groups: dict[object, list[Night]] = {}
    for night in nights:
        groups.setdefault(night.subject if by == "subject" else night, []).append(night)

    def size(group: list[Night]) -> int:
        return sum(len(night.epochs) for night in group)

    tests: list[list[Night]] = [[] for _ in range(min(most_folds, len(groups)))]
    for group in sorted(groups.values(), key=size, reverse=True):
        min(tests, key=size).extend(group)
    return [Fold([night for night in nights if night not in test], test) for test in tests]


def folds_of(nights: Sequence[Night], most_folds: int) -> list[Fold]:
    """Folds for cross-validation, each with both sleep and wake to train on."""
    folds = deal_folds(nights, most_folds, split_by(nights))
    for fold in folds:
        held_out = fold.test[0].source.example.name
        require_both_states(fold.training, f"With {held_out} held out for testing, the labels")
    return folds
