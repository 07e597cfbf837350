"""The two ways to run, for the load benchmarks."""

import argparse
import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from harness.installation import Installation
from harness.servers import PostgreSQL, Redis

KINDS = ("sqlite", "postgresql")


def chosen_kinds(description: str | None) -> list[str]:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--only", choices=KINDS)
    only = parser.parse_args().only
    return [only] if only else list(KINDS)


@contextmanager
def new_site(kind: str) -> Iterator[Installation]:
    """Not yet started. PostgreSQL comes with Redis, and writes to disk as it would in use."""
    print(f"{kind}, {os.cpu_count()} cores, load {os.getloadavg()[0]:.1f} beforehand")
    with ExitStack() as stack:
        servers = {}
        if kind == "postgresql":
            servers["DATABASE_URL"] = stack.enter_context(PostgreSQL(durable=True)).new_database()
            servers["REDIS_URL"] = stack.enter_context(Redis()).url
        directory = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        yield stack.enter_context(Installation(directory, **servers))
