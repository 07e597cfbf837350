"""New sites for the load benchmarks: on SQLite, or on PostgreSQL with Redis."""

import argparse
import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from harness.installation import Installation
from harness.servers import PostgreSQL, Redis

KINDS = ("sqlite", "postgresql")


def parse_kinds(description: str | None) -> list[str]:
    """The kinds of site to measure: both, unless the command line has `--only`."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--only", choices=KINDS)
    only = parser.parse_args().only
    return [only] if only else list(KINDS)


@contextmanager
def new_site(kind: str) -> Iterator[Installation]:
    """Yield a site that is not yet started. Its PostgreSQL syncs to disk, as it would in use."""
    print(f"{kind}, {os.cpu_count()} cores, load {os.getloadavg()[0]:.1f} beforehand")
    with ExitStack() as stack:
        servers = {}
        if kind == "postgresql":
            servers["DATABASE_URL"] = stack.enter_context(PostgreSQL(durable=True)).new_database()
            servers["REDIS_URL"] = stack.enter_context(Redis()).url
        directory = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        yield stack.enter_context(Installation(directory, **servers))
