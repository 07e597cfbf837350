"""Counts computed from raw acceleration, against ActiLife's on the same recordings."""

import sqlite3
from contextlib import closing
from dataclasses import replace

import numpy as np

from benchmarks.data import DATA_DIR
from scoring import formats
from scoring.engines import cole_kripke
from scoring.numerics.acceleration.counts import Counter

DEVICES = DATA_DIR / "devices"
TWINS = {
    "link_100hz_idle_sleep.gt3x": "link_100hz_idle_sleep.csv.gz",
    "gt3xplus_30hz_old_format.gt3x": "gt3xplus_30hz.csv",
}
WRIST_FILES = ("actisleep_10s_wrist.agd", "wgt3xbt_60s_7d_sleep_scored_nonwear.agd")


def actilife_counts(name):
    """(x y z, epochs). ActiLife's axis 1 is y."""
    uri = (DEVICES / "agd" / name).resolve().as_uri() + "?immutable=1"
    with closing(sqlite3.connect(uri, uri=True)) as database:
        query = "SELECT axis2, axis1, axis3 FROM data ORDER BY dataTimestamp"
        return np.array(database.execute(query).fetchall()).T


def counts_per_second(name, low_frequency_extension):
    signals = formats.read(DEVICES / "gt3x" / name).signals[:3]
    g = np.array([signal.load() for signal in signals])
    count = Counter(int(signals[0].rate_hz), g[:, :1], low_frequency_extension)
    return count(g).reshape(3, -1, 10).sum(axis=2)


def _other_axis_agreement(name):
    """How far the choice of axis moves Cole-Kripke's verdict, in minutes near some movement."""
    recording, axes = formats.read(DEVICES / "agd" / name), actilife_counts(name)
    minutes = [replace(recording, activity=axis * 1.0).resampled(60) for axis in axes]
    used = np.convolve(minutes[1].activity, np.ones(91), "same") > 0
    x, y, z = (cole_kripke.run(axis).asleep[used] for axis in minutes)
    return f"x {(x == y).mean():.1%}, z {(z == y).mean():.1%} of {used.sum():,} minutes"


def main() -> None:
    theirs = actilife_counts("link_1s_3min.agd")
    for title, extended in (("low-frequency extension, as in the AGD", True), ("normal", False)):
        ours = counts_per_second("link_90hz.gt3x", extended)
        print(
            f"90 Hz, {title}: {(ours == theirs).sum()} of {theirs.size} axis-seconds equal; "
            f"axis 1 totals {ours[1].sum():.0f} against {theirs[1].sum():.0f}"
        )
    for gt3x, export in TWINS.items():
        ours = formats.read(DEVICES / "gt3x" / gt3x).activity
        theirs = formats.read(DEVICES / "actilife_raw_csv" / export).activity
        equal = np.isclose(ours, theirs, rtol=0, equal_nan=True).sum()
        print(f"{gt3x} against ActiLife's raw export: {equal} of {len(ours)} epochs equal")
    for name in WRIST_FILES:
        print(f"{name}, same verdict as from y: {_other_axis_agreement(name)}")


if __name__ == "__main__":
    main()
