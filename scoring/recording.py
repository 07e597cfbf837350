"""What a device recorded, on a regular grid of epochs."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime
from math import gcd
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scoring.channels import ACTIVITY, CHANNELS, Regroup
from scoring.numerics.arrays import BoolArray, FloatArray
from scoring.placement import Placement

UNITS = {
    "actiwatch": "Actiwatch counts",
    "actigraph": "ActiGraph counts",
    "pim": "Condor PIM",
    "zcm": "zero crossings",
    "mg": "milli-g",
    "unknown": "unknown units",
}
# The keys of `Recording.measures` that scoring reads.
VECTOR_MAGNITUDE = "vector_magnitude"  # of ActiGraph counts, over all the axes
POSTURE_CHANGE = "posture_change_degrees"
DIGITAL_INTEGRATION = "digital_integration"  # every recording of raw acceleration has it
SKIN_CONTACT = "skin_contact_seconds"  # how long a wear sensor felt skin in the epoch
_ACTIGRAPH_RAW_FORMATS = ("gt3x", "actilife_raw_csv")


@dataclass(frozen=True, eq=False)
class Signal:
    """One raw channel, read from the file only when an engine asks for it."""

    label: str  # as the file names it
    rate_hz: float
    unit: str  # acceleration is always in "g"
    load: Callable[[], NDArray[np.float32]]  # evenly spaced from the recording's start; NaN in gaps


@dataclass(frozen=True)
class VendorSettings:
    """How the maker's software scored a file, in the names of our engines and protocol rules."""

    sleep_engine: str = ""
    parameters: dict[str, dict[str, float]] = field(default_factory=dict)  # by engine
    rules: dict[str, str | float] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()  # those of the recording's that hold only if these are not used
    notes: tuple[str, ...] = ()  # what holds only if they are


@dataclass(frozen=True, eq=False)
class Recording:
    """Epoch i begins at `start` + i · `epoch_seconds`. A missing value is NaN, never zero."""

    start: datetime  # the device's clock, with no zone
    epoch_seconds: int
    activity: FloatArray  # a total per epoch; a mean for `mg`
    units: str = "unknown"
    format: str = "table"
    utc_offset_seconds: int | None = None  # of the device's clock, if the file states it
    device: str = ""
    serial: str = ""
    placement: str = ""  # in the file's own words; see `placement_kind`
    subject: str = ""  # the name or code that the file's header gives, if any
    light_lux: FloatArray | None = None
    temperature_c: FloatArray | None = None
    marker: BoolArray | None = None
    off_wrist: BoolArray | None = None  # the device's own flag
    vendor_rest: BoolArray | None = None  # rest intervals stored by the maker's software
    vendor_asleep: FloatArray | None = None  # its verdict: 1 asleep, 0 awake, NaN unscored
    # Other measures of movement per epoch. Names ending in _mg are means; the others are totals.
    measures: dict[str, FloatArray] = field(default_factory=dict)
    signals: tuple[Signal, ...] = ()  # not stored with a scoring: read the file again for them
    warnings: tuple[str, ...] = ()  # what the reader had to repair or doubts
    vendor_settings: VendorSettings = field(
        default_factory=VendorSettings, kw_only=True
    )  # not stored

    def __len__(self) -> int:
        return len(self.activity)

    @property
    def placement_kind(self) -> Placement:
        """What the text of `placement` means for scoring."""
        return Placement.from_text(self.placement)

    @property
    def is_from_acceleration(self) -> bool:
        """Whether its movement was computed here, from raw samples."""
        return DIGITAL_INTEGRATION in self.measures

    @property
    def follows_posture(self) -> bool:
        """Whether it is a wrist's raw acceleration, and so is scored by its posture too.

        An ActiGraph's is not: it keeps to ActiLife's rules, so that a clinic's numbers hold.
        """
        return (
            POSTURE_CHANGE in self.measures
            and self.placement_kind in (Placement.WRIST, Placement.UNSTATED)
            and self.format not in _ACTIGRAPH_RAW_FORMATS
        )

    @property
    def keenest_counts(self) -> FloatArray:
        """The activity, or for ActiGraph counts the magnitude of three axes if the file has them.

        The first axis alone often reads zero in quiet waking, and for hours in sleep.
        """
        measures, counts = self.measures, self.activity
        if self.units != "actigraph":
            return counts
        if "axis2" in measures and "axis3" in measures:
            keener = np.sqrt(counts**2 + measures["axis2"] ** 2 + measures["axis3"] ** 2)
        else:
            keener = measures.get(VECTOR_MAGNITUDE, counts)
        return np.where(np.isfinite(keener), keener, counts)

    def resampled(self, epoch_seconds: int) -> "Recording":
        """The same recording on another grid. A last, incomplete epoch is dropped.

        Shorter epochs share a count out evenly: that suits a rest engine, never a sleep engine.
        """
        if epoch_seconds == self.epoch_seconds:
            return self
        step = gcd(epoch_seconds, self.epoch_seconds)
        parts, group = self.epoch_seconds // step, epoch_seconds // step
        length = len(self) * parts // group

        def regroup(values: NDArray[Any] | None, rule: Regroup) -> Any:
            if values is None or rule is Regroup.DROP:
                return None
            rows = np.repeat(values, parts)[: length * group].reshape(length, group)
            if rule is Regroup.ANY:
                return rows.any(axis=1)
            if rule is Regroup.MEAN_OF_PRESENT:
                return _mean_of_present(rows, axis=1)
            return rows.sum(axis=1) / (group if rule is Regroup.MEAN else parts)

        rules = {channel.recording_field: channel.regroup for channel in CHANNELS}
        if self.units == "mg":
            rules[ACTIVITY.recording_field] = Regroup.MEAN
        return replace(
            self,
            epoch_seconds=epoch_seconds,
            measures={
                name: regroup(values, Regroup.MEAN if name.endswith("_mg") else ACTIVITY.regroup)
                for name, values in self.measures.items()
            },
            **{name: regroup(getattr(self, name), rule) for name, rule in rules.items()},
        )


def _mean_of_present(values: FloatArray, axis: int) -> FloatArray:
    present = np.isfinite(values).sum(axis=axis)
    return np.nansum(values, axis=axis) / np.where(present > 0, present, np.nan)
