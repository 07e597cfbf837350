"""Every wrist sleep engine against polysomnography, in patients and in volunteers."""

import argparse
from collections.abc import Iterator, Sequence
from dataclasses import astuple

from benchmarks.intervals import format_with_interval, print_table
from harness import psg
from scoring.engines.accuracy import write_accuracy
from scoring.metrics.measure import number_text

_FIGURES = ("Kappa", "Wake recall", "Sleep recall", "Total sleep, min", "WASO, min")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="store the figures that reports state")
    print_tables(parser.parse_args().write)


def print_tables(write: bool = False) -> None:
    results = [(trial, psg.run_trial(trial)) for trial in psg.trials()]
    for population in (psg.PATIENTS, psg.VOLUNTEERS):
        rows = (
            (_label(trial), f"{trial.epoch_seconds} s", *_cells(outcomes))
            for trial, outcomes in results
            if trial.population == population
        )
        print_table(f"Against PSG: {population}", ("Engine", "Epoch", *_FIGURES), rows)
    uploads = ((f"`{name}`", *_cells(psg.run_uploads(name))) for name in ("posture", "cole-kripke"))
    print_table("Patients, with wear and rest found by default", ("Engine", *_FIGURES), uploads)
    if write:
        write_accuracy(psg.accuracy_of(trial, outcomes) for trial, outcomes in results)


def _label(trial: psg.Trial) -> str:
    return "".join([f"`{trial.engine}`", *(f", {k} {v:g}" for k, v in trial.parameters.items())])


def _cells(outcomes: Sequence[psg.Outcome]) -> Iterator[str]:
    subjects = dict.fromkeys(outcome.subject for outcome in outcomes)
    people = [[o for o in outcomes if o.subject == subject] for subject in subjects]
    yield format_with_interval(people, _pooled_kappa)
    pooled = psg.pooled(outcomes)
    yield from (f"{pooled.specificity:.2f}", f"{pooled.sensitivity:.2f}")
    for name in ("total_sleep_error_minutes", "waso_error_minutes"):
        limits = psg.limits_of([getattr(outcome, name) for outcome in outcomes])
        yield "{} ({} to {})".format(*(number_text(v, signed=True) for v in astuple(limits)))


def _pooled_kappa(people: Sequence[Sequence[psg.Outcome]]) -> float:
    return psg.pooled([outcome for nights in people for outcome in nights]).kappa or 0.0


if __name__ == "__main__":
    main()
