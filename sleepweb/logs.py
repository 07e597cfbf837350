"""Logs that are safe to hand to anyone: no names, tokens, search terms or secret links."""

import logging
import re
import traceback
from typing import Any

SECRETS = re.compile(r"(/d/|/welcome/|/reset/|Bearer |\bsw_|(?<=\S)\?)[^\s'\"]+")


class DiscreetFormatter(logging.Formatter):
    """Hides secrets in paths, every query string and, unless asked, the text of exceptions.

    An exception may quote a row of the database or a line of a patient's file. Its type and
    stack cannot.
    """

    def __init__(self, error_text: bool = False) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s")
        self.error_text = error_text

    def format(self, record: logging.LogRecord) -> str:
        record.exc_text = None  # Another handler may have cached the full text here.
        return SECRETS.sub(r"\1[hidden]", super().format(record))

    def formatException(self, ei: Any) -> str:
        if self.error_text:
            return super().formatException(ei)
        return "".join(traceback.format_tb(ei[2])) + f"{ei[0].__module__}.{ei[0].__qualname__}"
