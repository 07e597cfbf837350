"""The answer to an OPTIONS request."""

from typing import Any

from rest_framework.metadata import BaseMetadata


class AllowHeaderOnly(BaseMetadata):
    """OPTIONS names the methods. The usual answer guesses at fields, which the schema states."""

    def determine_metadata(self, request: Any, view: Any) -> dict[str, Any]:
        return {}
