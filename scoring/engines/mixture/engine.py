"""Rest from the balance of a Maxwell and a normal component of activity (Pires 2008).

docs/methods/engines/mixture.md lists the departures from the thesis.
"""

from typing import Any

import numpy as np

from scoring.engines.base import Parameter, RestEngine, RestResult
from scoring.engines.mixture.filtering import filter_parameters
from scoring.engines.mixture.fit import fit_every_epoch, make_fitter
from scoring.engines.mixture.histograms import make_histograms
from scoring.numerics.arrays import BoolArray, FloatArray
from scoring.numerics.graph_cut import segment
from scoring.recording import Recording

_WEIGHT_ROWS = range(0, 6, 3)  # α and β
_LINE_RANGE = (-0.6, 0.2)  # keeps the line sensible in a recording that is nearly all one state
_LINE_ROUNDS = 3


def run(recording: Recording, worn: BoolArray, **parameters: Any) -> RestResult:
    """Rest where α − β lies below the rest line, smoothed by a graph cut."""
    histograms = make_histograms(recording, worn, **parameters)
    theta = fit_every_epoch(histograms, make_fitter(histograms, **parameters))
    alpha, beta = filter_parameters(theta, _WEIGHT_ROWS, **parameters)
    balance = alpha - beta
    line = rest_line(balance, **parameters)
    note = f"The mixture method took α−β below {line:.2f} as rest, a level set from this recording."
    return RestResult(
        rest=_rest_below(line, balance, parameters["switch_cost"]),
        traces={"alpha_minus_beta": balance},
        notes=(note,) if line else (),
    )


def rest_line(
    balance: FloatArray, *, adapt_line: bool, line_percent: float, switch_cost: float, **_: object
) -> float:
    """The level of α − β that divides rest from wake. The thesis has it at zero.

    How many waking minutes read as still depends on the device and the person, so the line is
    moved to a set share of the way from this recording's usual rest to its usual wake.
    """
    line = 0.0
    for _round in range(_LINE_ROUNDS if adapt_line else 0):
        rest = _rest_below(line, balance, switch_cost)
        wake = ~rest & np.isfinite(balance)
        if not (rest.any() and wake.any()):
            break
        low, high = np.median(balance[rest]), np.median(balance[wake])
        line = float(np.clip(low + line_percent / 100 * (high - low), *_LINE_RANGE))
    return line


def _rest_below(line: float, balance: FloatArray, switch_cost: float) -> BoolArray:
    # Equation 25: turning an epoch from awake to rest changes the energy by 2·(α − β).
    return segment(2 * (line - balance), switch_cost) & np.isfinite(balance)


ENGINE = RestEngine(
    name="mixture",
    title="Maxwell and normal mixture",
    source="Pires 2008",
    run=run,
    always_runs=True,
    standing_traces=("alpha_minus_beta",),
    parameters=(
        Parameter(
            "window_minutes", "Window", 61, "min", 15, 241,
            help="Centred on each minute; an even length is rounded up.",
        ),
        Parameter("bins", "Histogram bins", 20, "", 10, 64),
        Parameter(
            "threshold_percent", "Movement threshold", 5.0, "% of brisk activity", 0.2, 25,
            help="Divides still from moving minutes. Raise it for a restless sleeper.",
        ),
        Parameter(
            "threshold_mg", "Fixed movement threshold", 0.0, "mg", 0, 500, published=32.0,
            help="For recordings in milli-g only. With 0 it is derived from the recording.",
        ),
        Parameter(
            "square_root", "Take the square root of activity", True, published=False,
            help="Spreads out the low counts, where rest and quiet wakefulness differ.",
        ),
        Parameter(
            "bin_masses", "Fit bin masses", True, published=False,
            help="Otherwise the density at each bin's centre is fitted.",
        ),
        Parameter(
            "bounded", "Bound the fit", True, published=False,
            help="Keeps the weights between 0 and 1, and the normal below the threshold.",
        ),
        Parameter(
            "maxwell_absent_percent", "Maxwell absent below", 5.0, "% of the window", 0, 40,
            help="A window with less movement than this is fitted by the normal alone.",
        ),
        Parameter(
            "normal_absent_percent", "Normal absent below", 2.5, "% of the window", 0, 40,
            help="A window with less stillness than this is fitted by the Maxwell alone.",
        ),
        Parameter(
            "outlier_percent", "Outliers rejected", 2.0, "%", 0, 10,
            help="The top share of each fitted parameter.",
        ),
        Parameter("kalman_minutes", "Kalman time constant", 3.0, "min", 0.1, 120),
        Parameter(
            "kalman_smoothing", "Smooth backwards too", True, published=False,
            help="Removes the lag of the forward Kalman filter.",
        ),
        Parameter(
            "adapt_line", "Set the rest line from the recording", True, published=False,
            help="Otherwise rest is where α−β is below zero.",
        ),
        Parameter(
            "line_percent", "Rest line", 33.0, "% of the way from rest to wake", 10, 90,
            help="Raise it to find more rest.",
        ),
        Parameter(
            "switch_cost", "Cost of a transition (λ)", 15.0, "", 0, 500,
            help="Higher values drop short naps and bridge awakenings.",
        ),
    ),
)  # fmt: skip
