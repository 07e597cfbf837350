"""Migrating at start-up, when the site and its workers may all start together."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.management import call_command
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from filelock import FileLock

from sleepweb.api.changes import triggers

ADVISORY_LOCK = int.from_bytes(b"sleepweb")


def migrate_if_needed() -> None:
    """Apply pending migrations and install missing triggers, one process at a time."""
    with migration_lock():
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
        else:
            # Triggers are added after migrating, and a crash or a restore may have come between.
            emit_post_migrate_signal(0, False, connection.alias)
        triggers.install()  # In case a crash came between the last migration and this step.


@contextmanager
def migration_lock() -> Iterator[None]:
    """Keep other processes from migrating for the length of the block."""
    if connection.vendor != "postgresql":
        with FileLock(settings.DATA_DIR / "migrate.lock"):
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [ADVISORY_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [ADVISORY_LOCK])
