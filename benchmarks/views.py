"""Processor time behind the rhythm, agreement and evidence pages, on simulated recordings."""

import time
from collections.abc import Callable

from scoring.formats.simulate import simulate
from scoring.metrics.disagreement import agreement_of
from scoring.metrics.rhythm import rhythm_of
from scoring.metrics.verdicts import CORRECTED, Verdict, rest_verdicts, sleep_verdicts
from scoring.pipeline import score
from scoring.study import Study
from sleepweb.insights import evidence


def _compute_agreement(study: Study) -> None:
    for level in (rest_verdicts, sleep_verdicts):
        verdicts = {k: v for k, v in level(study, {}).items() if isinstance(v, Verdict)}
        for verdict in verdicts.values():
            agreement_of(verdict, verdicts[CORRECTED], study.timeline)


STEPS: dict[str, Callable[[Study], object]] = {
    "Rhythm": rhythm_of,
    "Agreement, both levels": _compute_agreement,
    "The fit at one moment": lambda study: evidence.fit(study, 600),
    "Cloud": evidence.cloud,
    "Six parameters": evidence.parameters,
    "Model check": evidence.check,
}


def main() -> None:
    for days in (14, 90):
        scoring = score(simulate(days))
        for name, step in STEPS.items():
            began = time.process_time()
            step(Study(scoring))
            print(f"{days} days  {name:24} {time.process_time() - began:6.2f} s")


if __name__ == "__main__":
    main()
