"""Logs that are safe to hand to anyone: no names, tokens, search terms or secret links."""

import logging
import os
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
        error, chain = ei[1], list[BaseException]()
        while error is not None and error not in chain:
            chain.insert(0, error)
            error = error.__cause__ or error.__context__
        return "\nwhich led to\n".join(map(_without_text, chain))


def _without_text(error: BaseException) -> str:
    name = f"{type(error).__module__}.{type(error).__qualname__}"
    if isinstance(error, OSError) and isinstance(error.errno, int):
        name += f": {os.strerror(error.errno)}"
    return "".join(traceback.format_tb(error.__traceback__)) + name
