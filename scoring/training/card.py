"""The model card: what a model was trained on, and how it did on nights that it had not seen."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from scoring import __version__
from scoring.metrics.agreement import Confusion, limits_of_agreement
from scoring.numerics.arrays import BoolArray, FloatArray
from scoring.training.labels import HYPNOGRAM
from scoring.training.nights import Fold, Night, Source, split_by
from scoring.training.simulate import is_simulated

Card = dict[str, Any]
FIGURES = ("accuracy", "sleep_recall", "wake_recall", "kappa")
_ROC_POINTS = 200
_FEW_SUBJECTS = 5


@dataclass(frozen=True, eq=False)
class Verdict:
    """What a model said of each usable epoch of a night."""

    asleep: BoolArray
    evidence: FloatArray  # higher for sleep; NaN where the night was left unscored


Verdicts = Mapping[Night, Verdict]


def pooled_figures(verdicts: Verdicts, nights: Sequence[Night] | None = None) -> dict[str, Any]:
    """Accuracy, both recalls, kappa and the confusion counts over all the nights' epochs."""
    asleep, _, truth = _pooled(verdicts, nights or list(verdicts))
    counts = Confusion.of(asleep, truth)
    values = (counts.accuracy, counts.sensitivity, counts.specificity, counts.kappa)
    confusion = {
        "both_asleep": counts.both_asleep,
        "both_awake": counts.both_awake,
        "false_sleep": counts.false_sleep,
        "false_wake": counts.false_wake,
    }
    return dict(zip(FIGURES, map(_rounded, values), strict=True)) | {"confusion": confusion}


def figures_by_subject(verdicts: Verdicts) -> dict[str, dict[str, Any]]:
    subjects = sorted({night.subject for night in verdicts})
    return {s: pooled_figures(verdicts, [n for n in verdicts if n.subject == s]) for s in subjects}


def comparison_table(title: str, note: str, rows: Mapping[str, Verdicts]) -> dict[str, Any]:
    """A table of alternatives, each judged on the same folds."""
    return {
        "title": title,
        "note": note,
        "rows": [
            {
                "label": label,
                "all": pooled_figures(verdicts),
                "subjects": figures_by_subject(verdicts),
            }
            for label, verdicts in rows.items()
        ],
    }


def make_card(
    summary: str,
    folds: Sequence[Fold],
    held_out: Verdicts,
    restarts: Sequence[Verdicts] = (),
    tables: Sequence[dict[str, Any]] = (),
    notes: Sequence[str] = (),
) -> Card:
    """The model card as JSON.

    `held_out` comes from models made as the final one is, each without the nights it judges.
    """
    nights = sorted(held_out, key=lambda night: (night.subject, night.date))
    scorers = {"model": held_out, **_baselines(nights)}
    results = {name: pooled_figures(verdicts) for name, verdicts in scorers.items()}
    per_night = [_night_row(night, scorers) for night in nights]
    return {
        "summary": summary,
        "software_version": __version__,
        "data": _data(nights),
        "split_by": split_by(nights),
        "folds": [
            {"held_out": _held_out(fold, split_by(nights)), **pooled_figures(held_out, fold.test)}
            for fold in folds
        ],
        "results": results,
        "usual_engine": ", ".join(sorted({night.source.usual_engine for night in nights} - {""})),
        "restarts": _over_restarts(restarts or [held_out]),
        "subjects": figures_by_subject(held_out),
        "roc": _roc(held_out),
        "nights": per_night,
        "bland_altman": {
            measure: {name: _limits(per_night, name, measure) for name in scorers}
            for measure in ("sleep_minutes", "waso_minutes")
        },
        "tables": list(tables),
        "notes": [*_warnings(nights, results), *notes],
    }


def result_rows(card: Card) -> list[tuple[str, dict[str, Any]]]:
    """The headline figures with their captions, in the order in which to show them."""
    results, restarts = card["results"], card["restarts"]
    rows = [("This model", results["model"])]
    if restarts["count"] > 1:
        rows += [
            (f"Mean of {restarts['count']} restarts", restarts["mean"]),
            ("SD over restarts", restarts["sd"]),
            ("Best restart (optimistic)", restarts["best"]),
        ]
    if "usual" in results:
        rows.append((f"Usual engine ({card['usual_engine']})", results["usual"]))
    return [*rows, ("Always asleep", results["always_asleep"])]


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(float(value), 4)


def _pooled(verdicts: Verdicts, nights: Sequence[Night]) -> tuple[BoolArray, FloatArray, BoolArray]:
    evidence = np.concatenate([verdicts[night].evidence for night in nights])
    scored = np.isfinite(evidence)
    asleep = np.concatenate([verdicts[night].asleep for night in nights])
    truth = np.concatenate([night.asleep for night in nights])
    return asleep[scored], evidence[scored], truth[scored]


def _baselines(nights: Sequence[Night]) -> dict[str, Verdicts]:
    def verdicts(state_of: Callable[[Night], FloatArray]) -> Verdicts:
        return {night: Verdict(state_of(night) == 1, state_of(night)) for night in nights}

    usual = verdicts(lambda night: night.source.usual[night.epochs])
    scored = any(np.isfinite(verdict.evidence).any() for verdict in usual.values())
    always = verdicts(lambda night: np.ones(len(night.epochs)))
    return ({"usual": usual} if scored else {}) | {"always_asleep": always}


def _sources(nights: Sequence[Night]) -> list[Source]:
    return list(dict.fromkeys(night.source for night in nights))


def _data(nights: Sequence[Night]) -> dict[str, Any]:
    def amount(some: Sequence[Night]) -> dict[str, Any]:
        asleep = np.concatenate([night.asleep for night in some])
        return {
            "nights": len(some),
            "hours": round(some[0].source.timeline.minutes(len(asleep)) / 60, 2),
            "wake_share": _rounded(1 - asleep.mean()),
        }

    sources = _sources(nights)
    units = {source.recording.units for source in sources}
    return amount(nights) | {
        "subjects": len({night.subject for night in nights}),
        "epoch_seconds": sources[0].timeline.epoch_seconds,
        "units": sorted(units),
        "simulated": any(is_simulated(source.recording) for source in sources),
        "recordings": [
            {"subject": s.example.subject, "name": s.example.name, "labels": s.labelled_by}
            | amount([night for night in nights if night.source is s])
            for s in sources
        ],
    }


def _held_out(fold: Fold, by: str) -> list[str]:
    return sorted({night.subject if by == "subject" else night.date for night in fold.test})


def _over_restarts(restarts: Sequence[Verdicts]) -> dict[str, Any]:
    """The best is picked with the test nights in view, so it flatters."""
    runs = [pooled_figures(verdicts) for verdicts in restarts]
    table = {name: [run[name] or 0.0 for run in runs] for name in FIGURES}
    best = int(np.argmax(table["accuracy"]))
    return {
        "count": len(runs),
        "mean": {name: _rounded(np.mean(values)) for name, values in table.items()},
        "sd": {
            name: _rounded(np.std(values, ddof=1)) if len(runs) > 1 else None
            for name, values in table.items()
        },
        "best": {name: values[best] for name, values in table.items()},
    }


def _roc(verdicts: Verdicts) -> dict[str, Any]:
    from sklearn.metrics import auc, roc_curve

    _, evidence, truth = _pooled(verdicts, list(verdicts))
    false_sleep, sleep_recall, _ = roc_curve(truth, evidence)
    # Evenly along the curve, so that its steep start keeps its shape.
    kept = np.unique(np.searchsorted(false_sleep + sleep_recall, np.linspace(0, 2, _ROC_POINTS)))
    return {
        "area": _rounded(auc(false_sleep, sleep_recall)),
        "false_sleep_rate": false_sleep[kept].round(4).tolist(),
        "sleep_recall": sleep_recall[kept].round(4).tolist(),
    }


def _night_row(night: Night, scorers: Mapping[str, Verdicts]) -> dict[str, Any]:
    def totals(asleep: BoolArray) -> dict[str, float]:
        sleep = np.flatnonzero(asleep)
        waso = int(np.ptp(sleep)) + 1 - len(sleep) if len(sleep) else 0
        minutes = night.source.timeline.minutes
        return {
            "sleep_minutes": round(minutes(len(sleep)), 1),
            "waso_minutes": round(minutes(waso), 1),
        }

    row = {"subject": night.subject, "date": night.date, "reference": totals(night.asleep)}
    for name, verdicts in scorers.items():
        # Totals over fewer epochs than the reference's would show a difference that is not there.
        if np.isfinite(verdicts[night].evidence).mean() >= 0.98:
            row[name] = totals(verdicts[night].asleep)
    return row


def _limits(rows: Sequence[Mapping[str, Any]], name: str, measure: str) -> dict[str, float] | None:
    differences = [row[name][measure] - row["reference"][measure] for row in rows if name in row]
    return limits_of_agreement(differences) if len(differences) >= 2 else None


def _warnings(nights: Sequence[Night], results: Mapping[str, Any]) -> list[str]:
    data, notes = _data(nights), []
    if data["simulated"]:
        notes.append(
            "Simulated recordings were used. These figures show that training works, and say "
            "nothing about accuracy in patients."
        )
    if data["subjects"] == 1:
        notes.append("This is one patient's model. Nothing here shows that it suits anyone else.")
    elif data["subjects"] < _FEW_SUBJECTS:
        notes.append(f"With {data['subjects']} subjects, the next one may differ a great deal.")
    kappas = {name: result["kappa"] or 0 for name, result in results.items()}
    if kappas["model"] <= kappas.get("usual", 0):
        rival = "the usual engine" if "usual" in kappas else "chance"
        notes.append(f"The model agrees with the labels no better than {rival} does.")
    if "usual" not in results:
        notes.append("No usual engine can score these recordings, so none is compared.")
    if any(row["labels"] != HYPNOGRAM for row in data["recordings"]):
        notes.append("Some labels come from actigraphy: agreement with them is not with PSG.")
    notes += [
        f"{source.example.name} moves more when labelled asleep than awake. Check its labels' "
        "clock, and which value means sleep."
        for source in _sources(nights)
        if _moves_more_asleep(source)
    ]
    return notes


def _moves_more_asleep(source: Source) -> bool:
    activity = source.recording.activity
    sleep, wake = (activity[(source.truth == s) & np.isfinite(activity)] for s in (1, 0))
    return bool(len(sleep) and len(wake) and sleep.mean() > wake.mean())
