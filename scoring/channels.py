"""The channels that a recording can hold, each declared once.

Epoch tables, raw tables and EDF files find their columns and signals by these headings, and
`Recording.resampled` regroups each channel by its rule.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto


class Regroup(Enum):
    """How a channel's values are carried onto epochs of another length."""

    TOTAL = auto()  # summed, or shared out; missing if any part is missing
    MEAN = auto()  # missing if any part is missing
    MEAN_OF_PRESENT = auto()
    ANY = auto()  # true if any part is true
    DROP = auto()  # holds only for the epochs on which it was made


@dataclass(frozen=True, eq=False)
class Channel:
    """One series of a recording. Headings match without case, punctuation or bracketed units."""

    name: str
    recording_field: str
    unit: str
    regroup: Regroup
    headings: tuple[str, ...] = ()
    fallback_headings: tuple[str, ...] = ()  # used only if the file has none of `headings`
    opposite_headings: tuple[str, ...] = ()  # for a flag: these columns hold 0 where it is true
    # Each spelling of a unit that can be read, with the factor and then the shift that give `unit`.
    conversions: Mapping[str, tuple[float, float]] = field(default_factory=dict)

    @property
    def is_flag(self) -> bool:
        return self.regroup is Regroup.ANY

    @property
    def all_headings(self) -> tuple[str, ...]:
        return (*self.headings, *self.fallback_headings, *self.opposite_headings)


def _split(text: str) -> tuple[str, ...]:
    return tuple(text.split(", "))


def _spellings(text: str, factor: float, shift: float = 0) -> dict[str, tuple[float, float]]:
    return dict.fromkeys(_split(text), (factor, shift))


ACTIVITY = Channel(
    "activity",
    "activity",
    "",  # `Recording.units` names them
    Regroup.TOTAL,  # but a mean where the units are milli-g
    _split(
        "activity, activity count, activity counts, activity mg, wrist activity, count, counts, "
        "act, actigraphy, movement, motion, activité, aktivität, aktivitaet, activiteit, "
        "actividad, atividade, actividade, attività, aktivitet, aktywność, aktivita, aktiivisuus"
    ),
)
# Headings of activity that name their own units. Where a table has several, the first is scored.
UNITS_BY_HEADING = {"axis1": "actigraph", "pim": "pim", "zcm": "zcm", "enmo": "mg", "enmo mg": "mg"}
# Headings of activity that may be a total of counts or a mean in milli-g.
HEADINGS_OF_UNCLEAR_UNITS = _split("acc, acc mg, accel, acceleration, svm, magnitude, mg")

LIGHT = Channel(
    "light",
    "light_lux",
    "lux",
    Regroup.MEAN_OF_PRESENT,
    _split(
        "light, lux, light lux, light level, white light, white lux, illuminance, "
        "white illuminance, lumière, lumière blanche, licht, weißes licht, weisses licht, "
        "wit licht, luz, luz blanca, luz branca, luce, luce bianca, luminosidade"
    ),
    fallback_headings=_split("ambient light, ambient lux, ambient illuminance"),
    conversions=_spellings("lux, lx", 1)
    | _spellings("klux, klx", 1000)
    | _spellings("fc, foot-candles", 10.764),
)
TEMPERATURE = Channel(
    "temperature",
    "temperature_c",
    "°C",
    Regroup.MEAN_OF_PRESENT,
    _split(
        "temperature, temp, temp c, temperature c, skin temperature, skin temp, temperature skin, "
        "temp skin, wrist temperature, wrist temp, température, temperatur, temperatuur, "
        "temperatura"
    ),
    fallback_headings=_split("device temperature, device temp"),
    conversions=_spellings("°C, oC, Celsius, centigrade", 1)
    | _spellings("°F, oF, Fahrenheit", 1 / 1.8, -32 / 1.8)
    | _spellings("K, Kelvin", 1, -273.15),
)
MARKER = Channel(
    "marker",
    "marker",
    "",
    Regroup.ANY,
    _split(
        "marker, event, event marker, button, sleep event marker, marqueur, markierung, "
        "markering, marcador, marcatore, evento"
    ),
)
OFF_WRIST = Channel(
    "off_wrist",
    "off_wrist",
    "",
    Regroup.ANY,
    _split(
        "off-wrist, off-wrist status, non-wear, status nicht am handgelenk, status niet-om-pols, "
        "statut hors poignet"
    ),
    opposite_headings=_split("worn, wear, on-wrist"),
)
# Makers code their verdicts differently, so only a maker's own reader looks for these two.
VENDOR_REST = Channel("vendor_rest", "vendor_rest", "", Regroup.ANY)
VENDOR_ASLEEP = Channel("vendor_asleep", "vendor_asleep", "", Regroup.DROP)

CHANNELS = (ACTIVITY, LIGHT, TEMPERATURE, MARKER, OFF_WRIST, VENDOR_REST, VENDOR_ASLEEP)
# What every table and EDF file is searched for, beside activity.
SIDE_CHANNELS = tuple(c for c in CHANNELS if c.headings and c is not ACTIVITY)
