"""The rhythm's metrics by name, and how each is written."""

from dataclasses import dataclass

from scoring.errors import TooLittleData
from scoring.metrics.clock import clock_text

CLOCK = "minutes after midnight"
ACTIVITY = "activity"  # stands for the recording's own unit


@dataclass(frozen=True)
class Metric:
    label: str
    anchor: str  # its heading in the definitions
    unit: str = ""
    decimals: int = 0
    signed: bool = False

    def text(self, value: float) -> str:
        if self.unit == CLOCK:
            return clock_text(value)
        rounded = round(value, self.decimals) + 0.0  # never "-0"
        number = f"{rounded:{'+' if self.signed and rounded else ''}.{self.decimals}f}"
        unit = "" if self.unit == ACTIVITY else self.unit
        return f"{number.replace('-', '−')} {unit}".strip()


METRICS = {
    "interdaily_stability": Metric("Interdaily stability (IS)", "interdaily-stability", "", 2),
    "intradaily_variability": Metric(
        "Intradaily variability (IV)", "intradaily-variability", "", 2
    ),
    "l5": Metric("Least active 5 h (L5)", "l5-m10-and-ra", ACTIVITY, 1),
    "l5_start": Metric("L5 starts", "l5-m10-and-ra", CLOCK),
    "m10": Metric("Most active 10 h (M10)", "l5-m10-and-ra", ACTIVITY, 1),
    "m10_start": Metric("M10 starts", "l5-m10-and-ra", CLOCK),
    "relative_amplitude": Metric("Relative amplitude (RA)", "l5-m10-and-ra", "", 2),
    "mesor": Metric("Cosinor mesor", "cosinor", ACTIVITY, 1),
    "amplitude": Metric("Cosinor amplitude", "cosinor", ACTIVITY, 1),
    "acrophase": Metric("Cosinor acrophase", "cosinor", CLOCK),
    "period_hours": Metric("Period", "period", "h", 1),
    "sleep_regularity_index": Metric("Sleep regularity index", "sleep-regularity-index"),
    "midpoint": Metric("Mean midpoint of sleep", "mean-midpoint", CLOCK),
    "drift_minutes_per_day": Metric("Drift of the midpoint", "drift", "min/day", signed=True),
    "social_jet_lag_minutes": Metric("Social jet lag", "social-jet-lag", "min", signed=True),
    "mean_lux": Metric("Mean light", "light-exposure", "lux"),
    "minutes_over_250_lux": Metric("Time over 250 lux", "light-exposure", "min/day"),
    "minutes_over_1000_lux": Metric("Time over 1000 lux", "light-exposure", "min/day"),
    "before_rest_lux": Metric("Light in the 3 h before rest", "light-exposure", "lux", 1),
    "in_rest_lux": Metric("Light during rest", "light-exposure", "lux", 1),
}


@dataclass(frozen=True)
class Figure:
    """A metric's value, or the reason why it has none."""

    label: str
    anchor: str
    unit: str
    value: float | None
    text: str  # the value for a reader, with its unit unless that is the unit of activity
    reason: str


def count_with_noun(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def require_at_least(found: int, least: int, noun: str) -> None:
    if found < least:
        raise TooLittleData(
            f"Needs {count_with_noun(least, noun)}; the recording has {found or 'none'}."
        )
