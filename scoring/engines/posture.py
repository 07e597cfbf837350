"""Sleep and wake from a wrist's raw acceleration: how hard it moved, and how far it turned.

A logistic regression, trained against polysomnography on the patients of Borazio et al. (2014) and
the volunteers of Walch et al. (2019). Its inputs are in physical units and far above a sensor's
noise, and none is a time of day or a direction.
"""

from dataclasses import dataclass

import numpy as np

from scoring.engines.base import SleepEngine, SleepResult
from scoring.engines.model import Model
from scoring.engines.shipped import load_shipped_model
from scoring.errors import ParameterError
from scoring.numerics.arrays import FloatArray, window_sum
from scoring.numerics.levels import epochs_since, log_odds, logistic, window_mean
from scoring.recording import POSTURE_CHANGE, VECTOR_MAGNITUDE, Recording

EPOCH_SECONDS = (30, 60)


@dataclass(frozen=True)
class _Grade:
    """A size of movement. An epoch's share in it rises from 0 to 1 across either range."""

    counts: tuple[float, float]
    degrees: tuple[float, float]

    def share(self, counts: FloatArray, degrees: FloatArray) -> FloatArray:
        by_counts = np.interp(np.log1p(counts), np.log1p(self.counts), (0, 1))
        return np.maximum(by_counts, np.interp(degrees, self.degrees, (0, 1)))


# A stir, a shift and turning over.
_GRADES = (
    _Grade(counts=(2, 20), degrees=(1, 5)),
    _Grade(counts=(150, 700), degrees=(15, 60)),
    _Grade(counts=(600, 2000), degrees=(60, 150)),
)
# By time constant in minutes, the most that a fading mean can hold. With these ceilings a busy day
# weighs no more than a few busy minutes, and does not keep a nap awake.
_FADING_CEILINGS = {1: 1.0, 3: 0.35, 8: 0.16, 20: 0.06}
_LONGEST_STILL_MINUTES = 30
_NEARBY_MINUTES = 10
_RESTLESS_REACH_MINUTES, _RESTLESS_PRIOR_MINUTES = 180, 30
_USUALLY_RESTLESS, _MOST_RESTLESS = 0.15, 0.3  # shares of the settled epochs that hold a stir

# For each column of `epoch_features`, 1 if more of it speaks for sleep and -1 if for waking.
FEATURE_SIGNS = (*([-1] * (1 + 2 * len(_FADING_CEILINGS)) + [1, 1]) * len(_GRADES), 1)


def run(recording: Recording, model: Model | None = None) -> SleepResult:
    model = model or load_shipped_model("posture")
    seconds = recording.epoch_seconds
    stir, shift, _ = shares = movement_shares(recording)
    scored = np.isfinite(stir)
    odds = log_odds(epoch_features(shares, recording), model.arrays[f"weights_{seconds}"])
    probability = np.where(scored, logistic(odds), np.nan)
    return SleepResult(
        # The patients' labels are timed too loosely to teach that a full shift is an awakening.
        asleep=(probability >= model.facts["asleep_from"][str(seconds)]) & (shift < 1),
        scored=scored,
        mobile=stir >= 0.5,
        traces={"sleep_probability": probability},
    )


def movement_shares(recording: Recording) -> list[FloatArray]:
    """Each epoch's share in each grade of movement, NaN where the signal is missing."""
    if not {VECTOR_MAGNITUDE, POSTURE_CHANGE} <= recording.measures.keys():
        needs = "posture needs raw acceleration on three axes at 10 Hz or more"
        if not recording.is_from_acceleration:
            raise ParameterError(f"{needs}, and this file holds none.")
        raise ParameterError(
            f"{needs}. If the file has that, this scoring was stored without its changes of "
            "posture: score the recording again."
        )
    counts, degrees = recording.measures[VECTOR_MAGNITUDE], recording.measures[POSTURE_CHANGE]
    return [grade.share(counts, degrees) for grade in _GRADES]


def epoch_features(shares: list[FloatArray], recording: Recording) -> FloatArray:
    """A row per epoch: each grade now, before and after, and how restless the sleep around is."""
    per_minute = 60 // recording.epoch_seconds
    reach = _NEARBY_MINUTES * per_minute
    features = np.empty((len(FEATURE_SIGNS), len(recording)))
    columns = iter(features)
    for share in shares:
        share = np.where(np.isnan(share), window_mean(share, reach, reach, empty=1.0), share)
        next(columns)[:] = share
        for minutes, ceiling in _FADING_CEILINGS.items():
            epochs = minutes * per_minute
            # Whoever put the device on was awake, but it may stop in mid-sleep.
            next(columns)[:] = np.sqrt(_fade(share, epochs, ceiling, initial=ceiling))
            next(columns)[::-1] = np.sqrt(_fade(share[::-1], epochs, ceiling, initial=0.0))
        for order in (slice(None), slice(None, None, -1)):
            still_minutes = epochs_since(share[order] >= 0.5) / per_minute
            next(columns)[order] = np.log1p(2 * still_minutes.clip(max=_LONGEST_STILL_MINUTES))
    stir = shares[0]
    if recording.off_wrist is not None:
        stir = np.where(recording.off_wrist, np.nan, stir)
    next(columns)[:] = np.sqrt(_restlessness(stir, per_minute))
    return features.T


def _fade(values: FloatArray, epochs: float, ceiling: float, initial: float) -> FloatArray:
    """A mean whose weights fall by e in `epochs`, and which spills whatever exceeds `ceiling`."""
    from scipy.signal import lfilter

    kept = np.exp(-1 / epochs)
    mean, _ = lfilter([1 - kept], [1, -kept], values, zi=[kept * initial])
    # What was spilt is the largest excess so far, faded since. Logarithms keep weeks in range.
    age = np.arange(len(values)) / epochs
    excess = np.log((mean - ceiling).clip(1e-300))
    return (mean - np.exp(np.maximum.accumulate(excess + age) - age)).clip(0)


def _restlessness(stir: FloatArray, per_minute: int) -> FloatArray:
    """How often the wrist stirs in the settled time nearby. Some people stir all night, asleep."""
    nearby, reach = _NEARBY_MINUTES * per_minute, _RESTLESS_REACH_MINUTES * per_minute
    settled = np.isfinite(stir) & (window_mean(stir, nearby, nearby) < 0.5)
    prior = _RESTLESS_PRIOR_MINUTES * per_minute
    total = window_sum(np.where(settled, stir, 0.0), reach, reach) + prior * _USUALLY_RESTLESS
    return (total / (window_sum(settled, reach, reach) + prior)).clip(max=_MOST_RESTLESS)


ENGINE = SleepEngine(
    name="posture",
    title="Posture and movement, from raw acceleration",
    source="Sleepweb; trained on the data of Borazio et al. 2014 and Walch et al. 2019",
    model="optional",
    default_for=lambda recording: recording.follows_posture,
    compared_on=lambda recording: recording.is_from_acceleration,
    run=run,
    epoch_seconds=EPOCH_SECONDS,
    onset_rule="first_sleep",
)
