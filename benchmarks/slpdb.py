"""The heart-rate architecture against PSG on the MIT-BIH Polysomnographic Database.

The database's copy here has beat times and no waveform. So it is measured twice, leaving one
subject out: on the annotated beats, and on beats detected in an ECG synthesised from them.
"""

import numpy as np

from harness.slpdb import cross_validate, load_annotated_beats, load_semi_synthetic_ecg
from scoring.training.card import FIGURES, result_rows


def main() -> None:
    for title, load in (
        ("Annotated beats", load_annotated_beats),
        ("Semi-synthetic ECG", load_semi_synthetic_ecg),
    ):
        card = cross_validate(load)
        kappas = [figures["kappa"] for figures in card["subjects"].values()]
        print(f"\n{title}: {card['data']['hours']} h, {card['data']['wake_share']:.1%} wake")
        print(f"AUC {card['roc']['area']}; mean kappa by subject {np.mean(kappas):.3f}")
        print(" " * 28, *FIGURES)
        for label, figures in [*result_rows(card), *card["subjects"].items()]:
            print(f"{label:28}", *(f"{figures[name]:10.3f}" for name in FIGURES))
        for measured, limits in card["bland_altman"].items():
            print(f"{measured}, scored minus PSG: {limits['model']}")


if __name__ == "__main__":
    main()
