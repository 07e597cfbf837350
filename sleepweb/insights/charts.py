"""What the charts of several views share. Places are hours on the clock from the first midnight."""

from typing import Any

import numpy as np

from scoring.numerics.arrays import BoolArray, mask_of, runs, to_json_list
from scoring.study import Study, actogram


def layers(study: Study, **masks: BoolArray) -> dict[str, Any]:
    """The kept part of the recording and each mask's runs in it, as pairs of hours."""
    kept = mask_of([study.kept], study.timeline.length)

    def hours(spans: Any) -> list[Any]:
        return to_json_list(actogram.clock_hours(study.timeline, np.array(spans)), 4)

    return {
        "first_date": actogram.first_date(study.timeline).isoformat(),
        "kept": hours(study.kept),
        "spans": {name: hours(runs(mask & kept)) for name, mask in masks.items()},
    }


def sleep_layers(study: Study) -> dict[str, Any]:
    """The layers for time not worn, rest and sleep."""
    return layers(study, not_worn=~study.worn, rest=study.rest, asleep=study.asleep)


def spiral(study: Study) -> dict[str, Any]:
    """The data of the spiral plot: sleep layers, and activity in bins of about ten minutes."""
    timeline, (first, last) = study.timeline, study.kept
    per_bin = max(timeline.epochs(10), 1)
    worn = np.where(study.worn, actogram.activity_per_minute(study.recording), np.nan)
    activity = actogram.bin_means(worn[first:last], per_bin)
    edges = np.append(np.arange(first, last, per_bin), last)
    return sleep_layers(study) | {
        "edges": to_json_list(actogram.clock_hours(timeline, edges), 4),
        "activity": to_json_list(activity, 1),
        "full_scale": actogram.full_scale(activity, 98),
    }
