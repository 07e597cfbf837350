"""Fit `auto` to weeks of actigraphy with diaries."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np
from scipy.optimize import minimize
from sklearn.linear_model import LogisticRegression

from scoring import wear
from scoring.arrays import BoolArray, FloatArray, runs
from scoring.engines.auto import boundaries, engine, outline
from scoring.engines.auto.movement import Habit, Movement
from scoring.model import Model
from scoring.recording import Recording
from scoring.training.shipped.sources import MELIDOS, Table

_EVERY_MINUTES = 15  # neighbouring minutes say much the same
_OUTLINE_INVERSE_PENALTY = 0.01
_BOUNDARY_PENALTY = 0.003
_DIARY_SPREAD_MINUTES = 6
_WILD_ENTRY_DENSITY = 0.001  # per minute: a diary entry that is far out must not bend the fit


@dataclass(frozen=True, eq=False)
class Example:
    """One subject's week as one kind of device would have recorded it."""

    recording: Recording
    movement: Movement
    asleep: BoolArray
    judged: BoolArray


def examples(week: Table) -> list[Example]:
    asleep = week["sleep"] == 1
    judged = np.isfinite(week["sleep"]) & (week["still_90min"] == 0)
    found = []
    for recording in _devices(week):
        movement = Movement.of(recording.activity, wear.worn(recording))
        found.append(Example(recording, movement, asleep, judged & movement.worn))
    return found


def fit(subjects: Sequence[Sequence[Example]]) -> Model:
    weeks = [example for subject in subjects for example in subject]
    arrays = {"outline": _outline_weights(weeks)}
    cases = [case for week in weeks for case in _boundary_cases(week, arrays["outline"])]
    for name, inward in (("start", 1), ("end", -1)):
        inputs, shifts = zip(*(case[1:] for case in cases if case[0] == inward), strict=True)
        arrays[name] = _conditional_logit(np.array(inputs), np.array(shifts))
    return Model("auto", arrays, {"trained_on": MELIDOS, "subjects": len(subjects)})


def _devices(week: Table) -> Iterator[Recording]:
    """Two real measures of the movements and two made ones, with and without other sensors."""
    pim, random = week["pim"], np.random.default_rng(0)
    plain = Recording(datetime(2000, 1, 1), 60, pim)
    lit = replace(plain, light_lux=week["light_lux"])
    yield plain
    yield replace(lit, temperature_c=week["temp_c"])
    yield replace(lit, activity=week["zcm"])
    yield replace(plain, activity=np.round((pim - 300).clip(0) ** 1.2 / 50))  # a wide dead band
    twitches = (random.random(len(pim)) < 0.15) * random.lognormal(4.5, 1.0, len(pim))
    yield replace(plain, activity=pim + twitches * (week["still_90min"] == 0))  # a keener sensor


def _outline_weights(weeks: Sequence[Example]) -> FloatArray:
    rows, labels = [], []
    for number, week in enumerate(weeks):
        minutes = np.flatnonzero(week.judged)[number % _EVERY_MINUTES :: _EVERY_MINUTES]
        context = outline.context(Habit.of(week.movement, week.asleep))[:-1]
        local = outline.windows(week.movement)[minutes]
        rows.append(np.column_stack((local, np.tile(context, (len(minutes), 1)))))
        labels.append(week.asleep[minutes])
    inputs = np.concatenate(rows)
    mean, spread = inputs.mean(axis=0), inputs.std(axis=0)
    fitted = LogisticRegression(C=_OUTLINE_INVERSE_PENALTY, solver="newton-cholesky")
    fitted.fit((inputs - mean) / spread, np.concatenate(labels))
    weights = fitted.coef_[0] / spread
    return np.append(weights, fitted.intercept_ - weights @ mean)


def _boundary_cases(week: Example, weights: FloatArray) -> Iterator[tuple[int, FloatArray, int]]:
    """For each outlined boundary: its direction, its candidates, and the diary's shift from it."""
    rough, _, habit = outline.outlined(week.movement, weights)
    evidence = boundaries.channels(week.recording, week.movement, habit, rough)
    sleeps = [(a, b) for a, b in runs(week.asleep) if week.judged[a:b].mean() >= 0.8]
    for pieces in engine.nights_of(rough, week.movement, habit, engine.LONGEST_AWAKENING_MINUTES):
        start, end = pieces[0][0], pieces[-1][1]
        for onset, waking in sleeps:
            for boundary, inward, shift in ((start, 1, onset - start), (end, -1, end - waking)):
                if abs(shift) < boundaries.REACH_MINUTES:
                    yield inward, boundaries.candidates(evidence, boundary, inward), shift


def _conditional_logit(inputs: FloatArray, shifts: FloatArray) -> FloatArray:
    """Weights under which each case's candidates near the diary's entry are the likely ones."""
    distance = (boundaries.SHIFTS - shifts[:, None]) / _DIARY_SPREAD_MINUTES
    nearness = np.exp(-(distance**2) / 2) / (_DIARY_SPREAD_MINUTES * np.sqrt(2 * np.pi))
    flat = inputs.reshape(-1, inputs.shape[2]).astype(np.float32)  # halves the time of a fit

    def loss(weights: FloatArray) -> tuple[float, FloatArray]:
        scores = (flat @ weights.astype(np.float32)).reshape(nearness.shape).astype(np.float64)
        chances = np.exp(scores - scores.max(axis=1, keepdims=True))
        chances /= chances.sum(axis=1, keepdims=True)
        matched = (chances * nearness).sum(axis=1, keepdims=True)
        likelihood = matched + _WILD_ENTRY_DENSITY
        pull = (chances * (nearness - matched) / likelihood).ravel().astype(np.float32) @ flat
        return (
            _BOUNDARY_PENALTY * weights @ weights - np.log(likelihood).mean(),
            2 * _BOUNDARY_PENALTY * weights - pull / len(shifts),
        )

    start = np.zeros(flat.shape[1])
    return minimize(loss, start, jac=True, method="L-BFGS-B", options={"ftol": 1e-6}).x
