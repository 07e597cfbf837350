"""Sleep and wake from accelerometers on the bed, by a forest that the clinic trains."""

import numpy as np

from scoring.engines.base import Parameter, SleepEngine, SleepResult
from scoring.engines.bed.accelerometers import Accelerometer
from scoring.engines.bed.features import EPOCH_SECONDS, PER_SENSOR, count_movement, sensor_features
from scoring.engines.bed.forest import Forest
from scoring.engines.bed.positions import select
from scoring.engines.model import Model
from scoring.errors import FormatError, ParameterError, ScoringError, TooLittleData
from scoring.placement import Placement
from scoring.recording import Recording

NAME = "bed"


def _open(model: Model | None) -> tuple[Forest, list[str], float]:
    if model is None or model.engine != NAME:
        given = f", not one for {model.engine}" if model else ""
        raise ParameterError(f"The bed engine needs a bed model{given}. Train one first.")
    try:
        forest = Forest.from_arrays(model.arrays)
        positions = [str(position) for position in model.facts["positions"]]
        threshold_g = float(model.facts["threshold_g"])
        if threshold_g > 0 and forest.is_sound(PER_SENSOR * len(positions)):
            return forest, positions, threshold_g
    except (KeyError, TypeError, ValueError):
        pass
    raise FormatError("This bed model is damaged. Train it again.")


def sensors_for(
    model: Model, recording: Recording, positions: str = ""
) -> dict[str, Accelerometer]:
    """Sensors are placed as `positions` says, else by label, else as they were in training."""
    wanted = _open(model)[1]
    if not positions and (remembered := str(model.facts.get("assignment", ""))):
        try:
            return select(recording, wanted, remembered)
        except ScoringError:
            pass
    return select(recording, wanted, positions)


def run(recording: Recording, model: Model, positions: str = "") -> SleepResult:
    """Sleep and wake per 30 s. Epochs in which any sensor is silent are unscored."""
    forest, _, threshold_g = _open(model)
    sensors = sensors_for(model, recording, positions)
    measured = {
        at: count_movement(sensor, len(recording), threshold_g) for at, sensor in sensors.items()
    }
    if silent := [at for at, (above, _) in measured.items() if np.isnan(above).all()]:
        raise TooLittleData(f"The sensor at {', '.join(silent)} gave no signal.")
    features = np.hstack([sensor_features(*pair) for pair in measured.values()])
    scored = np.isfinite(features.sum(axis=1))
    probability = np.full(len(recording), np.nan)
    probability[scored] = forest.sleep_probability(features[scored])
    notes = [
        f"Scored from bed sensors ({', '.join(sensors)}). They cannot tell an empty bed from a "
        "still sleeper, nor one occupant from another."
    ]
    if not positions and recording.placement_kind not in (Placement.UNSTATED, Placement.BED):
        notes.append(
            f"The file's channels suggest a sensor on the {recording.placement}. Unless it lay "
            "on the bed, this scoring is wrong."
        )
    if not scored.all():
        notes.append(f"{(~scored).sum() / 2:g} min without signal from every sensor are unscored.")
    return SleepResult(
        asleep=probability >= 0.5,
        scored=scored,
        mobile=np.any([above > 0 for above, _ in measured.values()], axis=0),
        traces={"sleep_probability": probability},
        notes=(*notes, *map(str, model.facts.get("cautions", ()))),
    )


ENGINE = SleepEngine(
    name=NAME,
    title="Bed sensors",
    source="McDowell, Donnelly, Nugent, Galway and McGrath: Addressing the challenges of "
    "sleep/wake class imbalance in bed based non-contact actigraphic recordings of sleep",
    parameters=(
        Parameter(
            "positions",
            "Sensor positions",
            "",
            help="Like 'Acc1=left, Acc2=pillow'. Empty: read them from the channels' labels.",
        ),
    ),
    channels=("signals",),
    model="required",
    run=run,
    epoch_seconds=(EPOCH_SECONDS,),
    onset_rule="first_sleep",
    placement="bed",
)
