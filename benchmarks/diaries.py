"""Every rest engine against the MeLiDos diaries, through the pipeline that an upload runs.

`auto` is trained again for each fold of subjects, and scores only those that it has not seen.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from sklearn.linear_model import LogisticRegression

from benchmarks import melidos
from benchmarks.intervals import print_table, with_interval
from scoring import pipeline, wear
from scoring.arrays import BoolArray, FloatArray, mask_of
from scoring.confidence import DOUBTFUL_BELOW
from scoring.engines.auto import outline
from scoring.engines.auto.movement import Habit, Movement
from scoring.engines.registry import PUBLISHED
from scoring.model import Model
from scoring.recording import Recording
from scoring.settings import Settings
from scoring.study import Study
from scoring.training.shipped import rest
from scoring.training.shipped.sources import tables

FOLDS = 6
NAP_MINUTES = (20, 30, 45, 60, 90)
COLUMNS = ("Kappa", "Boundaries within 30 min")


@dataclass(frozen=True)
class Outcome:
    """One subject's agreement with the diary."""

    kappa: float
    errors: FloatArray  # a row per night
    confidence: FloatArray  # per night


class Trial:
    """The subjects, and for each a model of `auto` that was trained without them."""

    def __init__(self) -> None:
        self.subjects = list(melidos.subjects())
        self.weeks = list(tables(melidos.FOLDER).values())
        examples = [rest.examples(week) for week in self.weeks]
        models = [rest.fit(_outside(examples, fold)) for fold in range(FOLDS)]
        self.models: list[Model] = [models[i % FOLDS] for i in range(len(examples))]
        self.full = [subject.recording for subject in self.subjects]
        self.bare = self.plain("pim")

    def plain(self, column: str) -> list[Recording]:
        """What a table of `time,activity` gives: no units, no light, no temperature."""
        pairs = zip(self.full, self.weeks, strict=True)
        return [Recording(full.start, 60, week[column].copy()) for full, week in pairs]

    def by_auto(self, recordings: Sequence[Recording]) -> list[Study]:
        pairs = zip(recordings, self.models, strict=True)
        return [Study(pipeline.score(recording, model=model)) for recording, model in pairs]

    @cached_property
    def auto(self) -> dict[str, list[Study]]:
        return {
            "PIM, light and temperature": self.by_auto(self.full),
            "PIM and light": self.by_auto([replace(r, temperature_c=None) for r in self.full]),
            "PIM alone": self.by_auto(self.bare),
            "zero crossings alone": self.by_auto(self.plain("zcm")),
            "time above threshold alone, never trained on": self.by_auto(self.plain("tat")),
        }

    def outcomes(self, studies: list[Study], found: Callable[[Study], BoolArray]) -> list[Outcome]:
        pairs = zip(studies, self.subjects, strict=True)
        return [_outcome(study, found(study), subject.labels) for study, subject in pairs]


def main() -> None:
    trial = Trial()
    rows = [
        (
            inputs,
            *_cells(outcomes := trial.outcomes(studies, lambda study: study.sleep_period)),
            _cells(trial.outcomes(studies, _main_sleep))[0],
            with_interval(outcomes, _errors_in_least_confident_quarter, percent=True),
        )
        for inputs, studies in trial.auto.items()
    ]
    columns = ("Given", *COLUMNS, "Kappa, naps left out", "Errors in the least confident quarter")
    print_table("auto: sleep_period", columns, rows)
    columns = ("Engine", "Settings", *COLUMNS, "Kappa, PIM alone", "Within 30 min, PIM alone")
    print_table("Every rest engine: rest", (*columns, "Kappa of sleep_period"), [*_engines(trial)])
    columns = ("Nights", "Number", "Mean confidence", "Both boundaries within 30 min")
    print_table("Confidence", columns, list(_calibration(trial)))
    print_table("Spliced naps found", [f"{n} min" for n in NAP_MINUTES], [_naps_found(trial)])
    print_table("Inputs to the outline, PIM alone", ("Inputs", *COLUMNS), list(_ablation(trial)))


def _outside(subjects: Sequence, fold: int) -> list:
    return [subject for i, subject in enumerate(subjects) if i % FOLDS != fold]


def _outcome(study: Study, found: BoolArray, labels: melidos.Labels) -> Outcome:
    confidence = [
        min((p.confidence or 0 for p in study.periods if p.start < b and p.end > a), default=0)
        for a, b in melidos.nights(labels)
    ]
    errors = melidos.boundary_errors(found, labels)
    return Outcome(melidos.kappa(found, labels), errors, np.array(confidence))


def _main_sleep(study: Study) -> BoolArray:
    nights = ((period.start, period.end) for period in study.periods if period.main)
    return study.sleep_period & mask_of(nights, len(study.recording))


def _cells(outcomes: list[Outcome]) -> tuple[str, str]:
    def within(some: list[Outcome]) -> float:
        return melidos.share_within(np.concatenate([outcome.errors for outcome in some]))

    return (
        with_interval([outcome.kappa for outcome in outcomes], lambda some: float(np.mean(some))),
        with_interval(outcomes, within, percent=True),
    )


def _nights(outcomes: list[Outcome]) -> tuple[FloatArray, FloatArray]:
    """Each night's confidence, and how many of its boundaries are over 30 minutes out."""
    errors = np.concatenate([outcome.errors for outcome in outcomes])
    return np.concatenate([o.confidence for o in outcomes]), (np.abs(errors) > 30).sum(axis=1)


def _errors_in_least_confident_quarter(outcomes: list[Outcome]) -> float:
    confidence, wrong = _nights(outcomes)
    return wrong[np.argsort(confidence, kind="stable")[: len(wrong) // 4]].sum() / wrong.sum()


def _engines(trial: Trial) -> Iterator[tuple[str, ...]]:
    def row(name: str, label: str, full: list[Study], bare: list[Study]) -> tuple[str, ...]:
        rests = [_cells(trial.outcomes(s, lambda study: study.rest)) for s in (full, bare)]
        sleep = _cells(trial.outcomes(full, lambda study: study.sleep_period))
        return (f"`{name}`", label, *rests[0], *rests[1], sleep[0])

    yield row("auto", "default", trial.auto["PIM, light and temperature"], trial.auto["PIM alone"])
    for name in (*PUBLISHED, "tudor-locke"):
        variants = {"default": Settings(name)}
        if name in PUBLISHED:
            variants["as published"] = Settings(name, as_published=True)
        if name == "transitions":
            unrefined = {name: {"refine": False}}
            for label, settings in list(variants.items()):
                variants[f"{label}, pre-scoring only"] = replace(settings, parameters=unrefined)
        for label, settings in variants.items():
            full, bare = (
                [Study(pipeline.score(recording, settings)) for recording in recordings]
                for recordings in (trial.full, trial.bare)
            )
            yield row(name, label, full, bare)


def _calibration(trial: Trial) -> Iterator[tuple[str, ...]]:
    outcomes = trial.outcomes(trial.auto["PIM alone"], lambda study: study.sleep_period)
    confidence, wrong = _nights(outcomes)
    doubtful = confidence < DOUBTFUL_BELOW
    for label, group in (("doubtful", doubtful), ("the others", ~doubtful)):
        right = (wrong[group] == 0).mean()
        yield label, str(group.sum()), f"{confidence[group].mean():.2f}", f"{right:.0%}"


def _naps_found(trial: Trial) -> list[str]:
    """Random stretches of each night's sleep, pasted in six hours after its end."""
    random, cells = np.random.default_rng(0), []
    for minutes in NAP_MINUTES:
        recordings, naps = [], []
        for recording, subject in zip(trial.bare, trial.subjects, strict=True):
            activity, worn = recording.activity.copy(), wear.worn(recording)
            naps.append([])
            for onset, waking in melidos.nights(subject.labels)[:-1]:
                at = waking + 6 * 60
                if waking - onset >= 300 and worn[at - 30 : at + minutes + 30].all():
                    source = random.integers(onset + 30, waking - 30 - minutes)
                    activity[at : at + minutes] = activity[source : source + minutes]
                    naps[-1].append(slice(at, at + minutes))
            recordings.append(replace(recording, activity=activity))
        found = [
            [study.rest[nap].mean() >= 0.5 for nap in pasted]
            for study, pasted in zip(trial.by_auto(recordings), naps, strict=True)
        ]
        cells.append(with_interval(found, lambda some: np.concatenate(some).mean(), percent=True))
    return cells


def _ablation(trial: Trial) -> Iterator[tuple[str, ...]]:
    """The first stage alone, with its own inputs and with each published engine's added."""
    studies = trial.auto["PIM alone"]
    blocks = [_input_blocks(study) for study in studies]
    for label in blocks[0]:
        names = dict.fromkeys(("movement", label))
        inputs = [np.column_stack([block[name] for name in names]) for block in blocks]
        spread = np.concatenate(inputs).std(axis=0)
        samples = [
            (
                rows[subject.labels.judged][::5] / spread,
                subject.labels.asleep[subject.labels.judged][::5],
            )
            for rows, subject in zip(inputs, trial.subjects, strict=True)
        ]
        models = [
            LogisticRegression(C=0.01, solver="newton-cholesky").fit(
                *map(np.concatenate, zip(*_outside(samples, fold), strict=True))
            )
            for fold in range(FOLDS)
        ]
        outcomes = []
        for i, (study, subject) in enumerate(zip(studies, trial.subjects, strict=True)):
            log_odds = models[i % FOLDS].decision_function(inputs[i] / spread)
            outcomes.append(_outcome(study, outline.cut(log_odds, study.worn), subject.labels))
        yield (label, *_cells(outcomes))


def _input_blocks(study: Study) -> dict[str, FloatArray]:
    movement, traces = Movement.of(study.recording.activity, study.worn), study.scoring.traces
    context = outline.context(Habit.of(movement, study.rest))[:-1]
    return {
        "movement": outline.windows(movement),
        "+ the patient's habit (kept)": np.tile(context, (len(study.rest), 1)),
        "+ Bayes factor": np.arcsinh(np.nan_to_num(traces["bayes_factor"])),
        "+ α − β": np.nan_to_num(traces["alpha_minus_beta"]),
        "+ the rest of `transitions`": study.scoring.rest_masks["transitions"].astype(float),
    }


if __name__ == "__main__":
    main()
