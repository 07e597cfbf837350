"""Wear detection against the MeLiDos diaries, with and without the device's thermometer."""

from dataclasses import replace

import numpy as np

from harness import melidos
from scoring.wear import worn


def main() -> None:
    subjects = list(melidos.load_subjects())
    sleep = np.concatenate([s.labels.asleep & ~s.labels.still for s in subjects])
    still = np.concatenate([s.labels.still for s in subjects])
    print(f"{len(subjects)} subjects, {sleep.sum()} min of diary sleep, {still.sum()} motionless")
    full = [s.recording for s in subjects]
    bare = [replace(recording, temperature_c=None) for recording in full]
    for name, recordings in (("with temperature", full), ("activity alone", bare)):
        removed = ~np.concatenate([worn(recording) for recording in recordings])
        print(
            f"{name}: not worn in {removed[sleep].mean():.2%} of diary sleep "
            f"and {removed[still].mean():.1%} of motionless time"
        )


if __name__ == "__main__":
    main()
