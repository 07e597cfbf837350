"""Talking to Celery's broker. A message may be lost at any point: the sweep sends it again."""

import logging
import sqlite3
import threading
from contextlib import closing
from functools import cache
from queue import SimpleQueue

from django.conf import settings
from filelock import FileLock

logger = logging.getLogger(__name__)


def send(job_id: int, queue: str) -> None:
    """Ask a worker on `queue` to run the job. Raises if the broker does not answer."""
    from sleepweb.celery import RUN_JOB, app

    with app.connection_for_write() as connection:
        connection.ensure_connection(max_retries=0)
        app.send_task(RUN_JOB, args=[job_id], queue=queue, connection=connection)


def backlog(queue: str) -> int:
    """How many messages wait. On first use, this also creates the queue."""
    from sleepweb.celery import app

    with app.connection_for_write() as connection:
        connection.ensure_connection(max_retries=0)
        return connection.default_channel.queue_declare(queue).message_count


def prepare() -> None:
    """Create the embedded broker's tables, which processes that start together would race to."""
    if settings.BROKER_URL.startswith("sqla+"):
        with FileLock(settings.BROKER_FILE.with_suffix(".lock")):
            _run_on_embedded_broker("PRAGMA journal_mode=WAL")
            for queue in settings.JOB_TIME_LIMIT_SECONDS:
                backlog(queue)


def purge_delivered() -> None:
    """Delete delivered messages, which the embedded broker only marks."""
    if settings.BROKER_URL.startswith("sqla+"):
        _run_on_embedded_broker("DELETE FROM kombu_message WHERE NOT visible")


def _run_on_embedded_broker(statement: str) -> None:
    with closing(sqlite3.connect(settings.BROKER_FILE, isolation_level=None)) as database:
        database.execute(statement)


def send_soon(job_id: int, queue: str) -> None:
    """Send from another thread, so that a dead broker cannot delay a request."""
    _outbox().put((job_id, queue))


@cache
def _outbox() -> SimpleQueue[tuple[int, str]]:
    outbox: SimpleQueue[tuple[int, str]] = SimpleQueue()
    threading.Thread(target=_deliver, args=[outbox], name="outbox", daemon=True).start()
    return outbox


def _deliver(outbox: SimpleQueue[tuple[int, str]]) -> None:
    while True:
        job_id, queue = outbox.get()
        try:
            send(job_id, queue)
        except Exception as error:
            logger.warning("Job %s waits for the broker (%s).", job_id, type(error).__name__)
