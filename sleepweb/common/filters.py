"""The query of a list."""

from typing import Any, ClassVar

from rest_framework import serializers
from rest_framework.request import Request

from sleepweb.common.validation import validate

LARGEST_ID = 2**63 - 1


def id_field(help_text: str | None = None) -> serializers.IntegerField:
    """An optional id, within the range that the database can hold."""
    return serializers.IntegerField(
        required=False, min_value=1, max_value=LARGEST_ID, help_text=help_text
    )


class Filter(serializers.Serializer):
    """Refuses a filter that is misspelt, empty or repeated.

    Ignoring it would answer with other patients' records, which a caller takes for those it meant.
    """

    lookups: ClassVar[dict[str, str]] = {}  # Where a parameter's name is not its lookup.
    paging: ClassVar[tuple[str, ...]] = ("page", "page_size")

    @classmethod
    def of(cls, request: Request) -> dict[str, Any]:
        """The parameters that were given, checked and named by their lookups."""
        query = request.query_params
        wanted = cls(data=query.dict())
        known = [*wanted.fields, *cls.paging]
        for name, values in query.lists():
            if name not in known and name != "format":
                message = f"There is no such parameter. Use {', '.join(known)}."
                raise serializers.ValidationError({name: [message]})
            if len(values) > 1:
                raise serializers.ValidationError({name: ["Give this only once."]})
        return {cls.lookups.get(name, name): value for name, value in validate(wanted).items()}
