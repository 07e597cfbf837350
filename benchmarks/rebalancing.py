"""What rebalancing trades, with the bed engine's forest on Walch's wrist counts against PSG."""

from harness.walch import compare_rebalancing
from scoring.training.card import FIGURES
from scoring.training.rebalancing import COMPARED


def main() -> None:
    print(" " * 48, *FIGURES)
    for label, result in compare_rebalancing(COMPARED).items():
        print(f"{label:48}", *(f"{result[name]:10.3f}" for name in FIGURES))


if __name__ == "__main__":
    main()
