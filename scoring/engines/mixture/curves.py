"""The mixture's curves and their derivatives, for many windows at once.

Positions are counted in bins, and windows lie along the last axis. A component is three rows
(weight, σ, c), so six rows make the thesis's θ = (α, σ_M, c_M, β, σ_N, c_N).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scoring.numerics.arrays import FloatArray

Floats = NDArray[np.floating[Any]]  # the fit runs in single precision, which halves its time

# Nothing is left of either curve this many σ out, and subnormal numbers are slow.
_REACH = 6.0
_ERFC_SERIES = (1.061405429, -1.453152027, 1.421413741, -0.284496736, 0.254829592)


def _bell(z: Floats) -> Floats:
    return np.exp(-0.5 * z * z) / math.sqrt(2 * math.pi)


def _upper_tail(distance: Floats, bell: Floats) -> Floats:
    """The normal's mass beyond a distance ≥ 0, to 1e-7 (Abramowitz and Stegun 7.1.26).

    It reuses the exponential that the derivatives need anyway.
    """
    t = 1 / (1 + 0.3275911 / math.sqrt(2) * distance)
    series = np.zeros_like(t)
    for coefficient in _ERFC_SERIES:
        series += coefficient * math.sqrt(math.pi / 2)
        series *= t
    return series * bell


def _normal_cdf(z: Floats) -> tuple[Floats, Floats]:
    bell = _bell(z)
    return 0.5 + np.copysign(0.5 - _upper_tail(np.abs(z), bell), z), bell


def _normal_pdf(z: Floats) -> tuple[Floats, Floats]:
    bell = _bell(z)
    return bell, -z * bell


def _maxwell_cdf(z: Floats) -> tuple[Floats, Floats]:
    bell = _bell(z)
    twice = 2 * z * bell
    return 1 - 2 * _upper_tail(z, bell) - twice, z * twice


def _maxwell_pdf(z: Floats) -> tuple[Floats, Floats]:
    twice = 2 * z * _bell(z)
    return z * twice, (2 - z * z) * twice


@dataclass(frozen=True)
class Shape:
    """A distribution at c = 0 and σ = 1. Each function gives its value and its slope."""

    cdf: Callable[[Floats], tuple[Floats, Floats]]
    pdf: Callable[[Floats], tuple[Floats, Floats]]
    lowest: float
    mean: float
    deviation: float

    def standardised(self, position: Floats, spread: Floats, shift: Floats) -> Floats:
        z = (position.astype(shift.dtype)[:, None] - shift) / spread
        return z.clip(self.lowest, _REACH, out=z)


NORMAL = Shape(_normal_cdf, _normal_pdf, -_REACH, 0.0, 1.0)
# Equations A.7 to A.9. Equations 1 and 3 misprint the exponent.
MAXWELL = Shape(_maxwell_cdf, _maxwell_pdf, 0.0, math.sqrt(8 / math.pi), math.sqrt(3 - 8 / math.pi))


@dataclass(frozen=True)
class Mixture:
    """A moving component of the given shape, plus a still one that is normal."""

    bins: int
    bin_masses: bool  # else the density at each bin's centre, as in equation 4
    moving: Shape = MAXWELL

    def jacobian(self, theta: Floats) -> Floats:
        """(6, bins, windows). Rows 0 and 3 are also the two curves at unit weight."""
        rows = np.empty((6, self.bins, theta.shape[1]), dtype=theta.dtype)
        fill = _fill_masses if self.bin_masses else _fill_densities
        fill(rows[:3], self.moving, theta[:3])
        fill(rows[3:], NORMAL, theta[3:])
        return rows

    def components(self, theta: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The share of the window that the moving and the still curve put in each bin."""
        rows = self.jacobian(theta)
        return theta[0] * rows[0], theta[3] * rows[3]


def _fill_masses(rows: Floats, shape: Shape, component: Floats) -> None:
    weight, spread, shift = component
    z = shape.standardised(np.arange(1.0, rows.shape[1]), spread, shift)
    below, density = shape.cdf(z)
    density *= -weight / spread
    for row, at_edges, total in zip(rows, (below, z * density, density), (1, 0, 0), strict=True):
        row[0] = at_edges[0]
        np.subtract(at_edges[1:], at_edges[:-1], out=row[1:-1])
        row[-1] = total - at_edges[-1]


def _fill_densities(rows: Floats, shape: Shape, component: Floats) -> None:
    weight, spread, shift = component
    z = shape.standardised(np.arange(0.5, rows.shape[1]), spread, shift)
    density, slope = shape.pdf(z)
    rows[0] = density / spread
    rows[1] = (density + z * slope) * (-weight / spread**2)
    rows[2] = slope * (-weight / spread**2)
