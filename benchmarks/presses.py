"""`auto` against the marker presses of patients with insomnia and their partners.

Each couple is scored by a model that has seen neither of them, and is resampled as one.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from benchmarks.folds import fit_held_out_models
from benchmarks.intervals import format_with_interval, print_table
from harness import insomnia
from harness.insomnia import Subject
from scoring import pipeline
from scoring.boundaries.confidence import DOUBTFUL_BELOW
from scoring.numerics.arrays import FloatArray
from scoring.recording import Recording

Nights = dict[str, FloatArray]  # by subject, the rows of `compare_with_presses`


def main() -> None:
    subjects = [subject for subject in insomnia.load_subjects() if subject.nights]
    hidden = _score(subjects, lambda subject: subject.hidden)
    patients = {subject.id for subject in subjects if subject.is_patient}
    rows = {
        "Presses hidden": hidden,
        "The patients among them": {name: hidden[name] for name in hidden if name in patients},
        "Presses and light hidden": _score(subjects, lambda s: replace(s.hidden, light_lux=None)),
        "Presses given": _score(subjects, lambda subject: subject.given),
    }
    actiware = {s.id: np.subtract(s.actiware, s.nights).astype(float) for s in subjects}
    columns: tuple[str, ...] = (
        "Given",
        "Nights",
        "Boundaries within 30 min",
        "Within 15 min",
        "On the press",
        "Errors in the least confident quarter",
    )
    print_table(
        "Boundaries against marker presses",
        columns,
        [
            *((label, *_agreement(nights), _doubted(nights)) for label, nights in rows.items()),
            ("Actiware's own intervals", *_agreement(actiware), ""),
        ],
    )
    columns = ("Nights", "Number", "Mean confidence", "Both boundaries within 30 min")
    print_table("Confidence, presses hidden", columns, _calibration_rows(hidden))


def _score(subjects: Sequence[Subject], recording_of: Callable[[Subject], Recording]) -> Nights:
    models = fit_held_out_models()
    return {
        subject.id: insomnia.compare_with_presses(
            pipeline.score(recording_of(subject), model=models[subject.id]).periods, subject.nights
        )
        for subject in subjects
    }


def _with_interval(nights: Nights, figure: Callable[[FloatArray], float]) -> str:
    couples = defaultdict(list)
    for name, rows in nights.items():
        couples[insomnia.couple_of(name)].append(rows)
    pooled = [np.concatenate(both) for both in couples.values()]
    return format_with_interval(pooled, lambda some: figure(np.concatenate(some)), percent=True)


def _agreement(nights: Nights) -> Iterator[str]:
    def within(minutes: int) -> str:
        return _with_interval(nights, lambda rows: float((np.abs(rows[:, :2]) <= minutes).mean()))

    yield str(sum(map(len, nights.values())))
    yield from map(within, (30, 15, 1))


def _doubted(nights: Nights) -> str:
    def share(rows: FloatArray) -> float:
        wrong = (np.abs(rows[:, :2]) > 30).sum(axis=1)
        least_confident = np.argsort(rows[:, 2], kind="stable")[: len(rows) // 4]
        return wrong[least_confident].sum() / wrong.sum() if wrong.any() else np.nan

    return _with_interval(nights, share)


def _calibration_rows(nights: Nights) -> Iterator[tuple[str, ...]]:
    rows = np.concatenate(list(nights.values()))
    doubtful, right = rows[:, 2] < DOUBTFUL_BELOW, (np.abs(rows[:, :2]) <= 30).all(axis=1)
    for label, group in (("doubtful", doubtful), ("the others", ~doubtful)):
        yield label, str(group.sum()), f"{rows[group, 2].mean():.2f}", f"{right[group].mean():.0%}"


if __name__ == "__main__":
    main()
