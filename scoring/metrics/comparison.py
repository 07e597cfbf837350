"""One patient's studies side by side, each against the first."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from scoring.metrics.clock import shorter_way
from scoring.metrics.rhythm import METRICS, Rhythm
from scoring.metrics.rhythm.figures import ACTIVITY, CLOCK, Metric
from scoring.metrics.summary import summarise
from scoring.recording import UNITS
from scoring.study import Study

_NIGHTLY = {
    "time_in_bed_minutes": Metric("Time in bed", "time-in-bed", "min"),
    "total_sleep_minutes": Metric("Total sleep time", "total-sleep-time", "min"),
    "onset_latency_minutes": Metric("Onset latency", "onset-latency", "min"),
    "waso_minutes": Metric("WASO", "waso", "min"),
    "awakenings": Metric("Awakenings", "awakenings", "", 1),
    "efficiency_percent": Metric("Efficiency", "efficiency", "%", 1),
    "fragmentation_index": Metric("Fragmentation", "fragmentation", "", 1),
    "sleep_onset": Metric("Sleep onset", "sleep-onset-and-final-waking", CLOCK),
    "final_waking": Metric("Final waking", "sleep-onset-and-final-waking", CLOCK),
}
_DAILY = {
    "sleep_minutes": Metric("Sleep in 24 hours", "valid-days", "min"),
    "naps": Metric("Naps a day", "main-sleep-and-naps", "", 1),
}
SLEEP_METRICS = _NIGHTLY | _DAILY
_ESTIMABLE = ("onset_latency_minutes", "efficiency_percent")


@dataclass(frozen=True)
class Cell:
    value: float | None
    reason: str = ""  # why there is no value
    sd: float | None = None
    estimated: bool = False
    change: float | None = None  # from the first study; in minutes for a time of day


def compare(studies: Sequence[Study], rhythms: Sequence[Rhythm]) -> dict[str, list[Cell]]:
    """A cell for each study, by the keys of SLEEP_METRICS and then of the rhythm's METRICS."""
    columns = [
        _sleep_cells(summarise(study))
        | {name: Cell(figure.value, figure.reason) for name, figure in rhythm.figures.items()}
        for study, rhythm in zip(studies, rhythms, strict=True)
    ]
    for study, column in zip(studies[1:], columns[1:], strict=True):
        for name, metric in (SLEEP_METRICS | METRICS).items():
            before, after = columns[0][name].value, column[name].value
            comparable = metric.unit != ACTIVITY or same_scale(studies[0], study)
            if before is not None and after is not None and comparable:
                # Of the figures as they are written, so that a reader's subtraction agrees.
                change = round(after, metric.decimals) - round(before, metric.decimals)
                change = shorter_way(change) if metric.unit == CLOCK else change
                column[name] = replace(column[name], change=round(change, 4))
    return {name: [column[name] for column in columns] for name in SLEEP_METRICS | METRICS}


def same_scale(first: Study, second: Study) -> bool:
    return first.recording.units == second.recording.units != "unknown"


def find_cautions(studies: Sequence[Study]) -> list[str]:
    """What differs besides the patient, and so could pass for a change in them."""
    aspects = {
        "devices": [study.recording.device or "not stated" for study in studies],
        "activity units": [UNITS[study.recording.units] for study in studies],
        "epoch lengths": [f"{study.timeline.epoch_seconds} s" for study in studies],
        "rest engines": [study.scoring.provenance.rest_engine for study in studies],
        "sleep engines": [study.scoring.provenance.sleep_engine for study in studies],
        "time zones": [study.timeline.zone_name for study in studies],
    }
    found = [
        f"The {aspect} differ: {', '.join(dict.fromkeys(values))}."
        for aspect, values in aspects.items()
        if len(set(values)) > 1
    ]
    settings: dict[str, list[Any]] = {}
    for provenance in (study.scoring.provenance for study in studies):
        for engine in (provenance.rest_engine, provenance.sleep_engine):
            settings.setdefault(engine, []).append(provenance.parameters.get(engine))
    found += [
        f"The parameters of {engine} differ."
        for engine, used in settings.items()
        if any(other != used[0] for other in used)
    ]
    if len({study.scoring.provenance.model for study in studies}) > 1:
        found.append("The trained models differ.")
    if not all(same_scale(studies[0], study) for study in studies[1:]):
        found.append("Levels of activity show no change where their units differ or are unknown.")
    return found


def _sleep_cells(summary: dict[str, Any]) -> dict[str, Cell]:
    cells = {}
    for name, metric in SLEEP_METRICS.items():
        group, noun = ("all", "night") if name in _NIGHTLY else ("per_day", "day")
        mean, sd = summary[group][name]["mean"], summary[group][name]["sd"]
        if not summary[f"valid_{noun}s"]:
            cells[name] = Cell(None, f"The recording has no valid {noun}.")
        elif mean is None:
            cells[name] = Cell(None, f"The valid {noun}s give no mean.")
        else:
            value = int(mean[:2]) * 60 + int(mean[3:]) if metric.unit == CLOCK else mean
            cells[name] = Cell(value, "", sd, summary["estimated"] and name in _ESTIMABLE)
    return cells
