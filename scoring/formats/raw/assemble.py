"""From a stream of samples to a Recording."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from scoring.channels import ACTIVITY, SIDE_CHANNELS
from scoring.errors import FormatError
from scoring.formats.options import ReadOptions
from scoring.formats.raw import labels
from scoring.formats.raw.scan import LEAST_PRESENT, scan_source
from scoring.formats.raw.signals import Signals
from scoring.formats.raw.source import Source, Stream
from scoring.formats.text import headings
from scoring.formats.text.headers import drop_filler
from scoring.formats.text.spelling import SECOND, to_datetime
from scoring.numerics.acceleration.movement import EPOCH_SECONDS
from scoring.numerics.acceleration.posture import posture_change_degrees
from scoring.numerics.acceleration.stillness import find_still_epochs
from scoring.numerics.arrays import FloatArray, runs
from scoring.recording import DIGITAL_INTEGRATION, POSTURE_CHANGE, VECTOR_MAGNITUDE, Recording

_DEAF_SHARE = 1 / 3  # of the busiest axis's counts


def assemble(
    source: Source, format: str, options: ReadOptions, progress: Callable[[float], None]
) -> Recording:
    """Activity comes from the first accelerometer, or else from a channel of activity."""
    scan = scan_source(source, progress)
    warnings = [*source.warnings, *scan.warnings]
    side: dict[str, Any] = {
        c.recording_field: scan.side_channel(c, warnings) for c in SIDE_CHANNELS
    }
    recording = Recording(
        start=to_datetime(round(scan.start) * SECOND),
        epoch_seconds=EPOCH_SECONDS,
        activity=np.full(scan.n_epochs, np.nan),
        format=format,
        utc_offset_seconds=source.utc_offset_seconds,
        device=source.device,
        serial=source.serial,
        placement=drop_filler(source.placement) or labels.placement_text(source.streams),
        subject=drop_filler(source.subject, source.serial),
        signals=Signals(source, scan.rates_hz, scan.start, scan.end).all(),
        warnings=tuple(warnings),
        **side,
    )
    if sensor := scan.first("acceleration"):
        if scan.rates_hz[sensor] <= 1 / EPOCH_SECONDS:
            raise FormatError(
                f"The acceleration has a sample every {1 / scan.rates_hz[sensor]:.0f} s, which is "
                "too seldom to show movement. Export the raw samples, or activity for each epoch."
            )
        return _with_movement(recording, source, sensor, scan.totals[sensor], options)
    if activity := [stream for stream in scan.rates_hz if stream.role == ACTIVITY.name]:
        # "Activity" says more than "Motion", which may be a leg's or a camera's.
        best = max(activity, key=lambda stream: labels.has_activity_word(stream.labels[0]))
        return _with_stored_activity(recording, best, options)
    return _with_warnings(recording, "The file has no acceleration or activity channel.")


def _with_movement(
    recording: Recording,
    source: Source,
    sensor: Stream,
    totals: dict[str, FloatArray],
    options: ReadOptions,
) -> Recording:
    seconds = totals["seconds"]
    seconds = np.where(seconds >= LEAST_PRESENT * EPOCH_SECONDS, seconds, np.nan)
    measures = _measures(totals, EPOCH_SECONDS / seconds)
    mean_g = totals["g_seconds"] / seconds
    if "counts" in totals and len(mean_g) == 3:
        measures[POSTURE_CHANGE] = posture_change_degrees(mean_g)
    notes = _gap_notes(seconds, measures)
    if "counts" in totals and options.units != "mg":
        axis = _counting_axis(totals["counts"], source.is_actigraph)
        activity, units = np.rint(totals["counts"][axis] * EPOCH_SECONDS / seconds), "actigraph"
        if not source.is_actigraph:
            notes.append(
                f"ActiGraph counts were computed from the channel {sensor.labels[axis]}. They are "
                "approximate unless it is an ActiGraph's y axis."
            )
    else:
        activity, units = measures["mean_magnitude_mg"], "mg"
        if options.units != "mg":
            notes.append("The rate is too low for counts, so activity is the mean magnitude.")
    if options.units not in ("", units):
        notes.append(f"The units {options.units} were not used: they do not apply to this signal.")
    off_wrist = recording.off_wrist
    if labels.stillness_means_removal(recording.placement, sensor):
        sd_g = np.sqrt(np.maximum(totals["g2_seconds"] / seconds - mean_g**2, 0))
        still = find_still_epochs(mean_g, sd_g, EPOCH_SECONDS)
        off_wrist = still if off_wrist is None else off_wrist | still
    moved = replace(
        recording, activity=activity, units=units, measures=measures, off_wrist=off_wrist
    )
    return _with_warnings(moved, *notes)


def _measures(totals: dict[str, FloatArray], to_whole: FloatArray) -> dict[str, FloatArray]:
    measures = {
        "mean_magnitude_mg": totals["digital_integration"] * 1000 / EPOCH_SECONDS,
        DIGITAL_INTEGRATION: totals["digital_integration"],
        "time_above_threshold_seconds": totals["time_above_threshold_seconds"],
    }
    if "counts" in totals:
        measures["zero_crossings"] = totals["zero_crossings"].max(axis=0)
        measures[VECTOR_MAGNITUDE] = np.linalg.norm(totals["counts"], axis=0)
    if "idle_seconds" in totals:
        measures["idle_seconds"] = totals["idle_seconds"]
    return {name: values * to_whole for name, values in measures.items()}


def _counting_axis(counts: FloatArray, is_actigraph: bool) -> int:
    """ActiGraph's axis 1 is y. A sensor mounted some other way may barely move along it."""
    sums = counts.sum(axis=1)
    y = min(1, len(sums) - 1)
    return y if is_actigraph or sums[y] >= _DEAF_SHARE * sums.max() else int(sums.argmax())


def _gap_notes(seconds: FloatArray, measures: dict[str, FloatArray]) -> list[str]:
    notes = []
    if gaps := [b - a for a, b in runs(np.isnan(seconds)) if a > 0]:
        notes.append(
            f"The signal has {len(gaps):,} gap{'s' * (len(gaps) > 1)}, "
            f"{_duration_text(sum(gaps) * EPOCH_SECONDS)} in all. That time is left unscored."
        )
    if idle_seconds := np.nansum(measures.get("idle_seconds", 0.0)):
        notes.append(
            f"The device stored nothing for {_duration_text(idle_seconds)} while it felt no "
            "movement (idle sleep mode). As in ActiLife, that time has zero counts; "
            "an unbroken hour of it is taken as not worn."
        )
    return notes


def _duration_text(seconds: float) -> str:
    if seconds >= 7200:
        return f"{seconds / 3600:.1f} hours"
    return f"{seconds / 60:.0f} minutes" if seconds >= 120 else f"{seconds:.0f} seconds"


def _with_stored_activity(recording: Recording, stream: Stream, options: ReadOptions) -> Recording:
    """An actigraph's own measure, as some makers export it to EDF."""
    signal = next(s for s in recording.signals if s.label == stream.labels[0])
    heading = f"{signal.label} ({stream.unit})" if stream.unit else signal.label
    units = options.units or headings.activity_units(heading)
    epoch_seconds = max(EPOCH_SECONDS, round(1 / signal.rate_hz))
    per_epoch = round(epoch_seconds * signal.rate_hz)
    if abs(per_epoch - epoch_seconds * signal.rate_hz) > 1e-6:
        raise FormatError(f"The rate of {signal.label} does not divide into epochs.")
    values = signal.load().astype(np.float64)
    if (values < -0.01 * np.nanmax(np.abs(values))).any():
        return _with_warnings(
            recording, f"{signal.label} has negative values, so it is not activity."
        )
    recording = recording.resampled(epoch_seconds)
    n_epochs = len(recording)
    values = np.append(values.clip(0), np.full(per_epoch, np.nan))[: n_epochs * per_epoch]
    totals = values.reshape(n_epochs, per_epoch).sum(axis=1)
    notes: list[str] = []
    if units == "mg":
        totals = headings.to_milli_g(totals / per_epoch, heading, options.units, notes)
    return _with_warnings(replace(recording, activity=totals, units=units), *notes)


def _with_warnings(recording: Recording, *warnings: str) -> Recording:
    return replace(recording, warnings=(*recording.warnings, *warnings))
