"""Parses the JSON that holds a batch of entries."""

import json
from typing import Any

from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser


class EntryParser(JSONParser):
    """Leaves each value to its field, so that one bad entry cannot spoil its whole batch."""

    def parse(self, stream: Any, media_type: str | None = None, parser_context: Any = None) -> Any:
        try:
            data = super().parse(stream, media_type, parser_context)
            # A phone may cut an emoji in half at a comment's limit. The half becomes "?".
            return json.loads(json.dumps(data, ensure_ascii=False).encode(errors="replace"))
        except RecursionError as error:
            raise ParseError("The JSON is nested too deeply.") from error
