"""Answering a POST of one entry or of a list of them."""

from typing import Any

from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.response import Response

from diary.models import Diary
from diary.serializers import EntrySerializer, entry_json
from diary.store import Author, Validator, Writer, open_writer, store_entry

MAX_BATCH = 1000


class OutcomeSerializer(serializers.Serializer):
    id = serializers.CharField(allow_null=True)
    status = serializers.IntegerField(help_text="201, 200 or 400, as if it had been sent alone.")
    outcome = serializers.ChoiceField(["created", "changed", "duplicate", "refused"])
    fields = serializers.DictField(  # type: ignore[assignment]
        child=serializers.ListField(child=serializers.CharField()),
        help_text="What is wrong with each field of a refused entry.",
    )


class BatchSerializer(serializers.Serializer):
    results = OutcomeSerializer(many=True, help_text="One for each entry sent, in order.")


def receive_entries(
    diary: Diary, data: Any, author: Author, kind: type[EntrySerializer] | None = None
) -> Response:
    """A list is answered 201 or 200 like one entry, or 207 if any entry in it is refused."""
    validate = Validator(diary, kind)
    if not isinstance(data, list):
        entry, outcome = store_entry(diary, validate(data), author)
        return Response(entry_json(entry), status=_status(outcome))
    if len(data) > MAX_BATCH:
        raise ValidationError(f"A batch holds at most {MAX_BATCH} entries. Nothing was stored.")
    with open_writer(diary) as writer:
        results = [_outcome(item, validate, writer, author) for item in data]
    worst = max((result["status"] for result in results), default=200)
    return Response({"results": results}, status=207 if worst == 400 else worst)


def _status(outcome: str) -> int:
    return {"created": 201, "refused": 400}.get(outcome, 200)


def _outcome(item: Any, validate: Validator, writer: Writer, author: Author) -> dict[str, Any]:
    id = item.get("id") if isinstance(item, dict) else None
    try:
        outcome, fields = writer.store(validate(item), author).outcome, {}
    except ValidationError as error:
        outcome, fields = "refused", serializers.as_serializer_error(error)
    id = id if isinstance(id, str) and id.isascii() else None
    return {"id": id, "status": _status(outcome), "outcome": outcome, "fields": fields}
