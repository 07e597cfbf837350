"""Checks an accelerometer's unit against gravity, which measures 1 g at rest."""

import numpy as np

from scoring.errors import AmbiguousFile, FormatError
from scoring.formats.options import ReadOptions
from scoring.formats.raw.labels import G_PER_UNIT, STANDARD_GRAVITY, Group, g_per_unit
from scoring.formats.raw.source import Values


def scale_to_g(
    sensor: Group, first_values: Values, options: ReadOptions
) -> tuple[float, list[str]]:
    """The factor that converts a sensor's values to g, and any warnings.

    Raises FormatError or AmbiguousFile if the values at rest do not fit the stated unit.
    """
    magnitudes = np.linalg.norm(first_values.astype(np.float64), axis=0)
    magnitudes = magnitudes[magnitudes > 0]
    typical = float(np.median(magnitudes)) if len(magnitudes) else 1.0
    stated, names = g_per_unit(sensor.unit), ", ".join(sensor.stream.labels)
    if stated is None and 500 < typical < 2000:
        if options.units == "mg":
            return G_PER_UNIT["mg"], []
        raise AmbiguousFile(
            f"At rest {names} measure about {typical:.0f}, where 1 g is expected. Is it milli-g?",
            "units",
            {"mg": "Yes, milli-g"},
            [list(sensor.stream.labels), *([f"{v:g}" for v in row] for row in first_values.T[:7])],
            names,
        )
    if not sensor.unit and len(sensor.indices) == 3 and 0.9 < typical / STANDARD_GRAVITY < 1.1:
        return G_PER_UNIT["ms2"], [f"{names} measure {typical:.1f} at rest, so were read as m/s²."]
    scale = stated or 1.0
    if typical * scale > 2 or (sensor.unit and not stated and typical < 0.5):
        raise FormatError(
            f"At rest {names} measure about {typical:.3g}, so they are not in "
            f"{sensor.unit if stated else 'g'}. Convert them to g, or state their unit, "
            'as in the heading "x (m/s2)" or "x (mg)".'
        )
    if typical * scale < 0.5 and len(sensor.indices) == 3:
        return scale, [f"{names} show no gravity, so their unit could not be checked."]
    return scale, []
