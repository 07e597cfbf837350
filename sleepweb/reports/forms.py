"""The form on the Report tab."""

from typing import Any

from django import forms

from sleepweb.reports.changes import FINGERPRINT_PATTERN, digest
from sleepweb.reports.models import EDITABLE, Report

_ROWS = {"indication": 2, "medication": 2, "interpretation": 8, "limitations": 2}


class _Lines(forms.CharField):
    """Turns a browser's CRLF into LF, so that an untouched text does not count as changed."""

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").replace("\r\n", "\n")


class ReportForm(forms.ModelForm):
    fingerprint = forms.RegexField(FINGERPRINT_PATTERN, widget=forms.HiddenInput)
    seen = forms.CharField(required=False, widget=forms.HiddenInput)  # a digest of each field

    class Meta:
        model = Report
        fields = EDITABLE
        field_classes = dict.fromkeys((*_ROWS, "amendment_reason"), _Lines)
        labels = {"limitations": "Further limitations"}
        widgets = {
            name: forms.Textarea({"rows": rows})
            for name, rows in (_ROWS | {"amendment_reason": 2}).items()
        }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial["seen"] = " ".join(digest([n, getattr(self.instance, n)]) for n in EDITABLE)
        if not self.instance.signed_versions:
            del self.fields["amendment_reason"]

    def edited_fields(self) -> dict[str, str]:
        """What this user changed, so that another's text in the other fields is left alone."""
        given = {
            name: str(self.cleaned_data.get(name, self.data[name]))
            for name in EDITABLE
            if name in self.fields and name in self.data
        }
        seen = self.data.get("seen", "").split()
        return {name: text for name, text in given.items() if digest([name, text]) not in seen}
