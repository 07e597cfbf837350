"""The model card that scoring.training.card builds, described for the OpenAPI schema."""

from typing import Any

from rest_framework import serializers as s

from scoring.training.card import FIGURES


def _object(name: str, /, **fields: Any) -> type[s.Serializer]:
    return type(f"Card{name}Serializer", (s.Serializer,), fields)


def _texts() -> s.ListField:
    return s.ListField(child=s.CharField())


def _by_scorer(kind: type[s.Serializer], **options: Any) -> dict[str, Any]:
    """`usual` is absent where no engine can score the recordings without a model."""
    scorers = ("model", "usual", "always_asleep")
    return {name: kind(required=False, **options) for name in scorers}


def _figures() -> dict[str, Any]:
    return {name: s.FloatField(allow_null=True) for name in FIGURES}


def _amount() -> dict[str, Any]:
    return {"nights": s.IntegerField(), "hours": s.FloatField(), "wake_share": s.FloatField()}


_CELLS = ("both_asleep", "both_awake", "false_sleep", "false_wake")
_Confusion = _object("Confusion", **{name: s.IntegerField(help_text="Epochs.") for name in _CELLS})
_Figures = _object("Figures", **_figures())
_Agreement = _object("Agreement", **_figures(), confusion=_Confusion())
_Totals = _object("Totals", sleep_minutes=s.FloatField(), waso_minutes=s.FloatField())
_Limits = _object("Limits", **{name: s.FloatField() for name in ("bias", "low", "high")})
_LimitsByScorer = _object("LimitsByScorer", **_by_scorer(_Limits, allow_null=True))
_Recording = _object(
    "Recording", subject=s.CharField(), name=s.CharField(), labels=s.CharField(), **_amount()
)
_Data = _object(
    "Data",
    **_amount(),
    subjects=s.IntegerField(),
    epoch_seconds=s.IntegerField(),
    units=_texts(),
    simulated=s.BooleanField(),
    recordings=_Recording(many=True),
)
_Fold = _object("Fold", held_out=_texts(), **_figures(), confusion=_Confusion())
_Results = _object("Results", **_by_scorer(_Agreement))
_Restarts = _object(
    "Restarts", count=s.IntegerField(), mean=_Figures(), sd=_Figures(), best=_Figures()
)
_Roc = _object(
    "Roc",
    area=s.FloatField(),
    false_sleep_rate=s.ListField(child=s.FloatField()),
    sleep_recall=s.ListField(child=s.FloatField()),
)
_Night = _object(
    "Night", subject=s.CharField(), date=s.DateField(), reference=_Totals(), **_by_scorer(_Totals)
)
_BlandAltman = _object(
    "BlandAltman", sleep_minutes=_LimitsByScorer(), waso_minutes=_LimitsByScorer()
)
_Row = _object(
    "Alternative", label=s.CharField(), all=_Agreement(), subjects=s.DictField(child=_Agreement())
)
_Table = _object("Table", title=s.CharField(), note=s.CharField(), rows=_Row(many=True))

CardSerializer = _object(
    "",
    engine=s.CharField(),
    parameters=s.DictField(),
    summary=s.CharField(),
    software_version=s.CharField(),
    data=_Data(),
    split_by=s.CharField(help_text="subject, or night for one patient's model."),
    folds=_Fold(many=True),
    results=_Results(help_text="Pooled over the epochs of the nights held out."),
    usual_engine=s.CharField(allow_blank=True),
    restarts=_Restarts(),
    subjects=s.DictField(child=_Agreement()),
    roc=_Roc(),
    nights=_Night(many=True),
    bland_altman=_BlandAltman(help_text="Scored minus labelled, with 95% limits of agreement."),
    tables=_Table(many=True, help_text="Alternatives, judged on the same folds."),
    notes=_texts(),
)
