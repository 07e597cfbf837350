"""Our sleep engines and nightly figures against what Actiware and ActiLife wrote themselves."""

from collections import Counter

from harness.vendors import ACTILIFE, actiware_exports, epoch_agreement, night_comparisons


def main() -> None:
    equal, total = Counter(), Counter()
    for name, vendor in actiware_exports().items():
        cut = vendor["edge_epochs_differing_because_file_was_cut"]
        seconds, same, count = epoch_agreement(name, "oakley", cut)
        equal[f"oakley, {seconds:3} s"] += same
        total[f"oakley, {seconds:3} s"] += count
        if "nights" in vendor:
            for figure, start, ours, theirs in night_comparisons(name, vendor["nights"]):
                equal[figure] += ours == theirs
                total[figure] += 1
                if ours != theirs:
                    print(f"{name}, {start}: {figure} is {ours}, not {theirs}")
    for engine, name in ACTILIFE.items():
        _, equal[engine], total[engine] = epoch_agreement(name, engine)
    for what in sorted(total):
        print(f"{what:16}{equal[what]:8,} of {total[what]:,}")


if __name__ == "__main__":
    main()
