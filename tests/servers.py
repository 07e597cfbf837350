"""Tests that need a server skip where it is not installed, except in CI."""

import os

import pytest

from benchmarks.servers import NotInstalled


def installed(server, *arguments, **options):
    try:
        return server(*arguments, **options)
    except NotInstalled as error:
        if os.environ.get("CI"):
            raise
        pytest.skip(str(error))
