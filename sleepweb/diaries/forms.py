"""The forms for a diary's settings, alarm rules and event list."""

from datetime import date, datetime, time, timedelta
from typing import Any

from django import forms
from django.utils.timezone import now

from diary.alarms.base import KINDS, LIMITS
from diary.event_types import LABEL_LENGTH, EventType, new_key, validate_types
from diary.models import MAX_LINK_DAYS, Language
from sleepweb.diaries.models import PatientDiary


class EventTypeForm(forms.Form):
    key = forms.CharField(required=False, disabled=True)
    shown = forms.BooleanField(label="Offered", required=False, initial=True)
    label = forms.CharField(label="Name", max_length=LABEL_LENGTH, required=False)
    label_pt = forms.CharField(label="In Portuguese", max_length=LABEL_LENGTH, required=False)
    intensity = forms.BooleanField(label="Intensity 1–5", required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        row = self.initial.get("label", "new type")
        for field in self.fields.values():
            field.widget.attrs["aria-label"] = f"{field.label}: {row}"
        if not self.initial:
            self.fields["label"].widget.attrs["placeholder"] = "Add a type"


class EventListForm(forms.BaseFormSet):
    """A row for each type, and some blank ones. Once it is valid, `types` holds the result."""

    kept: list[EventType]

    def clean(self) -> None:
        if any(self.errors):
            return
        rows = [form.cleaned_data for form in self.forms if form.cleaned_data]
        taken = [row["key"] for row in rows]
        for row in rows:
            row["label"] = row["label"] or ("" if row["key"] else row["label_pt"])
            row["key"] = row["key"] or new_key(row["label"], taken)
            taken.append(row["key"])
        named: list[Any] = [row for row in rows if row["label"]]
        self.types = validate_types(named, self.kept)

    @classmethod
    def of(cls, data: Any, types: list[EventType], keep: bool) -> "EventListForm":
        """With `keep`, a type whose name is erased is hidden: events may refer to it."""
        formset: Any = forms.formset_factory(EventTypeForm, cls, extra=3)
        form = formset(data, initial=types, prefix="types")
        form.kept = types if keep else []
        return form


class DiaryForm(forms.Form):
    last_day = forms.DateField(
        label="The link works until the end of",
        widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d"),
    )
    language = forms.ChoiceField(choices=Language.choices, required=False)
    show_actigraphy = forms.BooleanField(
        label="Show the patient their actigraphy",
        required=False,
        help_text="Their timeline shows movement on the diary's days, never scored sleep.",
    )

    def __init__(self, data: Any, diary: PatientDiary) -> None:
        self.diary, self.zone = diary, diary.patient.zone
        last_day = diary.link_expires_at.astimezone(self.zone).date()
        own = {name: getattr(diary, name) for name in ("language", "show_actigraphy")}
        super().__init__(data, initial=own | {"last_day": last_day})

    def clean_last_day(self) -> date:
        day, today = self.cleaned_data["last_day"], now().astimezone(self.zone).date()
        if day != self.initial["last_day"] and not 0 <= (day - today).days <= MAX_LINK_DAYS:
            last = today + timedelta(days=MAX_LINK_DAYS)
            raise forms.ValidationError(f"Choose a day from today to {last:%d %B %Y}.")
        return day

    def values(self) -> dict[str, Any]:
        values = dict(self.cleaned_data)
        last_day = values.pop("last_day")
        if "last_day" in self.changed_data or self.diary.pk is None:
            values["link_expires_at"] = datetime.combine(last_day, time(23, 59, 59), self.zone)
        return values


class RulesForm(forms.Form):
    enabled = forms.MultipleChoiceField(
        choices=KINDS.items(), required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, data: Any, rules: dict[str, Any]) -> None:
        super().__init__(data, initial=rules, label_suffix="")
        for name, (least, most, meaning) in LIMITS.items():
            self.fields[name] = forms.IntegerField(label=meaning, min_value=least, max_value=most)
