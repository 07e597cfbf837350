"""Every table of docs/methods/validation.md."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks import diaries, presses, psg, speed
from benchmarks.intervals import format_with_interval, print_table
from harness import melidos
from harness.realdata import real
from scoring import pipeline, wear
from scoring.engines import units
from scoring.engines.registry import PUBLISHED
from scoring.formats import read
from scoring.numerics.arrays import runs
from scoring.placement import Placement
from scoring.recording import Recording
from scoring.settings import Settings
from scoring.study import Study
from scoring.training.shipped.sources import read_tables

MAIN_REST_HOURS = 3
LEAST_WORN = 0.8


def main() -> None:
    presses.main()
    diaries.main()
    psg.print_tables()
    actiware, awd = _read_device_files("actiware_csv/*.csv"), _read_device_files("awd/*.AWD")
    condor = [subject.recording for subject in melidos.load_subjects()]
    weeks = read_tables(real(melidos.FOLDER)).values()
    crossings = [
        replace(recording, activity=week["zcm"].copy(), units="zcm")
        for recording, week in zip(condor, weeks, strict=True)
    ]
    stated = [recording for recording in actiware if _main_rests(recording)]
    print_table(
        "Actiware's main rest intervals", ("Engine", "Found", "Share"), _found_rest_rows(stated)
    )
    columns: tuple[str, ...] = (
        "Files",
        "Engine",
        "Nights",
        "Sleep",
        "Latency",
        "WASO",
        "Awakenings",
    )
    groups = {"Actiware CSV": actiware, "Actiwatch AWD": awd, "Condor PIM": condor}
    print_table("A night's median (5th–95th centile)", columns, _plausibility_rows(groups))
    by_units = [
        *actiware,
        *awd,
        *condor,
        *crossings,
        *_read_device_files("agd/*"),
        *_read_device_files("bba_timeseries/*"),
    ]
    columns = ("Units", "Assumed", "Recordings", "Median", "Range")
    print_table("A busy minute", columns, _busy_minute_rows(by_units))
    speed.main()


def _read_device_files(pattern: str) -> list[Recording]:
    paths = sorted(real("devices").glob(pattern))
    return [replace(read(path), marker=None) for path in paths]


def _main_rests(recording: Recording) -> list[tuple[int, int]]:
    spans = [] if recording.vendor_rest is None else runs(recording.vendor_rest)
    return [(a, b) for a, b in spans if (b - a) * recording.epoch_seconds >= MAIN_REST_HOURS * 3600]


def _found_rest_rows(recordings: list[Recording]) -> Iterator[tuple[str, ...]]:
    """An interval is found if the engine's main rest covers half of it or more."""
    for engine in ("auto", *PUBLISHED, "tudor-locke"):
        files = []
        for recording in recordings:
            study = Study(pipeline.score(recording, Settings(engine, "oakley")))
            main_rest = np.zeros(len(recording), dtype=bool)
            for night in study.nights:
                main_rest[night.period.start : night.period.end] = True
            worn = [
                (a, b) for a, b in _main_rests(recording) if study.worn[a:b].mean() >= LEAST_WORN
            ]
            files.append([main_rest[a:b].mean() >= 0.5 for a, b in worn])
        found = np.concatenate(files)
        share = format_with_interval(files, lambda some: np.concatenate(some).mean(), percent=True)
        yield f"`{engine}`", f"{found.sum():.0f} of {len(found)}", share


def _plausibility_rows(groups: dict[str, list[Recording]]) -> Iterator[tuple[str, ...]]:
    """Nightly figures of two sleep engines in the same rest periods, with no reference."""
    for name, recordings in groups.items():
        for engine in ("learned", "oakley"):
            studies = (Study(pipeline.score(r, Settings("auto", engine))) for r in recordings)
            figures = [
                (n.total_sleep_minutes, n.onset_latency_minutes, n.waso_minutes, n.awakenings)
                for study in studies
                for n in study.nights
                if n.valid
            ]
            centiles = np.nanpercentile(np.array(figures, dtype=float), [50, 5, 95], axis=0)
            cells = ("{:.0f} ({:.0f}–{:.0f})".format(*figure) for figure in centiles.T)
            yield name, f"`{engine}`", str(len(figures)), *cells


def _busy_minute_rows(recordings: list[Recording]) -> Iterator[tuple[str, ...]]:
    for name, assumed in units.BUSY_MINUTE.items():
        at_wrist = [
            r.resampled(60)
            for r in recordings
            if r.units == name and r.placement_kind in (Placement.UNSTATED, Placement.WRIST)
        ]
        seen = [busy for r in at_wrist if (busy := units.busy_minute(r, wear.worn(r)))]
        spread = f"{np.median(seen):.0f}", f"{min(seen):.0f}–{max(seen):.0f}"
        yield f"`{name}`", f"{assumed:.0f}", str(len(seen)), *spread


if __name__ == "__main__":
    main()
