"""The numbers behind the clinician's views of the mixture.

Each function takes what the engine took: a recording at 60 s, its worn mask and the resolved
parameters. Each raises TooLittleData where the engine would.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from scoring.engines.mixture.curves import NORMAL
from scoring.engines.mixture.engine import rest_line
from scoring.engines.mixture.filtering import filter_parameters
from scoring.engines.mixture.fit import (
    Fitter,
    fit_every_epoch,
    histogram_blocks,
    make_fitter,
    without_absent_shapes,
)
from scoring.engines.mixture.histograms import Histograms, make_histograms
from scoring.errors import ParameterError, TooLittleData
from scoring.numerics.arrays import BoolArray, FloatArray, IntArray
from scoring.recording import UNITS, Recording

PARAMETERS = {
    "alpha": "α, weight of the Maxwell",
    "sigma_maxwell": "σ of the Maxwell",
    "c_maxwell": "c, shift of the Maxwell",
    "beta": "β, weight of the normal",
    "sigma_normal": "σ of the normal",
    "c_normal": "c, centre of the normal",
}
MEASURES = {
    "kolmogorov_smirnov": "Kolmogorov–Smirnov distance",
    "residual_norm": "Residual norm",
    "kullback_leibler": "Kullback–Leibler divergence",
}
_LEAST_SHARE = 1e-6  # keeps the divergence finite where a curve leaves an occupied bin empty


@dataclass(frozen=True, eq=False)
class ParametersOverTime:
    """The six fitted parameters at every epoch."""

    values: dict[str, FloatArray]  # by the keys of PARAMETERS; filtered; NaN without evidence
    unit: str  # of σ and c
    rest_line: float  # the level of α − β that divides rest from wake


@dataclass(frozen=True, eq=False)
class WindowFit:
    """One window before any filtering. The histogram and curves are shares of it, per bin."""

    start: int  # the window is epochs [start, end)
    end: int
    minutes: int  # how many of them were worn
    edges: FloatArray  # in the recording's units; the outer bins also hold all beyond them
    threshold: float  # in the recording's units
    histogram: FloatArray
    maxwell: FloatArray  # weighted, so that maxwell + normal is the fit
    normal: FloatArray
    two_normals: FloatArray  # the rival fit, both components together
    values: dict[str, float]  # by the keys of PARAMETERS; an absent component's σ and c are NaN
    unit: str  # of σ and c
    maxwell_normal_errors: dict[str, float]  # by the keys of MEASURES; lower is better
    two_normals_errors: dict[str, float]


@dataclass(frozen=True)
class ModelCheck:
    """Table 3.1 of the thesis. Each dict has the keys of MEASURES."""

    windows: int  # those with a moving component; in the others the two models are the same
    maxwell_no_worse_percent: dict[str, float]
    maxwell_normal_median: dict[str, float]
    two_normals_median: dict[str, float]
    weight_sum_mean: float  # α + β over all windows, near 1 where the mixture fits
    weight_sum_deviation: float


def parameters_over_time(
    recording: Recording, worn: BoolArray, parameters: Mapping[str, Any]
) -> ParametersOverTime:
    """The thesis's Activity vector at every epoch."""
    histograms = make_histograms(recording, worn, **parameters)
    theta = fit_every_epoch(histograms, make_fitter(histograms, **parameters))
    filtered = filter_parameters(theta, range(6), **parameters)
    return ParametersOverTime(
        values=dict(zip(PARAMETERS, _on_fitted_scale(filtered, histograms), strict=True)),
        unit=_unit(recording, histograms),
        rest_line=rest_line(filtered[0] - filtered[3], **parameters),
    )


def window_fit(
    recording: Recording, worn: BoolArray, parameters: Mapping[str, Any], epoch: int
) -> WindowFit:
    """The histogram centred on `epoch`, with both models fitted to it."""
    if not 0 <= epoch < len(recording):
        raise ParameterError("That moment is outside the recording.")
    histograms = make_histograms(recording, worn, **parameters)
    epochs, counts = histograms.windows(epoch, epoch + 1)
    if len(epochs) == 0:
        raise TooLittleData("The device was not worn for long enough around that moment.")
    fitter = make_fitter(histograms, **parameters)
    theta, rival_curve = fitter.fit(counts), _two_normals(fitter, counts)
    maxwell, normal = fitter.mixture.components(theta)
    values = _on_fitted_scale(without_absent_shapes(theta), histograms)
    edges = histograms.activity_at(np.arange(histograms.bins + 1.0))
    return WindowFit(
        start=max(epoch - histograms.half_window, 0),
        end=min(epoch + histograms.half_window + 1, len(recording)),
        minutes=int(counts.sum()),
        edges=edges,
        threshold=float(edges[histograms.split]),
        histogram=counts[:, 0] / counts.sum(),
        maxwell=maxwell[:, 0],
        normal=normal[:, 0],
        two_normals=rival_curve[:, 0],
        values=_named(PARAMETERS, values),
        unit=_unit(recording, histograms),
        maxwell_normal_errors=_named(MEASURES, fit_errors(counts, maxwell + normal)),
        two_normals_errors=_named(MEASURES, fit_errors(counts, rival_curve)),
    )


def model_check(recording: Recording, worn: BoolArray, parameters: Mapping[str, Any]) -> ModelCheck:
    """Section 3.5: how often Maxwell + normal fits a window at least as well as two normals."""
    histograms = make_histograms(recording, worn, **parameters)
    fitter = make_fitter(histograms, **parameters)
    errors, weight_sums = [], []
    for _, counts in histogram_blocks(histograms):
        theta = fitter.fit(counts)
        curves = np.add(*fitter.mixture.components(theta)), _two_normals(fitter, counts)
        errors.append(np.array([fit_errors(counts, curve) for curve in curves])[..., theta[0] != 0])
        weight_sums.append(theta[0] + theta[3])
    ours, rival = np.concatenate(errors, axis=-1)
    if ours.size == 0:
        raise TooLittleData("No window holds enough movement to compare the two models.")
    weight_sum = np.concatenate(weight_sums)
    return ModelCheck(
        windows=ours.shape[1],
        maxwell_no_worse_percent=_named(MEASURES, 100 * (ours <= rival).mean(axis=1)),
        maxwell_normal_median=_named(MEASURES, np.median(ours, axis=1)),
        two_normals_median=_named(MEASURES, np.median(rival, axis=1)),
        weight_sum_mean=float(weight_sum.mean()),
        weight_sum_deviation=float(weight_sum.std()),
    )


def fit_errors(counts: IntArray, curve: FloatArray) -> FloatArray:
    """(3, windows), in the order of MEASURES. The divergence is in nats.

    The first and the last compare distributions, so for them the curve is scaled to sum to 1.
    """
    shares = counts / counts.sum(axis=0)
    model = curve.clip(_LEAST_SHARE)
    model /= model.sum(axis=0)
    distance = np.abs(np.cumsum(shares - model, axis=0)).max(axis=0)
    divergence = (shares * np.log(np.where(shares > 0, shares / model, 1))).sum(axis=0)
    return np.array([distance, np.linalg.norm(shares - curve, axis=0), divergence])


def _two_normals(fitter: Fitter, counts: IntArray) -> FloatArray:
    rival = replace(fitter, mixture=replace(fitter.mixture, moving=NORMAL))
    return np.add(*rival.mixture.components(rival.fit(counts)))


def _on_fitted_scale(theta: FloatArray, histograms: Histograms) -> FloatArray:
    return theta * np.array([1, histograms.bin_width, histograms.bin_width] * 2)[:, None]


def _unit(recording: Recording, histograms: Histograms) -> str:
    unit = UNITS[recording.units]
    return unit if histograms.power == 1 else f"√({unit})"


def _named(names: Mapping[str, str], values: FloatArray) -> dict[str, float]:
    return dict(zip(names, values.ravel().tolist(), strict=True))
