"""Our verdicts and nightly figures beside those that Actiware and ActiLife wrote."""

import numpy as np

from harness.realdata import device_facts, real
from scoring import formats
from scoring.pipeline import score
from scoring.settings import Settings
from scoring.study import Study

ACTILIFE = {
    "cole-kripke": "actilife_csv/gt3xplus_60s_colekripke.csv",
    "sadeh": "actilife_csv/gt3xplus_60s_sadeh.csv",
}
PRINTED = {
    "Sleep Time": "total_sleep_minutes",
    "Wake Time": "waso_minutes",
    "Efficiency": "efficiency_percent",
    "Onset Latency": "onset_latency_minutes",
    "#Wake Bouts": "awakenings",
}


def actiware_exports():
    """What Actiware wrote in each of its exports, by the file's path under `devices/`."""
    known = device_facts().values()
    return {file["file"]: file["vendor"] for file in known if file["format"] == "actiware_csv"}


def epoch_agreement(name, engine, cut_edges=()):
    """Return (epoch seconds, epochs equal to the vendor's, epochs). Unscored is a verdict too."""
    recording = formats.read(real(f"devices/{name}"))
    scoring = score(recording, Settings(rest_engine="whole", sleep_engine=engine))
    ours = np.where(scoring.scored, scoring.asleep, -1)
    same = np.delete(ours == np.nan_to_num(recording.vendor_asleep, nan=-1), list(cut_edges))
    return recording.epoch_seconds, int(same.sum()), len(same)


def night_comparisons(name, vendor_nights):
    """Yield (figure, rest start, ours, Actiware's) for each night. Times are the device's."""
    study = Study(score(formats.read(real(f"devices/{name}")), Settings(rest_engine="vendor")))

    def clock(time):
        return time and time.replace(tzinfo=None).isoformat()

    ours = {clock(night.rest_start): night for night in study.rests}
    for theirs in vendor_nights:
        start = theirs["rest_start"]
        yield "Rest end", start, start in ours and clock(ours[start].rest_end), theirs["rest_end"]
        if night := ours.get(start):
            yield "Onset", start, clock(night.sleep_onset), theirs["sleep_start"]
            yield "End", start, clock(night.final_waking), theirs["sleep_end"]
            for figure, value in theirs.get("printed", {}).items():
                if figure in PRINTED:
                    yield figure, start, round(getattr(night, PRINTED[figure]), 2), value
