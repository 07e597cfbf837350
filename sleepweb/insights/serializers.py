"""What the calls take and, for the schema, what they give."""

from typing import Any

from rest_framework import serializers as s

from scoring.metrics.catalogue import RHYTHM
from scoring.metrics.comparison import SLEEP_METRICS
from scoring.metrics.verdicts import CORRECTED
from sleepweb.insights.agreement import LEVELS
from sleepweb.insights.comparison import MOST_RECORDINGS


class AgreementFilter(s.Serializer):
    level = s.ChoiceField(
        list(LEVELS), default="rest", help_text="Compare rest periods, or sleep within them."
    )
    reference = s.CharField(
        default=CORRECTED, max_length=40, help_text="`corrected`, or any `engine` of the answer."
    )


class ComparisonFilter(s.Serializer):
    recording = s.ListField(
        child=s.IntegerField(min_value=1),
        default=list,
        max_length=MOST_RECORDINGS,
        help_text="Repeat it for each recording. Default: the first and the latest three.",
    )


def _number(help_text: str | None = None) -> s.FloatField:
    return s.FloatField(allow_null=True, help_text=help_text)


def _series(help_text: str) -> s.ListField:
    return s.ListField(child=_number(), allow_null=True, help_text=help_text)


def _reason() -> s.CharField:
    return s.CharField(allow_blank=True, help_text="Why there is no value; empty if there is one.")


class LeftOutSerializer(s.Serializer):
    date = s.DateField(help_text="Of the noon at which the day begins.")
    reason = s.CharField()


class CoverageSerializer(s.Serializer):
    activity_unit = s.CharField()
    notes = s.ListField(child=s.CharField(), help_text="Cautions for the reader of the rhythm.")
    too_few_nights = s.BooleanField(help_text="Fewer nights are valid than the protocol asks.")
    cautions = s.ListField(child=s.CharField(), help_text="Show these beside any mean.")
    valid_days = s.IntegerField()
    valid_nights = s.IntegerField()
    days_left_out = LeftOutSerializer(many=True)
    nights_left_out = LeftOutSerializer(many=True)


class RhythmFigureSerializer(s.Serializer):
    def get_fields(self) -> dict[str, Any]:
        return {
            "label": s.CharField(),
            "anchor": s.CharField(help_text="Its heading on the page /definitions/."),
            "unit": s.CharField(allow_blank=True),
            "value": _number(),
            "text": s.CharField(allow_blank=True, help_text="The value as the page writes it."),
            "reason": _reason(),
        }


class RhythmFiguresSerializer(s.Serializer):
    def get_fields(self) -> dict[str, Any]:
        return {name: RhythmFigureSerializer(help_text=m.label) for name, m in RHYTHM.items()}


class AverageDaySerializer(s.Serializer):
    bin_minutes = s.IntegerField(help_text="The first bin begins at midnight.")
    activity = _series("In `activity_unit`.")
    asleep = _series("The share of valid days asleep, from 0 to 1.")
    lux = _series("Mean light.")


class PeriodogramSerializer(s.Serializer):
    period_hours = s.ListField(child=s.FloatField())
    power = s.ListField(child=s.FloatField(), help_text="The share of variance explained.")
    threshold = s.FloatField(help_text="The power that a peak must reach.")


class SleepTimingSerializer(s.Serializer):
    date = s.DateField()
    day_type = s.CharField(help_text="work, free or unknown")
    sleep_onset = s.DateTimeField()
    midpoint = s.DateTimeField()
    final_waking = s.DateTimeField()
    total_sleep_minutes = s.FloatField()


class RhythmSerializer(CoverageSerializer):
    revision = s.IntegerField()
    figures = RhythmFiguresSerializer()
    drift_margin_minutes = _number("Half of the drift's 95% confidence interval.")
    average_day = AverageDaySerializer()
    periodogram = PeriodogramSerializer(allow_null=True)
    nights = SleepTimingSerializer(many=True, help_text="The valid nights that hold sleep.")


class NightDifferenceSerializer(s.Serializer):
    date = s.DateField()
    start = s.DateTimeField(help_text="The reference's rest start, or its sleep onset.")
    end = s.DateTimeField(help_text="The reference's rest end, or its final waking.")
    start_difference_minutes = _number("Engine − reference. Null if it missed the night.")
    end_difference_minutes = _number()


class DisagreementSerializer(s.Serializer):
    start = s.DateTimeField()
    end = s.DateTimeField()
    engine_positive = s.BooleanField(help_text="The engine says rest or sleep; the reference not.")


class PairAgreementSerializer(s.Serializer):
    minutes_compared = s.FloatField()
    error_rate = _number("From 0 to 1, like sensitivity and specificity.")
    sensitivity = _number("Null if the reference has no rest or sleep.")
    specificity = _number("Null if the reference has no wake.")
    kappa = _number("Cohen's.")
    median_start_difference_minutes = _number("Positive where the engine is later.")
    median_end_difference_minutes = _number()
    median_absolute_start_difference_minutes = _number()
    median_absolute_end_difference_minutes = _number()
    nights = NightDifferenceSerializer(many=True)
    disagreements = DisagreementSerializer(many=True)


class EngineAgreementSerializer(s.Serializer):
    engine = s.CharField(help_text="An engine, `corrected`, `vendor`, or `scoring-` and an id.")
    name = s.CharField()
    agreement = PairAgreementSerializer(allow_null=True)
    reason = _reason()
    note = s.CharField(allow_blank=True)


class AgreementTableSerializer(s.Serializer):
    revision = s.IntegerField()
    level = s.CharField()
    reference = s.CharField()
    left_out = LeftOutSerializer(many=True, help_text="Days for rest, nights for sleep.")
    engines = EngineAgreementSerializer(many=True)


class ComparedFigureSerializer(s.Serializer):
    value = _number("A time of day is in minutes after midnight.")
    reason = _reason()
    sd = _number()
    estimated = s.BooleanField()
    change = _number("From the first recording. Null if the two cannot be compared.")


class SideBySideFiguresSerializer(s.Serializer):
    def get_fields(self) -> dict[str, Any]:
        metrics = SLEEP_METRICS | RHYTHM
        return {name: ComparedFigureSerializer(help_text=m.label) for name, m in metrics.items()}


class ComparedRecordingSerializer(CoverageSerializer):
    id = s.IntegerField()
    revision = s.IntegerField()
    start = s.DateTimeField()
    end = s.DateTimeField()
    device = s.CharField(allow_blank=True)
    warnings = s.ListField(child=s.CharField(), help_text="Signs that it is another patient's.")
    simulated = s.BooleanField()
    protocol = s.CharField(allow_blank=True)
    protocol_changed = s.BooleanField()
    rest_engine = s.CharField()
    sleep_engine = s.CharField()
    approximate = s.BooleanField(help_text="Counts were rescaled to fit an engine.")
    figures = SideBySideFiguresSerializer()


class PatientComparisonSerializer(s.Serializer):
    cautions = s.ListField(child=s.CharField(), help_text="What differs besides the patient.")
    recordings = ComparedRecordingSerializer(many=True, help_text="Oldest first.")
