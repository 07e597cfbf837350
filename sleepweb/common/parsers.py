"""Parsing JSON request bodies."""

import json
from typing import Any

from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser


class StorableJSONParser(JSONParser):
    """Refuses JSON that is well formed but that a database or the answer could not hold."""

    def parse(self, stream: Any, media_type: str | None = None, parser_context: Any = None) -> Any:
        try:
            data = super().parse(stream, media_type, parser_context)
            text = json.dumps(data, ensure_ascii=False, allow_nan=False).encode()
        except (RecursionError, ValueError) as error:
            message = "The JSON is nested too deeply, or holds an infinite number or broken text."
            raise ParseError(message) from error
        if rb"\u0000" in text.replace(rb"\\", b""):
            raise ParseError("The JSON holds a null character.")
        return data
