"""Wear detection against the MeLiDos diaries, with and without the device's thermometer."""

from dataclasses import replace

import numpy as np

from benchmarks import melidos
from scoring.wear import worn


def main() -> None:
    subjects = list(melidos.subjects())
    sleep = np.concatenate([s.labels.asleep & ~s.labels.still for s in subjects])
    still = np.concatenate([s.labels.still for s in subjects])
    print(f"{len(subjects)} subjects, {sleep.sum()} min of diary sleep, {still.sum()} motionless")
    for name, changes in (("with temperature", {}), ("activity alone", {"temperature_c": None})):
        removed = ~np.concatenate([worn(replace(s.recording, **changes)) for s in subjects])
        print(
            f"{name}: not worn in {removed[sleep].mean():.2%} of diary sleep "
            f"and {removed[still].mean():.1%} of motionless time"
        )


if __name__ == "__main__":
    main()
