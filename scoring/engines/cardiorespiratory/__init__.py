"""Sleep and wake from ECG, breathing and acceleration, by a tanh unit that the clinic trains."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from scoring.engines.base import Parameter, SleepEngine, SleepResult
from scoring.engines.cardiorespiratory.architectures import (
    input_count,
    network_inputs,
    require_channels,
)
from scoring.engines.cardiorespiratory.channels import Channels, find_channels
from scoring.engines.cardiorespiratory.spectra import EPOCH_SECONDS, crossings_per_epoch
from scoring.engines.model import Model
from scoring.errors import FormatError, ParameterError, ScoringError, TooLittleData
from scoring.numerics.archive import Arrays, take_exactly
from scoring.numerics.arrays import BoolArray, FloatArray, mask_of, runs
from scoring.recording import Recording

NAME = "cardiorespiratory"
_UNFAMILIAR_SD = 3
_MOBILE_CROSSINGS = 20  # in 20 s over three axes; breathing alone gives fewer


@dataclass(frozen=True, eq=False)
class Unit:
    """tanh(weights · (inputs - mean) / scale + bias). An input that was never seen weighs 0."""

    mean: FloatArray
    scale: FloatArray
    weights: FloatArray
    bias: FloatArray

    def to_arrays(self) -> Arrays:
        """As a model file stores it. The names never change."""
        return {"mean": self.mean, "scale": self.scale, "weights": self.weights, "bias": self.bias}

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "Unit":
        return cls(*take_exactly(arrays, "mean", "scale", "weights", "bias"))

    def standardised(self, rows: NDArray[np.float32]) -> FloatArray:
        used = self.weights != 0
        return (rows[:, used] - self.mean[used]) / self.scale[used]

    def output(self, rows: NDArray[np.float32]) -> FloatArray:
        return np.tanh(self.standardised(rows) @ self.weights[self.weights != 0] + self.bias)


def decide_sleep(output: FloatArray, shortest_sleep_seconds: int) -> BoolArray:
    """Asleep where the unit's output is 0 or more.

    Departure: briefer sleep counts as wake, or one stray epoch would set the sleep onset.
    """
    least = shortest_sleep_seconds / EPOCH_SECONDS
    return mask_of([(a, b) for a, b in runs(output >= 0) if b - a >= least], len(output))


def _open(model: Model | None) -> tuple[Unit, str, bool]:
    if model is None or model.engine != NAME:
        given = f", not one for {model.engine}" if model else ""
        raise ParameterError(f"The {NAME} engine needs a {NAME} model{given}. Train one first.")
    try:
        unit, architecture = Unit.from_arrays(model.arrays), model.facts["architecture"]
        shapes = [values.shape for values in vars(unit).values()]
        if (
            shapes == [(input_count(architecture),)] * 3 + [(1,)]
            and all(np.isfinite(values).all() for values in vars(unit).values())
            and (unit.scale > 0).all()
            and unit.weights.any()
            and model.facts["shortest_sleep_seconds"] >= 0
            and all(isinstance(label, str) for label in model.facts["channels"].values())
        ):
            return unit, architecture, bool(model.facts["same_gain"])
    except (AttributeError, KeyError, TypeError):
        pass
    raise FormatError(f"This {NAME} model is damaged. Train it again.")


def channels_for(model: Model, recording: Recording, named: Mapping[str, str]) -> Channels:
    """Channels are as `named`, else as they were named in training, else found by label."""
    architecture = _open(model)[1]
    given = {parameter: label for parameter, label in named.items() if label}
    try:
        channels = find_channels(recording, model.facts["channels"] | given)
    except ScoringError:
        channels = find_channels(recording, given)
    require_channels(architecture, channels, recording)
    return channels


def run(recording: Recording, model: Model, **named: str) -> SleepResult:
    """Sleep and wake per 20 s. `named` may give the label of each channel."""
    unit, architecture, same_gain = _open(model)
    channels = channels_for(model, recording, named)
    rows = network_inputs(architecture, channels, recording, same_gain)
    scored = np.isfinite(rows[:, 0])
    if not scored.any():
        raise TooLittleData("The channels never hold a signal at the same time.")
    drift = unit.standardised(rows[scored]).mean(axis=0)
    if np.isnan(drift).any():
        raise TooLittleData(
            "A channel is sampled more slowly than those that this model was trained on. "
            "Record at the same rates, or train a model on recordings like this one."
        )
    output = np.full(len(recording), np.nan)
    output[scored] = unit.output(rows[scored])
    notes = [f"Scored from chest signals by a trained model, architecture {architecture}."]
    if np.sqrt(np.mean(drift**2)) > _UNFAMILIAR_SD:
        notes.append("These signals are unlike those that the model was trained on: check them.")
    if not scored.all():
        notes.append(f"{(~scored).sum() * EPOCH_SECONDS / 60:.1f} min with no signal are unscored.")
    if channels.acceleration is None:
        notes.append("Without acceleration, the fragmentation index counts wake as movement.")
    return SleepResult(
        asleep=decide_sleep(output, model.facts["shortest_sleep_seconds"]),
        scored=scored,
        mobile=_mobile(channels, output),
        traces={"network_output": output},
        notes=(*notes, *map(str, model.facts.get("cautions", ()))),
    )


def _mobile(channels: Channels, output: FloatArray) -> BoolArray:
    if channels.acceleration is None:
        return output < 0
    return crossings_per_epoch(channels.acceleration, len(output)) >= _MOBILE_CROSSINGS


_BY_LABEL = "The channel's label in the file. Empty: recognise it."
ENGINE = SleepEngine(
    name=NAME,
    title="Cardio-respiratory",
    source="Karlen, Mattiussi and Floreano 2008: Improving actigraph sleep/wake classification "
    "with cardio-respiratory signals",
    parameters=(
        Parameter("ecg_channel", "ECG channel", "", help=_BY_LABEL),
        Parameter("respiration_channel", "Respiration channel", "", help=_BY_LABEL),
        Parameter(
            "acceleration_channel",
            "Accelerometer",
            "",
            help="What its axes' labels share, or the labels with commas. Empty: recognise it.",
        ),
    ),
    channels=("signals",),
    model="required",
    run=run,
    epoch_seconds=(EPOCH_SECONDS,),
    onset_rule="first_sleep",
    placement="chest",
)
