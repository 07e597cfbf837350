"""Fit `auto` to weeks of actigraphy with diaries."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from scoring import wear
from scoring.engines.auto import boundaries, engine, outline
from scoring.engines.auto.movement import Habit, Movement
from scoring.engines.model import Model
from scoring.numerics.arrays import BoolArray, FloatArray, runs
from scoring.recording import Recording
from scoring.training.shipped import naps
from scoring.training.shipped.regression import Examples, fit_with_best_penalty, tuned_weights
from scoring.training.shipped.sources import MELIDOS, Table

_EVERY_MINUTES = 15  # neighbouring minutes say much the same
_BOUNDARY_PENALTIES = (0.002, 0.01)
_DIARY_SPREAD_MINUTES = 6
_WILD_ENTRY_DENSITY = 0.001  # per minute: a diary entry that is far out must not bend the fit

Cases = tuple[NDArray[np.float32], FloatArray]  # candidates, and their nearness to the diary


@dataclass(frozen=True, eq=False)
class Example:
    """One subject's week as one kind of device would have recorded it."""

    activity: FloatArray
    movement: Movement
    asleep: BoolArray
    judged: BoolArray


@dataclass(frozen=True, eq=False)
class Subject:
    weeks: list[Example]
    spells: list[naps.Spells]


def make_examples(week: Table) -> Subject:
    asleep = week["sleep"] == 1
    judged = np.isfinite(week["sleep"]) & (week["still_90min"] == 0)
    plain = Recording(datetime(2000, 1, 1), 60, week["pim"])
    full = replace(plain, temperature_c=week["temp_c"])
    crossings = replace(plain, activity=week["zcm"])
    removed, up = naps.find_removals(full, asleep), judged & (week["in_bed"] == 0)
    weeks = []
    for recording in (plain, crossings, full, *_made_devices(plain, removed)):
        movement = Movement.of(recording.activity, wear.worn(recording))
        weeks.append(Example(recording.activity, movement, asleep, judged & movement.worn))
    # Only real measures without a thermometer show what a removal looks like.
    spells = [
        naps.collect_spells(example.activity, example.movement.worn, asleep, up, removed)
        for example in weeks[:2]
    ]
    return Subject(weeks, spells)


def fit(subjects: Sequence[Subject]) -> Model:
    """Every weight, penalty and threshold, from these subjects alone."""
    arrays = {"outline": tuned_weights([_outline_examples(s.weeks) for s in subjects])}
    cases = [_boundary_cases(subject.weeks, arrays["outline"]) for subject in subjects]
    for name, inward in (("start", 1), ("end", -1)):
        arrays[name] = fit_with_best_penalty(
            [subject[inward] for subject in cases],
            _BOUNDARY_PENALTIES,
            _conditional_logit,
            lambda subject, weights: _loss(subject, weights)[0],
        )
    arrays["naps"], nap_from = naps.fit([subject.spells for subject in subjects])
    facts = {"nap_from": nap_from, "trained_on": MELIDOS, "subjects": len(subjects)}
    return Model("auto", arrays, facts)


def _made_devices(plain: Recording, removed: BoolArray) -> Iterator[Recording]:
    """The same movements as other sensors might have counted them."""
    pim, random = plain.activity, np.random.default_rng(0)
    yield replace(plain, activity=np.round((pim - 300).clip(0) ** 1.2 / 50))  # a wide dead band
    twitches = (random.random(len(pim)) < 0.15) * random.lognormal(4.5, 1.0, len(pim))
    yield replace(plain, activity=pim + twitches * ~removed)  # a keener sensor


def _outline_examples(weeks: Sequence[Example]) -> Examples:
    rows, labels = [], []
    for number, week in enumerate(weeks):
        minutes = np.flatnonzero(week.judged)[3 * number :: _EVERY_MINUTES]
        context = outline.habit_features(Habit.of(week.movement, week.asleep))[:-1]
        local = outline.window_features(week.movement)[minutes]
        rows.append(np.column_stack((local, np.tile(context, (len(minutes), 1)))))
        labels.append(week.asleep[minutes])
    return np.concatenate(rows), np.concatenate(labels)


def _boundary_cases(weeks: Sequence[Example], weights: FloatArray) -> dict[int, Cases]:
    """One subject's outlined boundaries, by their inward direction."""
    found = [case for week in weeks for case in _boundaries(week, weights)]
    cases = {}
    for inward in (1, -1):
        inputs, shifts = zip(*(case[1:] for case in found if case[0] == inward), strict=True)
        distance = (boundaries.SHIFTS - np.array(shifts)[:, None]) / _DIARY_SPREAD_MINUTES
        nearness = np.exp(-(distance**2) / 2) / (_DIARY_SPREAD_MINUTES * np.sqrt(2 * np.pi))
        cases[inward] = np.concatenate(inputs, dtype=np.float32), nearness  # single is faster
    return cases


def _boundaries(week: Example, weights: FloatArray) -> Iterator[tuple[int, FloatArray, int]]:
    """For each outlined boundary: its direction, its candidates, and the diary's shift from it."""
    rough, habit = outline.outline_rest(week.movement, weights)
    evidence = boundaries.stack_evidence(week.movement, habit)
    sleeps = [(a, b) for a, b in runs(week.asleep) if week.judged[a:b].mean() >= 0.8]
    for pieces in engine.nights_of(rough, week.movement, habit, engine.LONGEST_AWAKENING_MINUTES):
        start, end = pieces[0][0], pieces[-1][1]
        for onset, waking in sleeps:
            for boundary, inward, shift in ((start, 1, onset - start), (end, -1, end - waking)):
                if abs(shift) < boundaries.REACH_MINUTES:
                    yield inward, boundaries.candidate_features(evidence, boundary, inward), shift


def _conditional_logit(subjects: Sequence[Cases], penalty: float) -> FloatArray:
    """Weights under which each case's candidates near the diary's entry are the likely ones."""
    inputs, nearness = (np.concatenate(part) for part in zip(*subjects, strict=True))

    def penalised(weights: FloatArray) -> tuple[float, FloatArray]:
        loss, slope = _loss((inputs, nearness), weights)
        count = len(nearness)
        size = float(weights @ weights)
        return loss / count + penalty * size, slope / count + 2 * penalty * weights

    start = np.zeros(inputs.shape[1])
    return minimize(penalised, start, jac=True, method="L-BFGS-B", options={"ftol": 1e-5}).x


def _loss(cases: Cases, weights: FloatArray) -> tuple[float, FloatArray]:
    """The negative log likelihood of the diary's entries, and its gradient."""
    inputs, nearness = cases
    scores = (inputs @ weights.astype(np.float32)).reshape(nearness.shape).astype(np.float64)
    chances = np.exp(scores - scores.max(axis=1, keepdims=True))
    chances /= chances.sum(axis=1, keepdims=True)
    matched = (chances * nearness).sum(axis=1, keepdims=True)
    likelihood = matched + _WILD_ENTRY_DENSITY
    pull = (chances * (nearness - matched) / likelihood).ravel().astype(np.float32) @ inputs
    return float(-np.log(likelihood).sum()), -pull.astype(np.float64)
