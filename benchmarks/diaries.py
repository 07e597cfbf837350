"""Every rest engine against the MeLiDos diaries, through the pipeline that an upload runs.

`auto` is trained again for each fold of subjects, and scores only those that it has not seen.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from benchmarks.folds import FOLDS, fit_held_out_models
from benchmarks.intervals import format_with_interval, print_table
from harness import melidos, splices
from harness.realdata import real
from scoring import pipeline, wear
from scoring.boundaries.confidence import DOUBTFUL_BELOW
from scoring.engines.auto import outline
from scoring.engines.auto.movement import Habit, Movement
from scoring.engines.registry import PUBLISHED
from scoring.numerics.arrays import BoolArray, FloatArray, mask_of, runs
from scoring.numerics.levels import log_odds
from scoring.recording import Recording
from scoring.settings import Settings
from scoring.study import Study
from scoring.training.shipped import naps
from scoring.training.shipped.regression import tuned_weights
from scoring.training.shipped.sources import read_tables

NAP_MINUTES = (20, 30, 45, 60, 90)
NO_NAPS = Settings(parameters={"auto": {"shortest_nap_minutes": 150}})
COLUMNS = ("Kappa", "Boundaries within 30 min")
FULL, BARE = "PIM, light and temperature", "PIM alone"


@dataclass(frozen=True)
class Outcome:
    """One subject's agreement with the diary."""

    kappa: float
    errors: FloatArray  # a row per night
    confidence: FloatArray  # per night


class Trial:
    """The subjects, and for each a model of `auto` that was trained without them."""

    def __init__(self) -> None:
        self.subjects = list(melidos.load_subjects())
        self.weeks = list(read_tables(real(melidos.FOLDER)).values())
        self.models = [fit_held_out_models()[subject.id] for subject in self.subjects]
        self.full = [subject.recording for subject in self.subjects]
        self.bare = self.activity_only("pim")

    def activity_only(self, column: str) -> list[Recording]:
        """What a table of `time,activity` gives: no units, no light, no temperature."""
        pairs = zip(self.full, self.weeks, strict=True)
        return [Recording(full.start, 60, week[column].copy()) for full, week in pairs]

    def score(
        self, recordings: Sequence[Recording], settings: Settings | None = None
    ) -> list[Study]:
        """Score one recording of each subject. `auto` uses the model trained without them."""
        by_auto = not (settings and settings.rest_engine)
        return [
            Study(pipeline.score(recording, settings, model if by_auto else None))
            for recording, model in zip(recordings, self.models, strict=True)
        ]

    @cached_property
    def auto(self) -> dict[str, list[Study]]:
        return {FULL: self.score(self.full), BARE: self.score(self.bare)}

    def outcomes(self, studies: list[Study], column: str = "sleep_period") -> list[Outcome]:
        pairs = zip(studies, self.subjects, strict=True)
        return [
            _compare_with_diary(study, getattr(study, column), subject.labels)
            for study, subject in pairs
        ]


def main() -> None:
    trial = Trial()
    doubted = "Errors in the least confident quarter"
    columns: tuple[str, ...] = ("Engine", "Settings", "Kappa of `rest`", *COLUMNS, doubted)
    print_table(
        "Rest engines", (*columns, "Kappa, PIM alone", "Within 30 min"), _engine_rows(trial)
    )
    print_table("What auto is given", ("Given", *COLUMNS, doubted), _channel_rows(trial))
    columns = ("Nights", "Number", "Mean confidence", "Both boundaries within 30 min")
    print_table("Confidence, PIM alone", columns, _calibration_rows(trial))
    print_table(
        "Spliced cases", ("Case", "Found"), [*_unusual_sleeper_rows(trial), *_nap_rows(trial)]
    )
    print_table("Inputs to the outline, PIM alone", ("Inputs", *COLUMNS), _ablation_rows(trial))


def _outside_fold(subjects: Sequence, fold: int) -> list:
    return [subject for i, subject in enumerate(subjects) if i % FOLDS != fold]


def _compare_with_diary(study: Study, found: BoolArray, labels: melidos.Labels) -> Outcome:
    minutes = study.recording.epoch_seconds // 60
    found = found.repeat(minutes)
    found = np.pad(found, (0, len(labels.asleep) - len(found)))
    spans = [(p.start * minutes, p.end * minutes, p.confidence or 0) for p in study.periods]
    confidence = [
        min((sure for start, end, sure in spans if start < b and end > a), default=0)
        for a, b in melidos.diary_nights(labels)
    ]
    errors = melidos.boundary_errors(found, labels)
    return Outcome(melidos.kappa(found, labels), errors, np.array(confidence))


def _agreement_cells(outcomes: list[Outcome]) -> tuple[str, str]:
    def within(some: list[Outcome]) -> float:
        return melidos.share_within(np.concatenate([outcome.errors for outcome in some]))

    return (
        format_with_interval(
            [outcome.kappa for outcome in outcomes], lambda some: float(np.mean(some))
        ),
        format_with_interval(outcomes, within, percent=True),
    )


def _confidence_and_misses(outcomes: list[Outcome]) -> tuple[FloatArray, FloatArray]:
    """Each night's confidence, and how many of its boundaries are over 30 minutes out."""
    errors = np.concatenate([outcome.errors for outcome in outcomes])
    return np.concatenate([o.confidence for o in outcomes]), (np.abs(errors) > 30).sum(axis=1)


def _doubted_errors_cell(outcomes: list[Outcome]) -> str:
    def share(some: list[Outcome]) -> float:
        confidence, wrong = _confidence_and_misses(some)
        return wrong[np.argsort(confidence, kind="stable")[: len(wrong) // 4]].sum() / wrong.sum()

    return format_with_interval(outcomes, share, percent=True)


def _engine_rows(trial: Trial) -> Iterator[tuple[str, ...]]:
    def row(name: str, label: str, full: list[Study], bare: list[Study] | None) -> tuple[str, ...]:
        outcomes = trial.outcomes(full)
        return (
            f"`{name}`",
            label,
            _agreement_cells(trial.outcomes(full, "rest"))[0],
            *_agreement_cells(outcomes),
            _doubted_errors_cell(outcomes),
            *(_agreement_cells(trial.outcomes(bare)) if bare else ("", "")),
        )

    yield row("auto", "default", trial.auto[FULL], trial.auto[BARE])
    yield row("auto", "no naps", *(trial.score(r, NO_NAPS) for r in (trial.full, trial.bare)))
    for name in (*PUBLISHED, "tudor-locke"):
        variants = {"default": Settings(name)}
        if name in PUBLISHED:
            variants["as published"] = Settings(name, as_published=True)
        if name == "transitions":
            unrefined = {name: {"refine": False}}
            for label, settings in list(variants.items()):
                variants[f"{label}, pre-scoring only"] = replace(settings, parameters=unrefined)
        for label, settings in variants.items():
            bare = trial.score(trial.bare, settings) if label == "default" else None
            yield row(name, label, trial.score(trial.full, settings), bare)


def _channel_rows(trial: Trial) -> Iterator[tuple[str, ...]]:
    others = {
        "PIM and light": [replace(r, temperature_c=None) for r in trial.full],
        "zero crossings alone": trial.activity_only("zcm"),
        "time above threshold alone, never trained on": trial.activity_only("tat"),
        "PIM alone, in epochs of 2 min": [r.resampled(120) for r in trial.bare],
        "PIM alone, in epochs of 5 min": [r.resampled(300) for r in trial.bare],
    }
    for label in (BARE, *others):
        outcomes = trial.outcomes(trial.auto.get(label) or trial.score(others[label]))
        yield label, *_agreement_cells(outcomes), _doubted_errors_cell(outcomes)


def _calibration_rows(trial: Trial) -> Iterator[tuple[str, ...]]:
    outcomes = trial.outcomes(trial.auto[BARE])
    confidence, wrong = _confidence_and_misses(outcomes)
    doubtful = confidence < DOUBTFUL_BELOW
    for label, group in (("doubtful", doubtful), ("the others", ~doubtful)):
        right = (wrong[group] == 0).mean()
        yield label, str(group.sum()), f"{confidence[group].mean():.2f}", f"{right:.0%}"


def _share_cell(found: Sequence[Sequence[bool]]) -> str:
    return format_with_interval(found, lambda some: np.concatenate(some).mean(), percent=True)


def _unusual_sleeper_rows(trial: Trial) -> Iterator[tuple[str, str]]:
    for label, schedule in splices.SCHEDULES.items():
        cases = [splices.splice(subject, schedule) for subject in trial.subjects]
        studies = trial.score([case.recording for case in cases])
        yield label, _share_cell([case.found_by(s) for case, s in zip(cases, studies, strict=True)])


def _nap_rows(trial: Trial) -> Iterator[tuple[str, str]]:
    """A nap is found if `sleep_period` covers half of it or more."""
    random, worn = np.random.default_rng(1), [wear.worn(recording) for recording in trial.full]
    for minutes in NAP_MINUTES:
        recordings, pasted = [], []
        for recording, on, (_, _, labels) in zip(trial.bare, worn, trial.subjects, strict=True):
            asleep, up = on & labels.asleep, on & labels.judged & ~labels.in_bed
            activity, spans = naps.splice_naps(recording.activity, asleep, up, [minutes], random)
            recordings.append(replace(recording, activity=activity))
            pasted.append(spans)
        found = [
            [study.sleep_period[a:b].mean() >= 0.5 for a, b in spans]
            for study, spans in zip(trial.score(recordings), pasted, strict=True)
        ]
        yield f"a nap of {minutes} min", _share_cell(found)


def _ablation_rows(trial: Trial) -> Iterator[tuple[str, ...]]:
    """The first stage alone, with its own inputs and with each published engine's added."""
    studies, labels = trial.auto[BARE], [subject.labels for subject in trial.subjects]
    choices = [_input_choices(study) for study in studies]
    for name in choices[0]:
        inputs = [choice[name] for choice in choices]
        samples = [
            (rows[known.judged][::10], known.asleep[known.judged][::10])
            for rows, known in zip(inputs, labels, strict=True)
        ]
        weights = [tuned_weights(_outside_fold(samples, fold)) for fold in range(FOLDS)]
        outcomes = []
        for i, study in enumerate(studies):
            rough = outline.segment_rest(log_odds(inputs[i], weights[i % FOLDS]), study.worn)
            long = mask_of(((a, b) for a, b in runs(rough) if b - a >= 150), len(rough))
            outcomes.append(_compare_with_diary(study, long, labels[i]))
        yield (name, *_agreement_cells(outcomes))


def _input_choices(study: Study) -> dict[str, FloatArray]:
    movement, traces = Movement.of(study.recording.activity, study.worn), study.scoring.traces
    habit, windows = Habit.of(movement, study.rest), outline.window_features(movement)
    own = np.column_stack((windows, np.tile(outline.habit_features(habit)[:-1], (len(windows), 1))))
    added = {
        "the Bayes factor": np.arcsinh(np.nan_to_num(traces["bayes_factor"])),
        "α − β": np.nan_to_num(traces["alpha_minus_beta"]),
        "the rest of `transitions`": study.scoring.rest_masks["transitions"].astype(float),
    }
    return {"movement alone": windows, "movement and habit, as shipped": own} | {
        f"with {name} added": np.column_stack((own, values)) for name, values in added.items()
    }


if __name__ == "__main__":
    main()
