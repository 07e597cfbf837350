"""The inner workings of the mixture and autoregressive engines, as JSON for their charts.

They are worked out again from a scoring's stored activity, wear and parameters. Each function
raises TooLittleData, with the engine's reason, where the engine refuses the recording.
"""

from dataclasses import asdict
from functools import lru_cache
from typing import Any

import numpy as np

from scoring.engines import autoregressive, mixture
from scoring.engines.base import Engine
from scoring.engines.mixture import diagnostics
from scoring.errors import TooLittleData
from scoring.numerics.arrays import BoolArray, mask_of, runs, to_json_list
from scoring.numerics.regridding import regrid
from scoring.recording import UNITS, Recording
from scoring.study import Study, actogram
from scoring.study.result import Scoring

_MOST_POINTS = 4000  # in one line or one class of the cloud


def parameters(study: Study) -> dict[str, Any]:
    """The mixture's parameters over time, with the corrected rest periods."""
    rest = runs(_by_minute(study.scoring, study.rest))
    return _parameters(study.scoring) | {"rest": rest}


def fit(study: Study, minute: int) -> dict[str, Any]:
    """The mixture's fit at a minute, counted from the start of the recording."""
    found = diagnostics.window_fit(*_inputs(study.scoring, mixture.ENGINE), minute)
    curves = ("edges", "histogram", "maxwell", "normal", "two_normals")
    return {
        **{name: to_json_list(getattr(found, name), 5) for name in curves},
        "minutes": found.minutes,
        "threshold": found.threshold,
        "units": UNITS[study.recording.units],
        "values": dict(
            zip(found.values, to_json_list(np.array([*found.values.values()]), 3), strict=True)
        ),
        "maxwell_normal_errors": found.maxwell_normal_errors,
        "two_normals_errors": found.two_normals_errors,
    }


def check(study: Study) -> dict[str, Any]:
    """How well the mixture fits every window, against a model of two normals."""
    return _check(study.scoring)


def cloud(study: Study) -> dict[str, Any]:
    """The autoregressive coefficients on valid days, split by the corrected rest periods."""
    scoring = study.scoring
    recording, worn, settings = _inputs(scoring, autoregressive.ENGINE)
    days = mask_of(((day.start, day.end) for day in study.days if day.valid), len(study.worn))
    if not days.any():
        raise TooLittleData("The recording has no valid day.")
    worn = worn & _by_minute(scoring, study.worn & days)
    points = autoregressive.cloud(recording, worn, _by_minute(scoring, study.rest), **settings)
    if not any(map(len, points.values())):
        raise TooLittleData("No window lies wholly within rest or within wake.")
    return {"window_minutes": settings["window_minutes"]} | {
        name: to_json_list(rows[:: len(rows) // _MOST_POINTS + 1].T, 3)
        for name, rows in points.items()
    }


# These two are cached: they fit every minute of the recording, and a scoring never changes.


@lru_cache(maxsize=4)
def _parameters(scoring: Scoring) -> dict[str, Any]:
    recording, worn, settings = _inputs(scoring, mixture.ENGINE)
    found = diagnostics.parameters_over_time(recording, worn, settings)
    step = len(recording) // _MOST_POINTS + 1
    return {
        "step_minutes": step,
        "unit": found.unit,
        "rest_line": found.rest_line,
        "values": {
            name: to_json_list(actogram.bin_means(v, step), 3) for name, v in found.values.items()
        },
    }


@lru_cache(maxsize=4)
def _check(scoring: Scoring) -> dict[str, Any]:
    return asdict(diagnostics.model_check(*_inputs(scoring, mixture.ENGINE)))


def _inputs(scoring: Scoring, engine: Engine) -> tuple[Recording, BoolArray, dict[str, Any]]:
    recording = scoring.recording.resampled(60)
    worn = _by_minute(scoring, scoring.worn) & np.isfinite(recording.activity)
    return recording, worn, scoring.provenance.parameters[engine.name]


def _by_minute(scoring: Scoring, mask: BoolArray) -> BoolArray:
    seconds = scoring.timeline.epoch_seconds
    return regrid(mask, seconds, 60, len(mask) * seconds // 60)
