"""Rebuild the shipped models: `python -m scoring.training.shipped FOLDER`."""

import argparse
from pathlib import Path

from scoring.engines.shipped import path_of
from scoring.errors import ScoringError
from scoring.training.shipped import posture, rest, sleep
from scoring.training.shipped.laboratory import read_patients, volunteer_nights
from scoring.training.shipped.sources import read_tables


def main() -> None:
    parser = argparse.ArgumentParser(description="Rebuild the models of auto, learned and posture.")
    parser.add_argument("folder", type=Path, help="holds melidos, insomnia, walch and ichi14")
    folder = parser.parse_args().folder
    try:
        weeks, nights = read_tables(folder / "melidos"), read_tables(folder / "walch")
        pressed = read_tables(folder / "insomnia")
        patients = read_patients(folder / "ichi14")
    except ScoringError as error:
        parser.error(str(error))
    subjects = [
        *map(rest.make_examples, weeks.values()),
        *map(rest.make_pressed_examples, pressed.values()),
    ]
    for model in (
        rest.fit(subjects),
        sleep.fit(list(nights.values())),
        posture.fit(patients, volunteer_nights(nights)),
    ):
        path_of(model.engine).write_bytes(model.to_bytes())
        print(f"{path_of(model.engine)}: {model.facts['subjects']} subjects, {model.fingerprint}")


if __name__ == "__main__":
    main()
