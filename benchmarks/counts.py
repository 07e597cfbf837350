"""Counts computed from raw acceleration, against ActiLife's on the same recordings."""

from dataclasses import replace

import numpy as np

from harness.counts import actilife_counts, counts_per_second
from harness.realdata import real
from scoring import formats
from scoring.engines import cole_kripke

TWINS = {
    "link_100hz_idle_sleep.gt3x": "link_100hz_idle_sleep.csv.gz",
    "gt3xplus_30hz_old_format.gt3x": "gt3xplus_30hz.csv",
}
WRIST_FILES = ("actisleep_10s_wrist.agd", "wgt3xbt_60s_7d_sleep_scored_nonwear.agd")


def _other_axis_agreement(name):
    """How far the choice of axis moves Cole-Kripke's verdict, in minutes near some movement."""
    recording, axes = formats.read(real(f"devices/agd/{name}")), actilife_counts(name)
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
        ours = formats.read(real(f"devices/gt3x/{gt3x}")).activity
        theirs = formats.read(real(f"devices/actilife_raw_csv/{export}")).activity
        equal = np.isclose(ours, theirs, rtol=0, equal_nan=True).sum()
        print(f"{gt3x} against ActiLife's raw export: {equal} of {len(ours)} epochs equal")
    for name in WRIST_FILES:
        print(f"{name}, same verdict as from y: {_other_axis_agreement(name)}")


if __name__ == "__main__":
    main()
